package timed

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

var errCannotStop = fmt.Errorf("%w: at its velocity and its acceleration, the robot can neither stop nor turn before a wall", trip.ErrNoPath)

// search returns the paths that are worth pricing, from the soonest to the safest.
func (q *query) search(ctx context.Context, _ func([]trip.Path)) (front trip.Front, err error) {
	front = *q.Guides
	front.Hints, front.Proof = q.Guides.Routes(), q.Guides.AsGuide()
	front.Eps = max(front.Eps, q.Guides.Eps)
	q.pickGuides()
	if stop := q.pickMovers(ctx); stop != trip.NotStopped {
		front.Withdraw(stop)
	}
	w := q.world()
	direct := q.directRoutes(ctx, w, &front.Proof)
	var found []trip.Path
	meetsMover := func(p trip.Path) bool { return ctx.Err() != nil || w.MeetsMover(p.Trajectory()) }
	if len(q.guides[0].Poses) > 1 && (direct == nil || slices.ContainsFunc(direct, meetsMover)) {
		if found, err = q.searchLattice(ctx, w, &front.Proof); err != nil {
			return front, err
		}
		if q.Vehicle.ConstantSpeed && len(found) > 0 { // the controller cannot be told to brake, or to turn more sharply
			direct = slices.DeleteFunc(direct, func(p trip.Path) bool { return w.Abruptness(p.Shape.(shape).Path) > 1 })
		}
		found = append(found, q.waitingRoutes(ctx, w)...)
	}
	if front.Paths = worthPricing(direct, found); front.Paths == nil {
		return front, errCannotStop
	}
	return front, nil
}

// worthPricing returns the routes that no other dominates, and numbers them. A direct one is kept whatever its
// estimate, since its guide may have been shaped by its price. The last is the safest.
func worthPricing(direct, found []trip.Path) []trip.Path {
	all := slices.Concat(direct, found)
	for i := range all {
		all[i].Route = []int{i}
	}
	isDirect := func(p trip.Path) bool { return p.Route[0] < len(direct) }
	routes := slices.Clone(all[:len(direct)])
	routes = append(routes, slices.DeleteFunc(trip.ParetoFront(all), isDirect)...)
	slices.SortStableFunc(routes, func(a, b trip.Path) int { return cmp.Or(cmp.Compare(b.Risk, a.Risk), cmp.Compare(b.Cost(), a.Cost())) })
	if len(routes) == 0 {
		return nil
	}
	return routes
}

// searchLattice returns the routes of the graph over place and time that the robot can follow.
func (q *query) searchLattice(ctx context.Context, w *spacetime.World, proof *trip.Proof) (routes []trip.Path, err error) {
	g, whole, err := q.newGraph(ctx, w)
	if !whole {
		proof.Withdraw(trip.OutOfTime)
	}
	if g == nil {
		return nil, err
	}
	ctx, cancel := trip.TimeSearch.Of(ctx)
	defer cancel()
	options := q.SearchOptions()
	found, err := search.SolveRisk(ctx, g.RiskProblem, options)
	if len(found.Paths) > 0 && found.Paths[0].Costs[0] > 0.5 && q.EpsRisk > 0 && ctx.Err() == nil {
		options.Eps[0] *= 1 - found.Paths[0].Costs[0] // near 1, ε hides the difference between a graze and a hit
		found, err = search.SolveRisk(ctx, g.RiskProblem, options)
	}
	proof.RestOn(trip.ProofOf(found))
	for i, p := range found.Paths {
		if i > 0 && q.patience(ctx).Err() != nil {
			proof.Withdraw(trip.OutOfTime)
			break
		}
		routes = append(routes, q.routesAlong(w, g.Path(p.Edges), p.Costs[0])...)
	}
	return routes, err
}

// newGraph returns as much of the graph as there is time for, or nil.
func (q *query) newGraph(ctx context.Context, w *spacetime.World) (g *spacetime.Graph, whole bool, err error) {
	if q.patience(ctx).Err() != nil {
		return nil, false, nil
	}
	if q.Account.Wheels != nil {
		w.Guides = slices.Concat(w.Guides, q.swerves())
	}
	layering, cancel := q.share(ctx, trip.TimeLayers)
	defer cancel()
	g, allLayers, err := spacetime.NewGraph(layering, q.patience(ctx), w)
	if err != nil { // time is up
		return nil, false, nil
	}
	measuring, cancel := q.share(ctx, trip.TimeLevels)
	defer cancel()
	allMovers, err := g.Measure(measuring)
	return g, allLayers && allMovers, err
}

// isOwed reports whether the search belongs to the first answer. It does if it is small enough to take a few milliseconds.
func (q *query) isOwed(ctx context.Context) bool {
	const mostObstacles, longestHorizon = 12, 4
	return trip.Promised(ctx) && len(q.Account.Moves) <= mostObstacles && q.horizon <= longestHorizon
}

// patience returns the context that ends the work on the lattice.
func (q *query) patience(ctx context.Context) context.Context {
	if q.isOwed(ctx) {
		return trip.Cutoff(ctx)
	}
	return trip.Cutoff(trip.Optional(ctx))
}

func (q *query) share(ctx context.Context, s trip.Share) (context.Context, context.CancelFunc) {
	if q.isOwed(ctx) {
		return trip.Cutoff(ctx), func() {}
	}
	return s.Of(ctx)
}
