package roadmap

import (
	"cmp"
	"context"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap/internal/tiles"
)

// tileSpec describes a disc among the walls. bounds may be nil.
func (g *Grid) tileSpec(radius float64, bounds *r2.Rect, o Options) tiles.Spec {
	// The disc is a little larger, so that an edge is still clear after its ends are rounded into metres.
	const rounding = 1e-5
	spec := tiles.Spec{Walls: g.walls, Radius: radius/g.resolution + rounding, Samples: o.Samples, Seed: o.Seed}
	if bounds != nil {
		spec.Bounds = &tiles.Bounds{
			Corner: g.local(bounds.Lo()),
			Axis:   plane.Unturn(r2.Point{X: 1}, g.axis),
			Size:   bounds.Size().Mul(1 / g.resolution),
		}
	}
	return spec
}

// graphOf returns the tiles' vertices as configurations, and their edges.
func (g *Grid) graphOf(set *tiles.Set) (configs [][]float64, edges [][2]int32) {
	vertices, edges := set.Graph()
	values := make([]float64, 2*len(vertices))
	configs = make([][]float64, len(vertices))
	for v, p := range vertices {
		p = g.world(p)
		values[2*v], values[2*v+1] = p.X, p.Y
		configs[v] = values[2*v : 2*v+2 : 2*v+2]
	}
	return configs, edges
}

// buildOnMap returns the roadmap of a round robot among its walls. bounds and previous may be nil.
func buildOnMap(ctx context.Context, robot Round, bounds *r2.Rect, previous *Roadmap, o Options) (*Roadmap, error) {
	o, err := o.normalised()
	if err != nil {
		return nil, err
	}
	g := robot.Walls()
	spec := g.tileSpec(robot.Radius(), bounds, o)
	if wary, ok := robot.(Wary); ok {
		spec.Berth = wary.Berth() / g.resolution
	}
	set, err := tiles.Build(ctx, spec, cmp.Or(previous, &Roadmap{}).tiles, o.Progress)
	if err != nil {
		return nil, err
	}
	configs, edges := g.graphOf(set)
	if len(configs) == 0 {
		return nil, errFitsNowhere
	}
	r, err := New(robot, configs, edges)
	if err != nil {
		return nil, err
	}
	r.tiles = set
	index := plane.NewIndex(plane.Points(configs))
	r.nearest = func(q []float64, k int) []int32 { return index.Nearest(plane.Point(q), k) }
	return r, nil
}

// Survey implements [Surveyor] for a disc of this radius, whose space is given. It adds a sparse roadmap
// that rounds the walls' corners, and passes every door that the disc fits through.
func (g *Grid) Survey(space Space, radius float64, configs [][]float64) (all [][]float64, links [][2]int32) {
	var bounds *r2.Rect
	if bounded, ok := space.(interface{ Bounds() r2.Rect }); ok {
		bounds = new(bounded.Bounds())
	}
	spec := g.tileSpec(radius, bounds, Options{Samples: 1})
	set, _ := tiles.Build(context.Background(), spec, nil, func(string, int, int) {}) // Background never ends.
	more, edges := g.graphOf(set)
	numbers := make([]int32, len(more))
	for v, q := range more {
		numbers[v] = -1
		if space.Check(q) == nil {
			numbers[v] = int32(len(configs))
			configs = append(configs, q)
		}
	}
	for _, e := range edges {
		if u, v := numbers[e[0]], numbers[e[1]]; u >= 0 && v >= 0 && space.Connects(configs[u], configs[v]) {
			links = append(links, [2]int32{u, v})
		}
	}
	return configs, links
}
