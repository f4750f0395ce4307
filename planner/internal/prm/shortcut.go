package prm

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// lookPast is how many blocked vertices in a row end the search for a longer shortcut.
const lookPast = 4

// shortened returns a priced route, without the waypoints whose loss makes it no longer and no riskier.
func (q *query) shortened(ctx context.Context, route trip.Path) trip.Path {
	route = q.Pricing(ctx).Settled(route)
	short := q.Pricing(ctx).Settled(q.evaluate(q.shortcut(trip.Cutoff(ctx), route)))
	if short.Length <= route.Length && short.Risk <= route.Risk {
		return short
	}
	return route
}

// shortcut jumps from each vertex to the furthest that it can reach without going deeper into any
// obstacle than the path does somewhere anyway.
func (q *query) shortcut(ctx context.Context, p trip.Path) []int {
	free := func(u, v int) bool {
		deeper := func(x exposure) bool { return x.risk > p.Estimates[x.obstacle] }
		return ctx.Err() == nil && q.connects(u, v) && !slices.ContainsFunc(q.exposures(u, v), deeper)
	}
	last := len(p.Vertices) - 1
	kept := []int{p.Vertices[0]}
	for i := 0; i < last; {
		to := i + 1
		if free(p.Vertices[i], p.Vertices[last]) {
			to = last
		}
		for j := to + 1; j < last && j <= to+lookPast; j++ {
			if free(p.Vertices[i], p.Vertices[j]) {
				to = j
			}
		}
		kept = append(kept, p.Vertices[to])
		i = to
	}
	return kept
}

// connects tests the motion between two vertices, once.
func (q *query) connects(u, v int) bool {
	return q.connections.get([2]int{u, v}, func() bool {
		return !q.IsBarred(q.config(u), q.config(v)) && q.Account.Connects(q.config(u), q.config(v))
	})
}
