package csr

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// Tree is a shortest-path tree. Its memory is reused from one run to the next.
type Tree[K pq.Key] struct {
	Dist []K   // from the root, or the initial value where there is no shorter way
	Back []Arc // the first step from each vertex towards the root
	open pq.Indexed[K]

	_ [128]byte // so that two threads' trees share no cache line
}

// Shortest returns the tree from root under a cost per edge, with +Inf where there is no way. It is for a single
// run: it copies no costs, and its radix heap is the quicker one on sparse graphs.
func Shortest(r Rows, cost []float64, root int32) *Tree[float64] {
	dist, back := make([]float64, r.Len()), make([]Arc, r.Len())
	for v := range dist {
		dist[v] = math.Inf(1)
	}
	dist[root] = 0
	var open pq.Radix[int32] // by the bits of a distance, which are in its order
	key := int64(0)
	for nearest := []int32{root}; len(nearest) > 0; key, nearest = open.TakeLeast(nearest[:0]) {
		d := math.Float64frombits(uint64(key))
		for _, v := range nearest {
			if dist[v] < d {
				continue
			}
			for _, a := range r.Of(v) {
				if next := d + cost[a.Edge]; next < dist[a.To] {
					dist[a.To] = next
					back[a.To] = Arc{v, a.Edge}
					open.Push(int64(math.Float64bits(next)), a.To)
				}
			}
		}
	}
	return &Tree[float64]{Dist: dist, Back: back}
}

// PerArc lays a cost per edge out in the order of r's arcs.
func PerArc[K pq.Key](r Rows, cost []K) []K {
	dst := make([]K, len(r.Arcs))
	for i, a := range r.Arcs {
		dst[i] = cost[a.Edge]
	}
	return dst
}

// From runs Dijkstra's algorithm from root, under a cost per arc.
func (t *Tree[K]) From(r Rows, arcCost []K, root int32, unreachable K) {
	t.Reset(r.Len(), unreachable)
	t.Open(root, 0)
	t.Grow(r, arcCost)
}

// Reset empties the tree for n vertices.
func (t *Tree[K]) Reset(n int, unreachable K) {
	t.Dist = slices.Grow(t.Dist[:0], n)[:n]
	t.Back = slices.Grow(t.Back[:0], n)[:n]
	clear(t.Back)
	for v := range t.Dist {
		t.Dist[v] = unreachable
	}
	t.open.Reset(n)
}

// Open makes v a root at distance d, unless it is already as near.
func (t *Tree[K]) Open(v int32, d K) {
	if d < t.Dist[v] {
		t.Dist[v] = d
		t.open.Lower(v, d)
	}
}

// Grow finds the distances from the roots.
func (t *Tree[K]) Grow(r Rows, arcCost []K) {
	dist := t.Dist
	for t.open.Len() > 0 {
		d, v := t.open.Pop()
		arcs := r.Of(v)
		cost := arcCost[r.First[v]:][:len(arcs)]
		for i, a := range arcs {
			if next := d + cost[i]; next < dist[a.To] {
				dist[a.To] = next
				t.Back[a.To] = Arc{v, a.Edge}
				t.open.Lower(a.To, next)
			}
		}
	}
}

// Edges returns the edges from the reachable vertex v to the root, in that order.
func (t *Tree[K]) Edges(v, root int32) []int32 {
	var edges []int32
	for ; v != root; v = t.Back[v].To {
		edges = append(edges, t.Back[v].Edge)
	}
	return edges
}
