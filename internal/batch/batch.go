// Package batch measures many segments at once, on the vector unit where there is one.
//
// Each kernel is written three times: in Go, for AVX2 and for NEON. None fuses a product with a sum, so all give the same bits.
package batch

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// lanes is how many values a kernel takes at a time.
const lanes = 4

// values and ranks hold a number for each segment of a group.
type (
	values [lanes]float64
	ranks  [lanes]int64
)

// group holds the ends of some segments. The assembly depends on its layout, and on that of a side.
type group struct{ ax, ay, bx, by values }

// side runs from c to c + e.
type side struct{ cx, cy, ex, ey, perLength2 float64 }

// leastLength2 keeps a segment without length from dividing by zero.
const leastLength2 = 1e-300

// Segments is a list to measure. The zero value is empty and ready.
type Segments struct {
	groups []group
	count  int

	sides     []side
	distances []values
	counts    []ranks
}

// Reset empties the list, and keeps its memory.
func (s *Segments) Reset() { s.groups, s.count = s.groups[:0], 0 }

// Add appends a segment, which may have no length.
func (s *Segments) Add(a, b r2.Point) {
	lane := s.count & (lanes - 1)
	if s.count++; lane == 0 {
		s.groups = append(s.groups, group{})
	}
	g := &s.groups[len(s.groups)-1]
	g.ax[lane], g.ay[lane], g.bx[lane], g.by[lane] = a.X, a.Y, b.X, b.Y
}

// Measure finds the squared distance from each segment to the edge of a polygon of one point or more.
func (s *Segments) Measure(polygon []r2.Point) {
	s.sides = sidesOf(polygon, s.sides)
	s.distances = append(s.distances[:0], make([]values, len(s.groups))...)
	// The scheduler cannot interrupt a kernel, so each call is kept short.
	for first, most := 0, 10_000/len(polygon)+1; first < len(s.groups); first += most {
		toSides(s.groups[first:min(first+most, len(s.groups))], s.sides, s.distances[first:])
	}
}

// sidesOf returns those of a polygon, in some memory if that is large enough.
func sidesOf(polygon []r2.Point, memory []side) []side {
	sides := slices.Grow(memory[:0], len(polygon))[:len(polygon)]
	c := polygon[len(polygon)-1]
	for i, d := range polygon {
		s, e := &sides[i], d.Sub(c)
		s.cx, s.cy, s.ex, s.ey, s.perLength2 = c.X, c.Y, e.X, e.Y, 1/(dot(e.X, e.Y, e.X, e.Y)+leastLength2)
		c = d
	}
	return sides
}

// Distance2 returns what Measure has found for a segment.
func (s *Segments) Distance2(i int) float64 { return s.distances[i/lanes][i%lanes] }

// Rank counts, for each segment that has been measured, how many of some squared distances it is within. There must be one or more.
func (s *Segments) Rank(limits2 []float64) {
	s.counts = append(s.counts[:0], make([]ranks, len(s.groups))...)
	within(s.distances, limits2, s.counts)
}

// Within returns what Rank has found for a segment.
func (s *Segments) Within(i int) int { return int(s.counts[i/lanes][i%lanes]) }

// The conversions in these functions forbid fusing.

func dot(ax, ay, bx, by float64) float64   { return float64(ax*bx) + float64(ay*by) }
func cross(ax, ay, bx, by float64) float64 { return float64(ax*by) - float64(ay*bx) }

// toSegment2 returns the squared distance from p to the segment from the origin to e.
func toSegment2(px, py, ex, ey, perLength2 float64) float64 {
	share := min(max(dot(px, py, ex, ey)*perLength2, 0), 1)
	x, y := px-float64(share*ex), py-float64(share*ey)
	return dot(x, y, x, y)
}

func toSidesPortable(groups []group, sides []side, distances []values) {
	for i := range groups {
		g := &groups[i]
		for lane := range lanes {
			ax, ay, bx, by := g.ax[lane], g.ay[lane], g.bx[lane], g.by[lane]
			ux, uy := bx-ax, by-ay
			perLength2, least := 1/max(dot(ux, uy, ux, uy), leastLength2), math.Inf(1)
			for _, s := range sides {
				px, py, qx, qy := ax-s.cx, ay-s.cy, bx-s.cx, by-s.cy
				least = min(least, toSegment2(px, py, s.ex, s.ey, s.perLength2), toSegment2(qx, qy, s.ex, s.ey, s.perLength2))
				least = min(least, toSegment2(s.cx-ax, s.cy-ay, ux, uy, perLength2))
				// They cross if each has its ends on both sides of the other.
				ofA, ofB, ofC := cross(s.ex, s.ey, px, py), cross(s.ex, s.ey, qx, qy), cross(px, py, ux, uy)
				if max(ofA*ofB, ofC*(ofC+(ofA-ofB))) < 0 {
					least = 0
				}
			}
			distances[i][lane] = least
		}
	}
}

func withinPortable(distances []values, limits []float64, counts []ranks) {
	for i := range distances {
		for lane, distance := range distances[i] {
			count := int64(0)
			for _, limit := range limits {
				if distance <= limit {
					count++
				}
			}
			counts[i][lane] = count
		}
	}
}
