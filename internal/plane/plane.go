// Package plane has the distances between points, segments and polygons that r2 lacks. All shapes
// are closed sets, and a segment may have no length.
package plane

import (
	"iter"
	"math"

	"github.com/golang/geo/r1"
	"github.com/golang/geo/r2"
)

// Point reads the first two coordinates of a configuration.
func Point(q []float64) r2.Point { return r2.Point{X: q[0], Y: q[1]} }

// Points is Point for each configuration.
func Points(configs [][]float64) []r2.Point {
	points := make([]r2.Point, len(configs))
	for i, q := range configs {
		points[i] = Point(q)
	}
	return points
}

// Config is the inverse of Point.
func Config(p r2.Point) []float64 { return []float64{p.X, p.Y} }

// Configs is the inverse of Points.
func Configs(points []r2.Point) [][]float64 {
	configs, values := make([][]float64, len(points)), make([]float64, 2*len(points))
	for i, p := range points {
		configs[i] = append(values[2*i:2*i:2*i+2], p.X, p.Y)
	}
	return configs
}

// FromPairs reads points that are given as x and y.
func FromPairs(pairs [][2]float64) (points []r2.Point) {
	for _, p := range pairs {
		points = append(points, Point(p[:]))
	}
	return points
}

// Rect reads a box given as xmin, ymin, xmax, ymax. It is empty if a minimum is above its maximum.
func Rect(corners [4]float64) r2.Rect {
	return r2.Rect{X: r1.Interval{Lo: corners[0], Hi: corners[2]}, Y: r1.Interval{Lo: corners[1], Hi: corners[3]}}
}

// Corners is the inverse of Rect.
func Corners(r r2.Rect) [4]float64 { return [4]float64{r.X.Lo, r.Y.Lo, r.X.Hi, r.Y.Hi} }

// MoveBox returns a box around the image of another.
func MoveBox(box r2.Rect, move func(r2.Point) r2.Point) r2.Rect {
	corners := box.Vertices()
	for i, p := range corners {
		corners[i] = move(p)
	}
	return r2.RectFromPoints(corners[:]...)
}

// Lerp returns the point a share t of the way from a to b.
func Lerp(a, b r2.Point, t float64) r2.Point { return a.Add(b.Sub(a).Mul(t)) }

// Norm is p.Norm without its guard against overflow, which takes most of the time.
func Norm(p r2.Point) float64 { return math.Sqrt(p.Dot(p)) }

// AtMost shortens a vector to a length, which must be above 0.
func AtMost(p r2.Point, length float64) r2.Point { return p.Mul(min(1, length/Norm(p))) }

// Length returns the length of the way through some points.
func Length(way []r2.Point) (length float64) {
	for i, to := range way[1:] {
		length += Norm(to.Sub(way[i]))
	}
	return length
}

// Turn rotates p by the angle of the unit vector u.
func Turn(p, u r2.Point) r2.Point { return r2.Point{X: p.X*u.X - p.Y*u.Y, Y: p.X*u.Y + p.Y*u.X} }

// Unturn is the inverse of Turn.
func Unturn(p, u r2.Point) r2.Point { return r2.Point{X: p.Dot(u), Y: u.Cross(p)} }

// Heading returns the unit vector at an angle.
func Heading(angle float64) r2.Point {
	sin, cos := math.Sincos(angle)
	return r2.Point{X: cos, Y: sin}
}

// ToSegment2 returns the squared distance from p to the segment ab.
func ToSegment2(p, a, b r2.Point) float64 {
	ab, ap := b.Sub(a), p.Sub(a)
	along := ap.Dot(ab)
	length2 := ab.Dot(ab)
	switch {
	case along <= 0:
		return ap.Dot(ap)
	case along >= length2:
		return p.Sub(b).Dot(p.Sub(b))
	}
	across := ab.Cross(ap)
	return across * across / length2
}

