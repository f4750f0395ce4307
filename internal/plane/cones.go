package plane

import (
	"math"

	"github.com/golang/geo/r2"
)

const (
	cones = 16
	// coneTries is how many points of a cone are tried before it is taken to be blocked.
	coneTries = 4
	// samePlace2 is the squared distance within which two points lie in no direction from each other.
	samePlace2 = 1e-12
)

// coneOf numbers the cone that a direction lies in, in no particular order.
func coneOf(d r2.Point) int {
	x, y := math.Abs(d.X), math.Abs(d.Y)
	const tangent = math.Sqrt2 - 1 // of 22.5°
	return bit(d.X < 0) | bit(d.Y < 0)<<1 | bit(x < y)<<2 | bit(y > x*tangent)&bit(x > y*tangent)<<3
}

// Fan describes the edges to look for from one place.
type Fan struct {
	From  r2.Point
	Reach float64
	// Outward, if not zero, is a unit vector. Only the directions that lead past the thing behind it are then
	// taken: those from 22.5° inwards of a tangent to 45° outwards.
	Outward r2.Point
}

// Join finds the edges of a Yao graph: one to the nearest point that can be reached in each of 16 cones.
// Unlike the k nearest, these lead in every direction, however unevenly the points lie.
//
// It offers each cone's points to join, nearest first, until that reports success. The result depends
// only on the points within reach, and on the order of those that are equally far.
func (x *Index) Join(f Fan, join func(id int32) bool) {
	// One look round finds the nearest point of most cones. The others are searched one by one.
	radius := max(min(2*x.side, f.Reach), math.Sqrt(samePlace2))
	var nearest [cones]neighbour
	for c := range nearest {
		nearest[c] = noneWithin(radius)
	}
	for entries := range x.rowsOf(Square(f.From, radius)) {
		for i := range entries {
			d := entries[i].at.Sub(f.From)
			n, best := neighbour{d.Dot(d), entries[i].id}, &nearest[coneOf(d)&(cones-1)]
			if bit(n.distance2 <= best.distance2)&admits(f.Outward, d, n.distance2) != 0 && n.before(*best) && n.distance2 > samePlace2 {
				*best = n
			}
		}
	}
	for c, found := range nearest {
		if !f.overlaps(c) {
			continue
		}
		if found.id == none {
			found = x.next(&f, c, found)
		}
		for tries := 1; found.id != none && !join(found.id) && tries < coneTries; tries++ {
			found = x.next(&f, c, found)
		}
	}
}

// none is the id of no point. It comes after all that are as far.
const none = math.MaxInt32

func noneWithin(radius float64) neighbour { return neighbour{radius * radius, none} }

// next returns the point of a cone that comes after another, or none.
func (x *Index) next(f *Fan, cone int, after neighbour) neighbour {
	box, edges := &coneBoxes[cone], &coneEdges[cone]
	for radius := math.Sqrt(after.distance2); ; {
		radius = min(max(2*radius, 2*x.side), f.Reach)
		best := noneWithin(radius)
		for entries := range x.rowsOf(Span(f.From.Add(box.Lo().Mul(radius)), f.From.Add(box.Hi().Mul(radius)))) {
			for i := range entries {
				d := entries[i].at.Sub(f.From)
				n := neighbour{d.Dot(d), entries[i].id}
				nearlyIn := bit(edges[0].Cross(d) >= 0) & bit(edges[1].Cross(d) <= 0) & bit(n.distance2 <= best.distance2)
				if nearlyIn != 0 && after.before(n) && n.before(best) && coneOf(d) == cone && admits(f.Outward, d, n.distance2) != 0 {
					best = n
				}
			}
		}
		if best.id != none || radius >= f.Reach || x.covers(f.From, radius) {
			return best
		}
	}
}

// Passes reports whether a fan takes a direction, by its Outward.
func Passes(outward, way r2.Point) bool { return admits(outward, way, way.Dot(way)) != 0 }

// admits returns 1 for a direction that is to be taken, and otherwise 0.
func admits(outward, d r2.Point, length2 float64) int {
	const inwards, outwards = 0.1465, 0.5 // the squared sines
	out := d.Dot(outward)
	out *= math.Abs(out)
	return bit(out >= -inwards*length2) & bit(out <= outwards*length2)
}

// overlaps reports whether the fan admits any direction of a cone. It admits wider ranges than a cone, so it is
// enough to try the cone's edges, with a little to spare.
func (f *Fan) overlaps(cone int) bool {
	return admits(f.Outward, coneEdges[cone][0], 1)|admits(f.Outward, coneEdges[cone][1], 1) != 0
}

// coneBoxes holds a box round each cone, as far as a distance of 1.
var coneEdges, coneBoxes = func() (edges [cones][2]r2.Point, boxes [cones]r2.Rect) {
	const angle = 2 * math.Pi / cones
	for i := 0.5; i < cones; i++ {
		c := coneOf(Heading(i * angle))
		edges[c] = [2]r2.Point{Heading((i - 0.501) * angle), Heading((i + 0.501) * angle)}
		boxes[c] = r2.RectFromPoints(r2.Point{}, edges[c][0], edges[c][1]).ExpandedByMargin(1e-3)
	}
	return edges, boxes
}()

func (n neighbour) before(m neighbour) bool {
	return n.distance2 < m.distance2 || n.distance2 == m.distance2 && n.id < m.id
}
