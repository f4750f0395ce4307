package search

import (
	"math"
	"slices"
)

// provedEps returns Result.EpsProved, given that each path is either covered within o.Eps or costs at least
// as much as a vector of bound.
func (o *Options) provedEps(paths []Path, bound [][]float64) float64 {
	worst := slices.Max(o.Eps)
	for _, b := range bound {
		least := inf
		for _, p := range paths {
			if least = min(least, o.epsToCover(p.Costs, b)); least <= worst {
				break
			}
		}
		worst = max(worst, least)
	}
	return worst
}

// epsToCover returns the least ε with which a solution of cost a covers one of cost b, rounded up.
func (o *Options) epsToCover(a, b []float64) (eps float64) {
	if a[0] > o.Line && b[0] <= o.Line {
		return inf
	}
	const rounding = 1e-12
	for i, x := range a {
		if x > b[i] {
			eps = max(eps, (x-b[i])/math.Abs(b[i])*(1+rounding)+rounding)
		}
	}
	return eps
}
