package prm

import (
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// hints turns the routes of an earlier answer into edges from this query's start to its goal.
func (r *region) hints(routes [][]int) (hints [][]int) {
	for _, route := range routes {
		route = r.localRoute(route)
		// A route is entered at its last vertex next to the start.
		for i, v := range slices.Backward(route) {
			if edgeBetween(r.Graph, r.Start, v) >= 0 {
				hints = append(hints, r.follow(route[i:]))
				break
			}
		}
	}
	return hints
}

// follow returns the edges from the start along a route, which it leaves at the first vertex next to
// the goal. They may be no path, and the search then ignores them.
func (r *region) follow(route []int) []int {
	at := route[0]
	edges := []int{edgeBetween(r.Graph, r.Start, at)}
	for _, next := range route[1:] {
		edge := edgeBetween(r.Graph, at, next)
		if edge < 0 || at == r.Goal || edgeBetween(r.Graph, r.Goal, at) >= 0 {
			break
		}
		edges = append(edges, edge)
		at = next
	}
	if at != r.Goal {
		edges = append(edges, edgeBetween(r.Graph, r.Goal, at))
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
