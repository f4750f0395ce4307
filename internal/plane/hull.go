package plane

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r2"
)

// ConvexHull returns the corners of the hull, anticlockwise, by Andrew's monotone chain. It reorders
// the points.
func ConvexHull(points []r2.Point) []r2.Point {
	slices.SortFunc(points, func(a, b r2.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	points = slices.Compact(points)
	if len(points) < 3 {
		return points
	}
	lower := leftTurningChain(points)
	slices.Reverse(points)
	return append(lower, leftTurningChain(points)...)
}

// leftTurningChain returns one half of the hull of sorted points, without its last corner.
func leftTurningChain(points []r2.Point) (chain []r2.Point) {
	for _, p := range points {
		for n := len(chain); n >= 2 && chain[n-1].Sub(chain[n-2]).Cross(p.Sub(chain[n-2])) <= 0; n-- {
			chain = chain[:n-1]
		}
		chain = append(chain, p)
	}
	return chain[:len(chain)-1]
}
