package batch

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Polygon is a filled one whose sides are measured side by side. It is immutable.
type Polygon struct {
	corners []r2.Point
	box     r2.Rect
	groups  []group
}

// NewPolygon takes one corner or more, convex or not, in either winding. They must not change afterwards.
func NewPolygon(corners []r2.Point) Polygon {
	s := Segments{groups: make([]group, 0, (len(corners)+lanes-1)/lanes)}
	for i := range cap(s.groups) * lanes { // the last group is filled by going round again
		s.Add(corners[i%len(corners)], corners[(i+1)%len(corners)])
	}
	return Polygon{corners, r2.RectFromPoints(corners...), s.groups}
}

// Holds is plane.Inside.
func (p *Polygon) Holds(at r2.Point) bool {
	return len(p.corners) > 2 && p.box.ContainsPoint(at) && plane.Inside(at, p.corners)
}

// Distance2 is plane.Polygons2, to a point, a segment or another polygon.
func (p *Polygon) Distance2(other ...r2.Point) float64 {
	if p.Holds(other[0]) || len(other) > 2 && plane.Inside(p.corners[0], other) {
		return 0
	}
	var memory [8]side
	var found [2]values
	sides := sidesOf(other, memory[:])
	least := uint64(math.MaxUint64) // numbers above 0 are in the order of their bits, which compare more quickly
	for rest := p.groups; len(rest) > 0; {
		n := min(len(rest), len(found))
		toSides(rest[:n], sides, found[:n])
		for i := range n {
			d := &found[i]
			least = min(least, math.Float64bits(d[0]), math.Float64bits(d[1]), math.Float64bits(d[2]), math.Float64bits(d[3]))
		}
		rest = rest[n:]
	}
	return math.Float64frombits(least)
}
