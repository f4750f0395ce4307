// Package tiles builds a disc's roadmap on a map, one square tile at a time. Lengths are in cells.
//
// A tile's vertices are random samples and the outline of its walls. They and their edges depend only on
// the cells nearby. So a new map can take over the tiles that are far from every change, and the result is
// still exactly what a fresh build gives.
package tiles

import (
	"cmp"
	"context"
	"image"
	"math/rand/v2"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap/internal/outline"
	"github.com/shadowplan/shadowplan/roadmap/internal/raster"
)

// Spec is all that a roadmap depends on.
type Spec struct {
	Walls  *raster.Raster
	Radius float64
	// Berth, if above 0, asks for a second outline that keeps this gap to the walls.
	Berth float64
	// Bounds, if not nil, confine the disc's centre further than the raster's extent does.
	Bounds  *Bounds
	Samples int
	Seed    int64
}

// Set is the tiles of one map. It is immutable.
type Set struct {
	Spec
	layout
	span  image.Rectangle // of the tiles' indices
	tiles []tile          // row by row
}

type tile struct {
	*outline.Graph // with the samples among its vertices
	links          []link
}

// link is an edge from a vertex of a tile to one of the same tile, or of a tile next to it.
type link struct {
	from, to int32
	dx, dy   int8
}

// Build returns the tiles for a spec. It takes from previous, which may be nil, those that have not changed.
// progress is called by one goroutine at a time.
func Build(ctx context.Context, spec Spec, previous *Set, progress func(stage string, done, total int)) (*Set, error) {
	s := &Set{Spec: spec, layout: layoutFor(spec)}
	// One more tile on each side holds the walls just beyond the bounds.
	s.span = cover(spec.extent(), float64(s.side)).Inset(-1)
	s.tiles = make([]tile, s.span.Dx()*s.span.Dy())
	changes := s.changesFrom(previous)
	// A change of cells reaches the vertices of the next tile, and through them the edges of one more.
	var toSample, toLink []image.Point
	for i := range s.tiles {
		at := s.span.Min.Add(image.Pt(i%s.span.Dx(), i/s.span.Dx()))
		if changes.within(at, 1) {
			toSample = append(toSample, at)
		} else {
			s.tiles[i] = *previous.tile(at)
		}
		if changes.within(at, 2) {
			toLink = append(toLink, at)
		}
	}
	sample := func(at image.Point) { s.setVertices(ctx, at) }
	if err := cmp.Or(inParallel(ctx, "sampling", toSample, sample, progress), ctx.Err()); err != nil {
		return nil, err
	}
	return s, inParallel(ctx, "connecting", toLink, s.setLinks, progress)
}

func inParallel(ctx context.Context, stage string, tiles []image.Point, do func(image.Point), progress func(string, int, int)) error {
	var mu sync.Mutex
	done := 0
	return parallel.For(ctx, len(tiles), func(i int) {
		do(tiles[i])
		mu.Lock()
		defer mu.Unlock()
		done++
		progress(stage, done, len(tiles))
	})
}

// tile returns the tile with an index, or nil.
func (s *Set) tile(at image.Point) *tile {
	if !at.In(s.span) {
		return nil
	}
	return &s.tiles[s.number(at)]
}

func (s *Set) number(at image.Point) int {
	return (at.Y-s.span.Min.Y)*s.span.Dx() + at.X - s.span.Min.X
}

// setVertices traces a tile's walls, and adds its samples.
func (s *Set) setVertices(ctx context.Context, at image.Point) {
	disc := outline.Disc{Walls: s.Walls, Radius: s.Radius, Confine: s.confine}
	g := outline.Trace(ctx, disc, s.cells(at))
	if s.Berth > 0 {
		disc.Berth = s.Berth
		g.Add(outline.Trace(ctx, disc, s.cells(at)))
	}
	strata := square(at, s.strata).Intersect(cover(s.extent(), s.spacing()))
	for y := strata.Min.Y; y < strata.Max.Y; y++ {
		for x := strata.Min.X; x < strata.Max.X; x++ {
			// A stratum that reaches over the edge still gets its sample, so that a narrow strip has some too.
			p := s.sample(x, y)
			inside := s.confine(p)
			if plane.Norm(inside.Sub(p)) < s.spacing() && s.Walls.Clear(inside, inside, s.Radius) {
				g.Vertices = append(g.Vertices, outline.Vertex{At: inside})
			}
		}
	}
	s.tile(at).Graph = &g
}

// sample returns the random point of a stratum. The strata are squares that fill the plane.
func (s *Set) sample(x, y int) r2.Point {
	const scramble = 0x9e3779b97f4a7c15 // so that neighbours do not get similar seeds
	rng := rand.New(rand.NewPCG(uint64(s.Seed), (uint64(uint32(x))<<32|uint64(uint32(y)))*scramble))
	return r2.Point{X: float64(x) + rng.Float64(), Y: float64(y) + rng.Float64()}.Mul(s.spacing())
}

// setLinks joins each vertex of a tile to its neighbours in every direction.
func (s *Set) setLinks(at image.Point) {
	t := s.tile(at)
	t.links = nil
	if len(t.Vertices) == 0 {
		return
	}
	var points []r2.Point
	var targets []link
	for i := range 9 {
		step := image.Pt(i%3-1, i/3-1)
		if other := s.tile(at.Add(step)); other != nil {
			for v, vertex := range other.Vertices {
				points = append(points, vertex.At)
				targets = append(targets, link{to: int32(v), dx: int8(step.X), dy: int8(step.Y)})
			}
		}
	}
	index := plane.NewIndex(points)
	reach := min(5*s.spacing(), 1.5*float64(s.side))
	for v, vertex := range t.Vertices {
		index.Join(plane.Fan{From: vertex.At, Reach: reach}, func(id int32) bool {
			if !s.Walls.Clear(vertex.At, points[id], s.Radius) {
				return false
			}
			l := targets[id]
			l.from = int32(v)
			t.links = append(t.links, l)
			return true
		})
	}
}

// Graph returns the vertices and the edges of all the tiles. An edge may be listed twice.
func (s *Set) Graph() (vertices []r2.Point, edges [][2]int32) {
	numbers := make([][]int32, len(s.tiles)) // per tile and vertex
	shared := map[outline.Key]int32{}
	count := 0
	for i, t := range s.tiles {
		count += len(t.Edges) + len(t.links)
		numbers[i] = make([]int32, len(t.Vertices))
		for v, vertex := range t.Vertices {
			number, known := shared[vertex.Key]
			if !known || !vertex.Shared {
				number = int32(len(vertices))
				vertices = append(vertices, vertex.At)
			}
			if vertex.Shared {
				shared[vertex.Key] = number
			}
			numbers[i][v] = number
		}
	}
	edges = make([][2]int32, 0, count)
	for i, t := range s.tiles {
		own := numbers[i]
		for _, e := range t.Edges {
			edges = append(edges, [2]int32{own[e[0]], own[e[1]]})
		}
		for _, l := range t.links {
			other := numbers[i+int(l.dy)*s.span.Dx()+int(l.dx)]
			edges = append(edges, [2]int32{own[l.from], other[l.to]})
		}
	}
	return vertices, edges
}
