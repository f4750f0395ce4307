package testkit

import (
	"math/rand/v2"
	"slices"
)

// Graph is a query on a list of edges.
type Graph struct {
	Vertices    int
	Edges       [][2]int32
	Directed    bool
	Start, Goal int
}

// RandomGraph returns a tiny graph that may have loops, parallel edges, a goal out of reach or a
// goal at the start.
func RandomGraph(rng *rand.Rand) Graph {
	n := 1 + rng.IntN(8)
	g := Graph{Vertices: n, Directed: rng.IntN(3) == 0, Start: rng.IntN(n), Goal: rng.IntN(n)}
	for range n + rng.IntN(2*n) {
		g.Edges = append(g.Edges, [2]int32{rng.Int32N(int32(n)), rng.Int32N(int32(n))})
	}
	return g
}

// Steps calls visit for each edge that can be taken from v.
func (g Graph) Steps(v int, visit func(edge, to int)) {
	for e, ends := range g.Edges {
		if int(ends[0]) == v {
			visit(e, int(ends[1]))
		} else if int(ends[1]) == v && !g.Directed {
			visit(e, int(ends[0]))
		}
	}
}

// BruteForce returns the front over every simple path. A path whose cost is nil does not count.
func (g Graph) BruteForce(cost func(edges []int) []float64) (front [][]float64) {
	var walk func(v int, edges, seen []int)
	walk = func(v int, edges, seen []int) {
		if v == g.Goal {
			if c := cost(edges); c != nil {
				Minimal(&front, c)
			}
			return
		}
		g.Steps(v, func(edge, to int) {
			if !slices.Contains(seen, to) {
				walk(to, append(edges, edge), append(seen, to))
			}
		})
	}
	walk(g.Start, nil, []int{g.Start})
	return front
}

// Fixpoint returns for each vertex the undominated vectors over all walks from the start, by plain
// label correcting. It serves where there are too many paths to list. extend may return nil.
func (g Graph) Fixpoint(initial []float64, extend func(v []float64, edge int) []float64) [][][]float64 {
	type label struct {
		vertex int
		vector []float64
	}
	sets := make([][][]float64, g.Vertices)
	sets[g.Start] = [][]float64{initial}
	for queue := []label{{g.Start, initial}}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		g.Steps(l.vertex, func(edge, to int) {
			if next := extend(slices.Clone(l.vector), edge); next != nil && Minimal(&sets[to], next) {
				queue = append(queue, label{to, next})
			}
		})
	}
	return sets
}
