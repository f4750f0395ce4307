package planner

import (
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// hints turns the routes of an earlier answer into edges from this query's start to its goal.
func (q *query[O]) hints(g *search.Graph, routes [][]int) (hints [][]int) {
	for _, route := range routes {
		// A route is entered at its last vertex next to the start.
		for i, v := range slices.Backward(route) {
			if edgeBetween(g, q.Start, v) >= 0 {
				hints = append(hints, q.follow(g, route[i:]))
				break
			}
		}
	}
	return hints
}

// follow returns the edges from the start along a route, which it leaves at the first vertex next to
// the goal. They may be no path, and the search then ignores them.
func (q *query[O]) follow(g *search.Graph, route []int) []int {
	at := route[0]
	edges := []int{edgeBetween(g, q.Start, at)}
	for _, next := range route[1:] {
		edge := edgeBetween(g, at, next)
		if edge < 0 || at == q.Goal || edgeBetween(g, q.Goal, at) >= 0 {
			break
		}
		edges = append(edges, edge)
		at = next
	}
	if at != q.Goal {
		edges = append(edges, edgeBetween(g, q.Goal, at))
	}
	return edges
}

// edgeBetween returns the edge from u to v, or -1. v need not be a vertex.
func edgeBetween(g *search.Graph, u, v int) int {
	for edge, to := range g.From(u) {
		if to == v {
			return edge
		}
	}
	return -1
}
