package markers

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

const (
	maxCorners = 200  // a finer polygon is thinned for drawing
	hairline   = 0.02 // the half width of a shadow that has no area
)

// triangulate returns corners in threes, anticlockwise, that fill a polygon.
func triangulate(polygon []r2.Point) (triangles []r2.Point) {
	if len(polygon) < 3 {
		a, b := polygon[0], polygon[len(polygon)-1]
		forward := cmp.Or(b.Sub(a), r2.Point{X: 1}).Normalize().Mul(hairline)
		a = a.Sub(forward)
		b = b.Add(forward)
		side := forward.Ortho()
		polygon = []r2.Point{a.Sub(side), b.Sub(side), b.Add(side), a.Add(side)}
	}
	var corners []r2.Point
	for i := 0; i < len(polygon); i += len(polygon)/maxCorners + 1 {
		corners = append(corners, polygon[i])
	}
	add := func(a, b, c r2.Point) {
		if turn := b.Sub(a).Cross(c.Sub(a)); turn > 0 {
			triangles = append(triangles, a, b, c)
		} else if turn < 0 {
			triangles = append(triangles, a, c, b)
		}
	}
	if !convex(corners) {
		slabs(corners, add)
		return triangles
	}
	for i := 2; i < len(corners); i++ {
		add(corners[0], corners[i-1], corners[i])
	}
	return triangles
}

func convex(corners []r2.Point) bool {
	left := false
	right := false
	n := len(corners)
	for i, p := range corners {
		turn := corners[(i+1)%n].Sub(p).Cross(corners[(i+2)%n].Sub(corners[(i+1)%n]))
		left, right = left || turn > 1e-12, right || turn < -1e-12
	}
	return !left || !right
}

// slabs cuts the polygon at the height of each corner, and fills the trapezoids that it winds around.
func slabs(corners []r2.Point, add func(a, b, c r2.Point)) {
	type crossing struct {
		low, high r2.Point
		winding   int
	}
	var heights []float64
	for _, p := range corners {
		heights = append(heights, p.Y)
	}
	slices.Sort(heights)
	heights = slices.Compact(heights)
	for k, high := range heights[1:] {
		var crossings []crossing
		for i, a := range corners {
			if b := corners[(i+1)%len(corners)]; min(a.Y, b.Y) < high && max(a.Y, b.Y) >= high {
				at := func(y float64) r2.Point { return plane.Lerp(a, b, (y-a.Y)/(b.Y-a.Y)) }
				crossings = append(crossings, crossing{at(heights[k]), at(high), cmp.Compare(a.Y, b.Y)})
			}
		}
		slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.low.X+a.high.X, b.low.X+b.high.X) })
		winding := 0
		for i, c := range crossings {
			if winding != 0 {
				add(crossings[i-1].low, c.low, c.high)
				add(crossings[i-1].low, c.high, crossings[i-1].high)
			}
			winding += c.winding
		}
	}
}
