package rigid

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// Shape is a footprint about its origin, convex or not. It is immutable.
type Shape struct {
	// Outline runs anticlockwise.
	Outline []r2.Point
	// Parts are convex, and together they fill the outline.
	Parts [][]r2.Point
	// Reach is the distance from the origin to the furthest corner.
	Reach float64
	Box   r2.Rect
}

// Dot is the shape of a point. A disc is one with a radius.
var Dot = &Shape{Outline: []r2.Point{{}}, Parts: [][]r2.Point{{{}}}}

// touching2 is the squared distance within which two sides of an outline meet.
const touching2 = 1e-18

// NewShape checks a footprint, in either winding. A corner may be given twice in a row. An error goes on from the
// footprint's name.
func NewShape(corners []r2.Point) (*Shape, error) {
	if len(corners) > limits.FootprintCorners {
		return nil, fmt.Errorf("has %d corners; the limit is %d", len(corners), limits.FootprintCorners)
	}
	s := &Shape{Outline: slices.Compact(slices.Clone(corners)), Box: r2.RectFromPoints(corners...)}
	for _, p := range corners {
		if s.Reach = max(s.Reach, plane.Norm(p)); !(s.Reach <= limits.RobotSize) {
			return nil, fmt.Errorf("has the corner [%v, %v]; want finite values within %v m of the origin", p.X, p.Y, limits.RobotSize)
		}
	}
	if n := len(s.Outline); n > 1 && s.Outline[0] == s.Outline[n-1] {
		s.Outline = s.Outline[:n-1]
	}
	if err := checkOutline(s.Outline); err != nil {
		return nil, err
	}
	if plane.SignedArea(s.Outline) < 0 {
		slices.Reverse(s.Outline)
	}
	s.Parts = convexParts(s.Outline)
	return s, nil
}

func checkOutline(outline []r2.Point) error {
	n := len(outline)
	if n < 3 {
		return fmt.Errorf("has %d different corners; want at least 3", n)
	}
	if math.Abs(plane.SignedArea(plane.ConvexHull(slices.Clone(outline)))) < 1e-8 {
		return errors.New("has no area: its corners lie on one line")
	}
	for i := range n {
		for k := i + 2; k < n && (k+1)%n != i; k++ {
			if a, b, c, d := outline[i], outline[i+1], outline[k], outline[(k+1)%n]; plane.Segments2(a, b, c, d) < touching2 {
				return fmt.Errorf("crosses itself: the side from [%v, %v] to [%v, %v] meets that from [%v, %v] to [%v, %v]; list the corners in their order round the robot",
					a.X, a.Y, b.X, b.Y, c.X, c.Y, d.X, d.Y)
			}
		}
	}
	return nil
}

// convexParts cuts an anticlockwise polygon at a reflex corner, and then each of the two pieces.
func convexParts(polygon []r2.Point) [][]r2.Point {
	first := firstReflex(polygon)
	if first < 0 {
		return [][]r2.Point{polygon}
	}
	polygon = slices.Concat(polygon[first:], polygon[:first])
	var best [2][]r2.Point
	least := math.Inf(1)
	for k := 2; k+1 < len(polygon); k++ {
		pieces := [2][]r2.Point{polygon[: k+1 : k+1], append(slices.Clone(polygon[k:]), polygon[0])}
		cost := plane.Norm(polygon[k].Sub(polygon[0]))
		for _, piece := range pieces {
			if firstReflex(piece) >= 0 {
				cost += 2 * limits.RobotSize // a cut that leaves less to do is better than any shorter one
			}
		}
		if cost < least && isDiagonal(polygon, k) && min(plane.SignedArea(pieces[0]), plane.SignedArea(pieces[1])) > 0 {
			best, least = pieces, cost
		}
	}
	if best[0] == nil { // rounding has hidden every diagonal, and the hull errs on the safe side
		return [][]r2.Point{plane.ConvexHull(polygon)}
	}
	return append(convexParts(best[0]), convexParts(best[1])...)
}

func firstReflex(polygon []r2.Point) int {
	n := len(polygon)
	for i, p := range polygon {
		if p.Sub(polygon[(i+n-1)%n]).Cross(polygon[(i+1)%n].Sub(p)) < -1e-12 {
			return i
		}
	}
	return -1
}

// isDiagonal reports whether the line from the first corner to another runs through the polygon's inside.
func isDiagonal(polygon []r2.Point, corner int) bool {
	a, b := polygon[0], polygon[corner]
	for i := 1; i+1 < len(polygon); i++ {
		if i != corner && i+1 != corner && plane.Segments2(a, b, polygon[i], polygon[i+1]) < touching2 {
			return false
		}
	}
	return plane.Inside(plane.Lerp(a, b, 0.5), polygon)
}

// HalfWidth returns half of the width that the shape needs to drive straight.
func (s *Shape) HalfWidth() float64 { return s.Box.Y.Length() / 2 }

// At returns the outline at a pose.
func (s *Shape) At(p Pose) []r2.Point {
	return appendPlaced(nil, s.Outline, p.Point, plane.Heading(p.Yaw))
}

func appendPlaced(placed, polygon []r2.Point, origin, heading r2.Point) []r2.Point {
	for _, p := range polygon {
		placed = append(placed, plane.Turn(p, heading).Add(origin))
	}
	return placed
}

// Distance returns how far a point of the body's frame is from the shape. It is 0 inside.
func (s *Shape) Distance(local r2.Point) float64 {
	return math.Sqrt(plane.ToPolygon2(local, local, s.Outline))
}

// Core returns a disc that lies within the shape, and is about the largest. Of equal ones it is that nearest to the origin.
func (s *Shape) Core() (centre r2.Point, radius float64) {
	try := func(p r2.Point) {
		if !plane.Inside(p, s.Outline) {
			return
		}
		const offCentre = 1e-3 // of radius, for each metre from the origin
		if fits := plane.Norm(plane.Across([]r2.Point{p}, s.Outline)); radius == 0 || fits-offCentre*plane.Norm(p) > radius-offCentre*plane.Norm(centre) {
			centre, radius = p, fits
		}
	}
	try(r2.Point{})
	for _, part := range s.Parts {
		try(plane.Centroid(part))
	}
	for step := s.Reach / 8; step > s.Reach/2000; step /= 4 {
		around := centre
		for i := range 17 * 17 {
			try(around.Add(r2.Point{X: float64(i%17 - 8), Y: float64(i/17 - 8)}.Mul(step)))
		}
	}
	return centre, radius
}

// Inset returns the shape with each side moved inwards. It is nil if the shape is too thin for that.
func (s *Shape) Inset(metres float64) *Shape {
	n := len(s.Outline)
	corners := make([]r2.Point, n)
	for i, p := range s.Outline {
		before, after := p.Sub(s.Outline[(i+n-1)%n]).Normalize().Ortho(), s.Outline[(i+1)%n].Sub(p).Normalize().Ortho()
		corners[i] = p.Add(before.Add(after).Mul(metres / (1 + before.Dot(after))))
		if s.Distance(corners[i]) > 0 {
			return nil
		}
	}
	inset, _ := NewShape(corners) // nil if it crosses itself
	return inset
}