// ShareNearest returns the share of the way from a to b at which the segment is nearest to p.
func ShareNearest(p, a, b r2.Point) float64 {
	side := b.Sub(a)
	return min(max(p.Sub(a).Dot(side)/max(side.Dot(side), 1e-300), 0), 1)
}

// Cross reports whether ab and cd cross at a point inside both.
func Cross(a, b, c, d r2.Point) bool {
	ab, cd := b.Sub(a), d.Sub(c)
	return ab.Cross(c.Sub(a))*ab.Cross(d.Sub(a)) < 0 && cd.Cross(a.Sub(c))*cd.Cross(b.Sub(c)) < 0
}

// Segments2 returns the squared distance between the segments ab and cd.
func Segments2(a, b, c, d r2.Point) float64 {
	if Cross(a, b, c, d) {
		return 0
	}
	return min(ToSegment2(a, c, d), ToSegment2(b, c, d), ToSegment2(c, a, b), ToSegment2(d, a, b))
}

// Inside reports whether the polygon winds around p. On the boundary it may say either.
func Inside(p r2.Point, polygon []r2.Point) bool {
	winding := 0
	c := polygon[len(polygon)-1]
	for _, d := range polygon {
		if up := c.Y <= p.Y; up != (d.Y <= p.Y) {
			if side := d.Sub(c).Cross(p.Sub(c)); up && side > 0 {
				winding++
			} else if !up && side < 0 {
				winding--
			}
		}
		c = d
	}
	return winding != 0
}

// ToPolygon2 returns the squared distance from the segment ab to a filled polygon of one point or
// more, convex or not, in either winding.
func ToPolygon2(a, b r2.Point, polygon []r2.Point) float64 {
	if len(polygon) > 2 && Inside(a, polygon) {
		return 0
	}
	least := math.Inf(1)
	c := polygon[len(polygon)-1]
	ab := b.Sub(a)
	lower := func(d2 float64) {
		if d2 < least {
			least = d2
		}
	}
	before := ab.Cross(c.Sub(a))
	for _, d := range polygon {
		lower(ToSegment2(a, c, d))
		if a != b {
			side := ab.Cross(d.Sub(a))
			if before*side < 0 && Cross(a, b, c, d) {
				return 0
			}
			lower(ToSegment2(b, c, d))
			lower(ToSegment2(d, a, b))
			before = side
		}
		c = d
	}
	return least
}

// Sides yields the ends of each side of a polygon. A segment has one side, and so has a point.
func Sides(polygon []r2.Point) iter.Seq2[r2.Point, r2.Point] {
	return func(yield func(a, b r2.Point) bool) {
		if len(polygon) <= 2 {
			yield(polygon[0], polygon[len(polygon)-1])
			return
		}
		a := polygon[len(polygon)-1]
		for _, b := range polygon {
			if !yield(a, b) {
				return
			}
			a = b
		}
	}
}

// Polygons2 returns the squared distance between two filled polygons.
func Polygons2(first, second []r2.Point) float64 {
	if len(first) > 2 && Inside(second[0], first) {
		return 0
	}
	least := math.Inf(1)
	for a, b := range Sides(first) {
		least = min(least, ToPolygon2(a, b, second))
	}
	return least
}

// Apart reports whether a box is certainly more than reach from the segment ab. It tests the two
// axes and the segment's normal, which is exact for a reach of 0.
func Apart(box *r2.Rect, a, b r2.Point, reach float64) bool {
	x0 := box.X.Lo - reach - a.X
	x1 := box.X.Hi + reach - a.X
	y0 := box.Y.Lo - reach - a.Y
	y1 := box.Y.Hi + reach - a.Y
	dx, dy := b.X-a.X, b.Y-a.Y
	// The box is now relative to a. Mirroring it makes the segment point up and to the right.
	if dx < 0 {
		dx, x0, x1 = -dx, -x1, -x0
	}
	if dy < 0 {
		dy, y0, y1 = -dy, -y1, -y0
	}
	return x1 < 0 || x0 > dx || y1 < 0 || y0 > dy || dx*y0 > dy*x1 || dx*y1 < dy*x0
}
