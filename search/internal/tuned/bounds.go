package tuned

import (
	"context"
	"math"
)

// maxMultipliers is how many lower bounds are kept. A vertex's then fill one cache line.
const maxMultipliers = 8

// perMultiplier holds a value for each multiplier.
type perMultiplier[T any] [maxMultipliers]T

// bounds are lower bounds on the cost from each vertex to the target, under several multipliers.
type bounds struct {
	multipliers []multiplier           // none until the bounds are found
	costToGo    []perMultiplier[int64] // per vertex
	// contacts holds, per multiplier and obstacle, the first two of the wavefront's contacts.
	contacts perMultiplier[[][2]int64]
}

// findBounds runs a wavefront from each end for each multiplier, and adds their paths to the front.
func (s *solver) findBounds(ctx context.Context) {
	s.prepareWavefronts()
	for _, m := range s.chooseMultipliers() {
		if expired(ctx) || s.best.complete() {
			return
		}
		limit := s.best.dearestGap(m)
		var paths [2][]int32
		find := func(i int) { paths[i] = s.directions[i].addBound(&s.wavefronts[i], m, limit) }
		s.partner.Do(func() { find(0) }, func() { find(1) })
		for _, edges := range paths {
			if edges != nil {
				s.best.addPath(edges)
			}
		}
		s.report()
	}
}

func (s *solver) prepareWavefronts() {
	in, out := &s.surroundings[0], &s.surroundings[0]
	setIn := func() { in.set(&s.model, s.In) }
	if s.Directed {
		out = &s.surroundings[1]
		s.partner.Do(setIn, func() { out.set(&s.model, s.Out) })
	} else {
		s.partner.Do(setIn, s.findLandmarks)
	}
	s.wavefronts[0].around = in
	s.wavefronts[1].around = out
	for i := range s.directions {
		s.directions[i].setPotentials(&s.landmarks)
	}
}

// chooseMultipliers spans the slopes that the front may have, in equal ratios. While the least risk is in
// doubt, one multiplier counts weight alone.
func (s *solver) chooseMultipliers() (multipliers []multiplier) {
	f := &s.best
	safest, shortest := f.covers[0], f.covers[len(f.covers)-1]
	if !f.safestKnown() {
		multipliers = append(multipliers, multiplier{lambda: float64(maxCost/2) / float64(safest.weight)})
	}
	detour := float64(safest.length - shortest.length)
	if detour == 0 {
		return multipliers
	}
	lightest := max(safest.weight, f.proved, s.lightestLevel())
	steepest := detour / float64(lightest)
	flattest := detour / float64(max(shortest.weight, lightest)) / 10
	const leastRatio = 2.5 // closer multipliers give much the same bounds
	span := math.Log(steepest / flattest)
	steps := min(int(math.Round(span/math.Log(leastRatio))), maxMultipliers-len(multipliers)-1)
	for i := range steps + 1 {
		lambda := flattest * math.Exp(span*float64(i)/float64(steps))
		multipliers = append(multipliers, multiplier{lambda: lambda, countsLength: -1})
	}
	return multipliers
}

// lightestLevel returns the least weight above 0 that a path can have.
func (m *model) lightestLevel() int64 {
	lightest := unbounded
	for _, w := range m.weight {
		if w > 0 {
			lightest = min(lightest, w)
		}
	}
	return lightest
}

// dearestGap returns a cost above that of each gap that the multiplier is for. The gap that is safer than all
// solutions has no end in length, so only weight alone can rule it out.
func (f *front) dearestGap(m multiplier) int64 {
	dearest := 0.0
	for gap := range f.gaps() {
		if (gap.length == unbounded) == (m.countsLength == 0) {
			dearest = max(dearest, m.cost(gap))
		}
	}
	return int64(min(dearest*(1+1e-6)+1, float64(maxCost)))
}

// addBound runs one wavefront, keeps its bounds and returns its path.
func (d *direction) addBound(w *wavefront, m multiplier, limit int64) []int32 {
	k := len(d.multipliers)
	if k == 0 {
		d.costToGo = sized(d.costToGo, len(d.toTarget))
	}
	d.multipliers = append(d.multipliers, m)
	w.direction = d
	w.run(m, limit)
	for v, cost := range w.cost {
		d.costToGo[v][k] = cost
	}
	d.contacts[k] = d.contacts[k][:0]
	for _, contact := range w.contact {
		d.contacts[k] = append(d.contacts[k], [2]int64{contact[0], contact[1]})
	}
	return w.path()
}
