package tuned

import "math"

// provedEps returns the least ε, on both objectives, within which the best front is proved to cover every
// path. It is +Inf if there is none.
func (s *solver) provedEps() float64 {
	if s.best.complete() {
		return max(s.EpsRisk, s.EpsLength)
	}
	low, high := 1e-9, 1e12
	if !s.provedWithin(high) {
		return math.Inf(1)
	}
	// Bisection on a logarithmic scale. Only a value that has been checked is returned.
	for high > low*1.0001 {
		if eps := math.Sqrt(low * high); s.provedWithin(eps) {
			high = eps
		} else {
			low = eps
		}
	}
	return high
}

// provedWithin reports whether no path can lie in any gap that the solutions leave at this ε.
func (s *solver) provedWithin(eps float64) bool {
	f := front{m: &s.model, eps: tolerance{eps, eps}}
	for _, sol := range s.best.solutions {
		f.covers = append(f.covers, f.cover(sol, f.eps))
	}
	for gap := range f.gaps() {
		if !s.excludes(gap) {
			return false
		}
	}
	return true
}

// excludes reports whether it is proved that no path is both lighter and shorter than a corner.
func (s *solver) excludes(c corner) bool {
	if c.length <= s.toGoal.Dist[s.Start] {
		return true
	}
	for _, f := range s.proofs {
		if c.weight <= f.proved && c.length <= lengthAt(f.covers, c.weight-1) {
			return true
		}
	}
	for i := range s.directions {
		d := &s.directions[i]
		for k, m := range d.multipliers {
			if float64(d.costToGo[d.source][k]) >= m.cost(c)*roundingMargin {
				return true
			}
		}
	}
	return false
}
