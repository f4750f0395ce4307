package robot

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/golang/geo/r2"
	"github.com/tidwall/rtree"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// edgeIndex is an R-tree over a roadmap's edges. An entry is a fan: the run of edges that share
// their first vertex.
type edgeIndex struct {
	roadmap *roadmap.Roadmap
	radius  float64
	fans    rtree.RTreeG[int32]
	first   []int32 // per vertex, its fan's first edge
	far     []int32 // per edge, its second vertex
	scratch sync.Pool
}

type sweepScratch struct {
	fans     []uint64 // a bit per vertex
	pointOf  []int32  // per vertex, 1 + its place in points
	vertices []int32  // of the points
	points   []r2.Point
	edges    []int32
	ends     [][2]int32 // of the edges, in points
	levels   []uint16
}

// Index implements planner.Indexer: it looks only at the edges near an obstacle.
func (d *Disc) Index(r *roadmap.Roadmap) func(*shadows.Field) ([]int32, []uint16) {
	g := r.Graph()
	x := &edgeIndex{roadmap: r, radius: d.reach}
	x.first = make([]int32, g.Vertices()+1)
	x.far = make([]int32, g.Edges())
	e := 0
	for v := range g.Vertices() {
		box := r2.RectFromPoints(plane.Point(r.Config(v)))
		for ; e < g.Edges(); e++ {
			from, to := g.Ends(e)
			if from != v {
				break
			}
			box = box.AddPoint(plane.Point(r.Config(to)))
			x.far[e] = int32(to)
		}
		x.first[v+1] = int32(e)
		x.fans.Insert([2]float64{box.X.Lo, box.Y.Lo}, [2]float64{box.X.Hi, box.Y.Hi}, int32(v))
	}
	x.scratch.New = func() any {
		return &sweepScratch{fans: make([]uint64, g.Vertices()/64+1), pointOf: make([]int32, g.Vertices())}
	}
	return x.sweep
}

// sweep returns the edges that touch an obstacle, and their levels.
func (x *edgeIndex) sweep(o *shadows.Field) ([]int32, []uint16) {
	if o.Bounds().IsEmpty() {
		return nil, nil
	}
	s := x.scratch.Get().(*sweepScratch)
	box := o.Bounds().ExpandedByMargin(x.radius)
	lo, hi := [2]float64{box.X.Lo, box.Y.Lo}, [2]float64{box.X.Hi, box.Y.Hi}
	// The fans go into a bit set, which gives them in the order of their edges.
	x.fans.Search(lo, hi, func(_, _ [2]float64, v int32) bool {
		s.fans[v/64] |= 1 << (v % 64)
		return true
	})
	point := func(v int32) int32 {
		if s.pointOf[v] == 0 {
			s.points, s.vertices = append(s.points, plane.Point(x.roadmap.Config(int(v)))), append(s.vertices, v)
			s.pointOf[v] = int32(len(s.points))
		}
		return s.pointOf[v] - 1
	}
	for w, word := range s.fans {
		for ; word != 0; word &= word - 1 {
			v := int32(64*w + bits.TrailingZeros64(word))
			from := point(v)
			for e := x.first[v]; e < x.first[v+1]; e++ {
				s.edges, s.ends = append(s.edges, e), append(s.ends, [2]int32{from, point(x.far[e])})
			}
		}
	}
	s.levels = slices.Grow(s.levels[:0], len(s.edges))[:len(s.edges)]
	o.EdgeLevels(s.points, s.ends, x.radius, s.levels)
	touching := 0
	for i, level := range s.levels {
		s.edges[touching], s.levels[touching] = s.edges[i], level
		touching += int(min(level, 1))
	}
	edges, levels := slices.Clone(s.edges[:touching]), slices.Clone(s.levels[:touching])
	for _, v := range s.vertices {
		s.pointOf[v] = 0
	}
	clear(s.fans)
	s.vertices, s.points, s.edges, s.ends = s.vertices[:0], s.points[:0], s.edges[:0], s.ends[:0]
	x.scratch.Put(s)
	return edges, levels
}
