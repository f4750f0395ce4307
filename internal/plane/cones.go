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
	cone := 0
	if d.X < 0 {
		cone |= 1
	}
	if d.Y < 0 {
		cone |= 2
	}
	long, short := math.Abs(d.X), math.Abs(d.Y)
	if long < short {
		long, short = short, long
		cone |= 4
	}
	if short > long*(math.Sqrt2-1) { // tan 22.5°
		cone |= 8
	}
	return cone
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
	var tries [cones]int // that each cone has left
	open := 0
	for c := range tries {
		if f.overlaps(c) {
			tries[c] = coneTries
			open++
		}
	}
	// The points are taken a ring at a time, so that distant ones are seldom looked at.
	inner2 := samePlace2
	for outer := min(2*x.side, f.Reach); open > 0; outer = min(2*outer, f.Reach) {
		var nearest [cones]shortlist
		x.Around(Square(f.From, outer), func(id int32, at r2.Point) {
			d := at.Sub(f.From)
			distance2 := d.Dot(d)
			if distance2 <= inner2 || distance2 > outer*outer {
				return
			}
			if c := coneOf(d); tries[c] > 0 && f.admits(d, distance2) {
				nearest[c].add(neighbour{distance2, id})
			}
		})
		for c := range nearest {
			for _, n := range nearest[c].items[:min(nearest[c].n, tries[c])] {
				tries[c]--
				if join(n.id) {
					tries[c] = 0
				}
				if tries[c] == 0 {
					open--
					break
				}
			}
		}
		if outer >= f.Reach || x.covers(f.From, outer) {
			return
		}
		inner2 = max(outer*outer, samePlace2)
	}
}

func (f *Fan) admits(d r2.Point, length2 float64) bool {
	const inwards, outwards = 0.1465, 0.5 // the squared sines
	out := d.Dot(f.Outward)
	return out*out <= inwards*length2 || out > 0 && out*out <= outwards*length2
}

// overlaps reports whether the fan admits any direction of a cone. It admits wider ranges than a cone, so it is
// enough to try the cone's edges, with a little to spare.
func (f *Fan) overlaps(cone int) bool {
	return f.admits(coneEdges[cone][0], 1) || f.admits(coneEdges[cone][1], 1)
}

var coneEdges = func() (edges [cones][2]r2.Point) {
	const angle = 2 * math.Pi / cones
	for i := 0.5; i < cones; i++ {
		edges[coneOf(Heading(i*angle))] = [2]r2.Point{Heading((i - 0.501) * angle), Heading((i + 0.501) * angle)}
	}
	return edges
}()

// shortlist holds the nearest few neighbours, in order.
type shortlist struct {
	items [coneTries]neighbour
	n     int
}

func (s *shortlist) add(n neighbour) {
	i := s.n
	for ; i > 0 && n.before(s.items[i-1]); i-- {
		if i < coneTries {
			s.items[i] = s.items[i-1]
		}
	}
	if i < coneTries {
		s.items[i] = n
	}
	s.n = min(s.n+1, coneTries)
}

func (n neighbour) before(m neighbour) bool {
	return n.distance2 < m.distance2 || n.distance2 == m.distance2 && n.id < m.id
}
