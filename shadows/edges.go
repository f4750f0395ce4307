package shadows

import (
	"math"
	"slices"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/batch"
)

// edgeScratch is the memory of one call of EdgeLevels.
type edgeScratch struct {
	probes []Probe

	local    []r2.Point
	sides    []uint8 // per point, the sides of the outermost shadow's box that it lies beyond
	measured []int32 // the edges among the segments
	segments batch.Segments
	limits2  []float64
}

var edgeScratches = sync.Pool{New: func() any { return new(edgeScratch) }}

// EdgeLevels sets the [Field.Level] of each edge between some points. It is several times as quick as measuring them one by one.
func (f *Field) EdgeLevels(points []r2.Point, edges [][2]int32, radius float64, levels []uint16) {
	s := edgeScratches.Get().(*edgeScratch)
	defer edgeScratches.Put(s)
	const nearlyRound = 0.8 // the distance in metres then settles most levels
	if g := f.elliptical; g != nil && g.minor >= nearlyRound*g.major {
		g.edgeLevels(s, points, edges, radius+g.margin, levels)
		return
	}
	s.probes = slices.Grow(s.probes[:0], len(points))[:len(points)]
	for i, at := range points {
		f.Probe(&s.probes[i], at, radius)
	}
	for i, e := range edges {
		levels[i] = uint16(f.Between(&s.probes[e[0]], &s.probes[e[1]]))
	}
}

func (g *elliptical) edgeLevels(s *edgeScratch, points []r2.Point, edges [][2]int32, radius float64, levels []uint16) {
	const inside = 1 << 4
	box := g.box.ExpandedByMargin(radius + g.reach(0))
	s.local, s.sides = g.appendLocal(s.local[:0], points), s.sides[:0]
	for _, p := range s.local {
		sides := less(p.X, box.X.Lo) | less(box.X.Hi, p.X)<<1 | less(p.Y, box.Y.Lo)<<2 | less(box.Y.Hi, p.Y)<<3
		if sides == 0 && g.filled.Holds(p) {
			sides = inside
		}
		s.sides = append(s.sides, uint8(sides))
	}
	s.segments.Reset()
	s.measured = s.measured[:0]
	for i, e := range edges {
		switch from, to := s.sides[e[0]], s.sides[e[1]]; {
		case (from|to)&inside != 0:
			levels[i] = uint16(len(g.radii))
		case from&to != 0:
			levels[i] = 0
		default:
			s.segments.Add(s.local[e[0]], s.local[e[1]])
			s.measured = append(s.measured, int32(i))
		}
	}
	s.segments.Measure(g.footprint)

	// The level is at most what the major axis gives. It is that one, if the minor axis gives it too.
	rank := func(deviation float64) {
		s.limits2 = s.limits2[:0]
		for _, r := range g.radii {
			s.limits2 = append(s.limits2, (radius+r*deviation)*(radius+r*deviation))
		}
		s.segments.Rank(s.limits2)
	}
	rank(g.deviation)
	for k, i := range s.measured {
		levels[i] = uint16(s.segments.Within(k))
	}
	if g.minor == g.major {
		return
	}
	rank(math.Sqrt(g.minor))
	for k, i := range s.measured {
		if int(levels[i]) != s.segments.Within(k) {
			e := edges[i]
			levels[i] = uint16(g.levelAtGap(s.local[e[0]], s.local[e[1]], radius, math.Sqrt(s.segments.Distance2(k))-radius))
		}
	}
}
