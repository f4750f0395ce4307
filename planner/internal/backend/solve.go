package backend

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Solve returns the front of a query, with one path selected. When ctx ends it returns what it has. That is at least
// one path if it has been promised, unless the graph's search gives up.
func Solve(ctx context.Context, b Builder, q Query) (trip.Front, error) {
	front, err := solve(ctx, b, q)
	if !q.SelectedOnly {
		return front, err
	}
	front.Eps, front.Partial = math.Inf(1), trip.SelectedOnly
	if front.Selected >= 0 || q.IsRival() {
		return front, err
	}
	// Only the whole front can show that no path qualifies.
	if q.SelectedOnly = false; err != nil {
		return solve(ctx, b, q)
	}
	whole, err := solve(trip.Optional(ctx), b, q)
	if err == nil && (whole.Stopped == trip.NotStopped || whole.Safest().Risk < front.Safest().Risk) {
		return whole, nil
	}
	front.Stop(max(whole.Stopped, trip.OutOfTime))
	return front, nil
}

func solve(ctx context.Context, b Builder, q Query) (trip.Front, error) {
	if err := trip.MayBegin(ctx); err != nil {
		return gaveUp(err)
	}
	g, err := b.Build(q)
	if err != nil {
		return trip.NoFront(trip.Proof{}), err
	}
	if q.Guides == nil { // or else the guides' solve has seen to the ends
		if err := checkEnds(q, g); err != nil {
			return trip.NoFront(trip.Proof{}), err
		}
		if g.Start == g.Goal {
			return standing(q, g.Start), nil
		}
	}
	f := newFinisher(g, q)
	if q.SelectedOnly && g.Cheapest != nil {
		f.finishCheapest(ctx)
		return f.outcome(ctx)
	}
	found, err := g.Search(ctx, func(routes []trip.Path) { f.offer(ctx, routes) })
	if err != nil {
		return trip.NoFront(found.Proof), err
	}
	if len(found.Paths) == 1 && len(found.Paths[0].Waypoints) == 1 && q.Region != nil {
		return standing(q, g.Start), nil
	}
	f.finish(ctx, found)
	return f.outcome(ctx)
}

// outcome returns the front, or why there is none.
func (f *finisher) outcome(ctx context.Context) (trip.Front, error) {
	switch {
	case len(f.paths) > 0:
		return f.front(f.query.Objective), nil
	case trip.MayBegin(ctx) != nil && (f.found.Stopped == trip.OutOfTime || len(f.found.Paths) > 0):
		return gaveUp(trip.MayBegin(ctx))
	}
	return trip.NoFront(f.found.Proof), trip.ErrNoPath
}

func gaveUp(ended error) (trip.Front, error) {
	front := trip.NoFront(trip.Proof{})
	front.Withdraw(trip.OutOfTime)
	return front, &trip.GaveUp{Ended: ended}
}

// checkEnds returns an error if the start or the goal touches a shadow of risk 1, which the robot is not leaving.
func checkEnds(q Query, g *Graph) error {
	a, levels := q.Account, make([]int, len(q.Account.Obstacles))
	if g.Start == g.Goal {
		a = a.Leaving(nil)
	}
	for end, at := range [][]float64{q.Start, q.Goal} {
		a.ChargeEdge(at, at, 0, levels)
		for i, level := range levels {
			if o := a.Obstacles[i]; level > 0 && o.Risks[level-1] == 1 {
				err := fmt.Errorf("%w: it touches a shadow of risk 1 of obstacle %q", roadmap.ErrOccupied, o.ID)
				return &roadmap.EndError{Goal: end == 1, Config: at, Err: err}
			}
		}
	}
	return nil
}

// standing returns the front of a trip that ends where it starts. A path without edges still stands in the shadows.
func standing(q Query, vertex int) trip.Front {
	p := q.Account.Standing(slices.Clone(q.Start))
	p.Vertices = []int{vertex}
	paths := []trip.Path{p}
	return trip.Front{Paths: paths, Selected: q.Select(paths), Proof: trip.Proof{Eps: max(q.EpsRisk, q.EpsLength)}}
}
