package shadows

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// GaussianRest is the chance that a Gaussian obstacle leaves its outermost shadow. Under the zero [Model], a
// path that misses that shadow is charged nothing, so this much per obstacle is not in any reported risk.
const GaussianRest = 1e-9

// rungs are the chances that an error leaves each shadow, from the outermost in: round figures, closest
// together where users set their limits.
var rungs = []float64{
	GaussianRest, 1e-7, 1e-6, 1e-5, 1e-4, 3e-4, 0.001, 0.002, 0.003, 0.005, 0.007, 0.01, 0.015, 0.02, 0.03, 0.04,
	0.05, 0.07, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 1,
}

// leastEstimatedWidth gives even a point some risk, in standard deviations.
const leastEstimatedWidth = 0.01

// maxDeviations is how far a shadow may reach. A heavy tail would otherwise put every edge of a map in one.
const maxDeviations = 15

// ladder is the nested shadows of an error with a known law.
type ladder struct {
	// radii[k] is the Mahalanobis radius of the shadow of level k+1, and radii2[k] its square.
	radii2, radii []float64
	// bounds[k] bounds the chance of collision at level k. It is the chance that the error leaves the largest
	// shadow that is missed.
	bounds []float64
}

var gaussianLadder = newLadder(rays.Law{})

func newLadder(law rays.Law) ladder {
	first := slices.IndexFunc(rungs, func(chance float64) bool { return law.Radius2(chance) <= maxDeviations*maxDeviations })
	l := ladder{bounds: rungs[first:]}
	for _, chance := range l.bounds[:len(l.bounds)-1] {
		l.radii2 = append(l.radii2, law.Radius2(chance))
		l.radii = append(l.radii, math.Sqrt(law.Radius2(chance)))
	}
	return l
}

// levelAt returns the level of the deepest shadow at a squared Mahalanobis distance, by binary search.
func (l *ladder) levelAt(mahalanobis2 float64) (level int) {
	for step := 16; step > 0; step /= 2 {
		if next := level + step; next <= len(l.radii2) && mahalanobis2 <= l.radii2[next-1] {
			level = next
		}
	}
	return level
}

// estimates returns, for each level from 1 up, the chance of collision of a long straight path at its inner edge.
// The shifts that collide with it form a strip, of a width in standard deviations. The last level is the way
// through the middle. That is a wall, unless the obstacle is likelier to be elsewhere.
func (l *ladder) estimates(law rays.Law, width float64) []float64 {
	width = min(max(width, leastEstimatedWidth), 1e6)
	risks := make([]float64, 0, len(l.radii2))
	for _, gap := range l.radii[1:] {
		risks = append(risks, law.Across(gap)-law.Across(gap+width))
	}
	middle := 1 - 2*law.Across(width/2)
	if middle > 0.5 {
		middle = 1
	}
	return append(risks, middle)
}
