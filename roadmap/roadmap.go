package roadmap

import (
	"fmt"
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/roadmap/internal/tiles"
	"github.com/shadowplan/shadowplan/search"
)

// Roadmap is an immutable undirected graph of configurations, safe for concurrent use.
type Roadmap struct {
	space   Space
	configs [][]float64
	graph   *search.Graph
	lengths []float64
	nearest func(q []float64, k int) []int32 // the k nearest vertices, nearest first
	tiles   *tiles.Set                       // if it was built on a map
}

// New returns a roadmap of the given configurations, which it keeps, and edges, which it trusts. The
// edges are sorted, and loops and repeats are dropped.
func New(space Space, configs [][]float64, edges [][2]int32) (*Roadmap, error) {
	for v, q := range configs {
		if len(q) != space.Dim() {
			return nil, fmt.Errorf("vertex %d has %d values; want %d", v, len(q), space.Dim())
		}
		if err := limits.Position("it", q...); err != nil {
			return nil, fmt.Errorf("vertex %d: %w", v, err)
		}
	}
	graph, err := search.NewGraph(len(configs), canonical(edges))
	if err != nil {
		return nil, err
	}
	r := &Roadmap{space: space, configs: configs, graph: graph, lengths: make([]float64, graph.Edges())}
	for e := range r.lengths {
		u, v := graph.Ends(e)
		r.lengths[e] = space.Distance(configs[u], configs[v])
	}
	near := sync.OnceValue(func() *index { return newIndex(space, configs) })
	r.nearest = func(q []float64, k int) []int32 { return near().nearest(q, k) }
	return r, nil
}

// canonical returns each edge once, from its lower vertex, in order.
func canonical(edges [][2]int32) [][2]int32 {
	keys := make([]int64, 0, len(edges))
	for _, e := range edges {
		if e[0] != e[1] {
			keys = append(keys, int64(min(e[0], e[1]))<<32|int64(uint32(max(e[0], e[1]))))
		}
	}
	slices.Sort(keys)
	keys = slices.Compact(keys)
	out := make([][2]int32, len(keys))
	for i, key := range keys {
		out[i] = [2]int32{int32(key >> 32), int32(key)}
	}
	return out
}

// Space returns the space that the roadmap lies in.
func (r *Roadmap) Space() Space { return r.space }

// Graph returns the adjacency.
func (r *Roadmap) Graph() *search.Graph { return r.graph }

// Config returns a vertex's configuration. Callers must not change it.
func (r *Roadmap) Config(v int) []float64 { return r.configs[v] }

// Lengths returns the length of each edge. Callers must not change it.
func (r *Roadmap) Lengths() []float64 { return r.lengths }
