package csr

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// Tree is a shortest-path tree. Its memory is reused from one run to the next.
type Tree[K pq.Key] struct {
	Dist []K   // from the root, or the initial value where there is no shorter way
	Back []Arc // the first step from each vertex towards the root
	open pq.Indexed[K]
}

// Shortest returns the tree from root under a cost per edge.
func Shortest[K pq.Key](r Rows, cost []K, root int32, unreachable K) *Tree[K] {
	t := new(Tree[K])
	t.From(r, PerArc(nil, r, cost), root, unreachable)
	return t
}

// PerArc lays a cost per edge out in the order of r's arcs, in dst's memory if that is large enough.
func PerArc[K pq.Key](dst []K, r Rows, cost []K) []K {
	dst = slices.Grow(dst[:0], len(r.Arcs))[:len(r.Arcs)]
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

// Grow finds the distances from the roots, and returns the number of arcs that it looked at.
func (t *Tree[K]) Grow(r Rows, arcCost []K) (work int) {
	dist := t.Dist
	for t.open.Len() > 0 {
		d, v := t.open.Pop()
		arcs := r.Of(v)
		cost := arcCost[r.First[v]:][:len(arcs)]
		work += len(arcs)
		for i, a := range arcs {
			if next := d + cost[i]; next < dist[a.To] {
				dist[a.To] = next
				t.Back[a.To] = Arc{v, a.Edge}
				t.open.Lower(a.To, next)
			}
		}
	}
	return work
}

// Edges returns the edges from the reachable vertex v to the root, in that order.
func (t *Tree[K]) Edges(v, root int32) []int32 {
	var edges []int32
	for ; v != root; v = t.Back[v].To {
		edges = append(edges, t.Back[v].Edge)
	}
	return edges
}
