package search

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/csr"
)

// Graph is an immutable graph in compact adjacency arrays. Vertices and edges are numbered from 0.
// Parallel edges and loops are allowed.
type Graph struct {
	ends     [][2]int32
	out, in  csr.Rows
	directed bool
}

// NewGraph returns a graph whose edges can be taken in both directions.
func NewGraph(vertices int, edges [][2]int32) (*Graph, error) {
	return (&Graph{out: csr.New(0, nil, csr.Both)}).Extend(vertices, edges)
}

// NewDigraph returns a graph whose edges lead from their first vertex to their second.
func NewDigraph(vertices int, edges [][2]int32) (*Graph, error) {
	none := csr.New(0, nil, csr.Forward)
	return (&Graph{out: none, in: none, directed: true}).Extend(vertices, edges)
}

// Extend returns a copy of g with more vertices and edges, numbered after g's own.
func (g *Graph) Extend(moreVertices int, edges [][2]int32) (*Graph, error) {
	n := g.Vertices() + moreVertices
	first := g.Edges()
	if moreVertices < 0 || n >= math.MaxInt32 || first+len(edges) >= math.MaxInt32/2 {
		return nil, fmt.Errorf("a graph cannot have %d vertices and %d edges", n, first+len(edges))
	}
	for i, e := range edges {
		if min(e[0], e[1]) < 0 || int(max(e[0], e[1])) >= n {
			return nil, fmt.Errorf("edge %d joins %d and %d, but the graph has %d vertices", first+i, e[0], e[1], n)
		}
	}
	h := &Graph{ends: slices.Concat(g.ends, edges), directed: g.directed}
	if g.directed {
		h.out = g.out.Extend(n, edges, first, csr.Forward)
		h.in = g.in.Extend(n, edges, first, csr.Backward)
	} else {
		h.out = g.out.Extend(n, edges, first, csr.Both)
		h.in = h.out
	}
	return h, nil
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return g.out.Len() }

// Edges returns the number of edges.
func (g *Graph) Edges() int { return len(g.ends) }

// Ends returns the vertices of an edge, in the order given.
func (g *Graph) Ends(edge int) (u, v int) { return int(g.ends[edge][0]), int(g.ends[edge][1]) }

// From yields each edge that can be taken from v, with the vertex that it leads to.
func (g *Graph) From(v int) iter.Seq2[int, int] {
	return func(yield func(edge, to int) bool) {
		for _, a := range g.out.Of(int32(v)) {
			if !yield(int(a.Edge), int(a.To)) {
				return
			}
		}
	}
}

// Distances is a shortest way from every vertex to one goal: the usual source of a heuristic.
type Distances struct {
	tree *csr.Tree[float64]
	goal int32
}

// DistancesTo runs Dijkstra's algorithm under one cost per edge, none of them negative. An edge of
// infinite cost is absent.
func (g *Graph) DistancesTo(goal int, cost []float64) Distances {
	return Distances{csr.Shortest(g.in, cost, int32(goal)), int32(goal)}
}

// From returns the least cost from v to the goal, or +Inf if there is no way.
func (d Distances) From(v int) float64 { return d.tree.Dist[v] }

// Path returns the edges of a cheapest way from v to the goal, and whether there is one.
func (d Distances) Path(v int) ([]int, bool) {
	if math.IsInf(d.From(v), 1) {
		return nil, false
	}
	return convert[int](d.tree.Edges(int32(v), d.goal)), true
}

// walk returns the vertices along the edges from start, or nil if they do not form a walk.
func (g *Graph) walk(start int, edges []int) []int {
	vertices := append(make([]int, 0, len(edges)+1), start)
	for _, e := range edges {
		if e < 0 || e >= g.Edges() {
			return nil
		}
		switch u, v := g.Ends(e); {
		case u == start:
			start = v
		case v == start && !g.directed:
			start = u
		default:
			return nil
		}
		vertices = append(vertices, start)
	}
	return vertices
}

// joins reports whether the edges form a walk from start to goal.
func (g *Graph) joins(start, goal int, edges []int) bool {
	vertices := g.walk(start, edges)
	return vertices != nil && (goal == Anywhere || vertices[len(edges)] == goal)
}

func (g *Graph) checkEnds(start, goal int) error {
	if g == nil {
		return fmt.Errorf("the problem has no graph")
	}
	for _, v := range []int{start, goal} {
		if v < 0 || v >= g.Vertices() {
			return fmt.Errorf("vertex %d is not among the graph's %d", v, g.Vertices())
		}
	}
	return nil
}

func (g *Graph) checkCosts(name string, cost []float64) error {
	if len(cost) != g.Edges() {
		return fmt.Errorf("%s has %d values for %d edges", name, len(cost), g.Edges())
	}
	for e, c := range cost {
		if !(c >= 0 && c <= maxCost) {
			return fmt.Errorf("%s of edge %d is %v; want 0 to %g", name, e, c, maxCost)
		}
	}
	return nil
}

// maxCost keeps every sum of costs finite.
const maxCost = 1e100

func convert[To, From int | int32](s []From) []To {
	out := make([]To, len(s))
	for i, x := range s {
		out[i] = To(x)
	}
	return out
}
