package search

import (
	"math"
	"slices"
)

// staircase is a Pareto front in two objectives, by rising first and falling second. It holds the
// bits of costs that are not negative, which order as the costs do and compare without a branch.
type staircase [][2]int64

func ordinal(cost float64) int64 { return int64(math.Float64bits(cost)) }

// upTo returns the last point whose first objective is at most x, or else the first point.
func (s staircase) upTo(x int64) int {
	i := 0
	for n := len(s); n > 1; n -= n >> 1 {
		i += n >> 1 &^ int((x-s[i+n>>1][0])>>63) // step up unless x is less, without a branch
	}
	return i
}

func (s staircase) dominates(x, y float64) bool {
	if len(s) == 0 {
		return false
	}
	p := &s[s.upTo(ordinal(x))]
	return (ordinal(x)-p[0])|(ordinal(y)-p[1]) >= 0
}

// with returns s with a point that it does not dominate.
func (s staircase) with(x, y float64) staircase {
	p := [2]int64{ordinal(x), ordinal(y)}
	i := s.upTo(p[0])
	if i < len(s) && s[i][0] < p[0] {
		i++
	}
	j := i
	for j < len(s) && s[j][1] >= p[1] {
		j++
	}
	if len(s) == cap(s) && j == i {
		s = slices.Grow(s, max(4, len(s)))
	}
	return slices.Replace(s, i, j, p)
}
