package backend

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// finisher turns the routes that a search finds on a graph into paths.
//
// A better route need not give a better path. So each route that is the one to select, or the safest, is finished when
// it is found, and is kept. A longer search then has all that a shorter one selects from.
type finisher struct {
	*Graph
	query Query
	// objective is the query's without its conditions, which refining knows nothing of.
	objective trip.Objective
	found     trip.Front  // by the search, once that has ended
	routes    []trip.Path // that have been finished, as the search priced them
	progress
}

// progress is what a finisher has done so far.
type progress struct {
	paths []trip.Path
	// fitted says of each path whether it has been fitted to the objective.
	fitted    []bool
	leastRisk float64 // of the routes that have been offered
}

func newFinisher(g *Graph, q Query) *finisher {
	return &finisher{Graph: g, query: q, objective: q.Plain(), progress: progress{leastRisk: math.Inf(1)}}
}

func (p *progress) add(path trip.Path, fitted bool) {
	p.paths = append(p.paths, path)
	p.fitted = append(p.fitted, fitted)
}

func (p *progress) hasPathOf(route trip.Path) bool {
	return slices.ContainsFunc(p.paths, func(path trip.Path) bool { return slices.Equal(path.Route, route.Route) })
}

// wholly does some work, and undoes it if it was cut off. So no answer depends on the moment at which time ran out.
// Only the work for the first paths is promised.
func (f *finisher) wholly(ctx context.Context, work func(context.Context)) (done bool) {
	if len(f.paths) > 0 {
		ctx = trip.Optional(ctx)
	}
	before := progress{slices.Clone(f.paths), slices.Clone(f.fitted), f.leastRisk}
	if trip.Cutoff(ctx).Err() == nil {
		work(ctx)
	}
	if trip.Cutoff(ctx).Err() != nil {
		f.progress = before
		return false
	}
	return true
}

// offer finishes the route to select and the safest route of a front, if they are new.
func (f *finisher) offer(ctx context.Context, routes []trip.Path) {
	if len(routes) == 0 {
		return
	}
	f.wholly(ctx, func(ctx context.Context) {
		var urgent []job
		if safest := routes[len(routes)-1]; safest.Risk < f.leastRisk && !f.query.SelectedOnly {
			f.leastRisk = safest.Risk
			urgent = f.toSmooth(routes[len(routes)-1:])
		}
		within := f.objective.Select(routes)
		switch {
		case within >= 0 && f.Costly:
			urgent = append(urgent, job{route: routes[within], fit: true})
		case within >= 0 && (within < len(routes)-1 || urgent == nil):
			urgent = append(urgent, f.toSmooth(routes[within:within+1])...)
		}
		f.do(ctx, urgent, len(urgent))
		// A route that is within the limit by its estimates may be over it by its price.
		for i := within + 1; within >= 0 && i < len(routes) && ctx.Err() == nil && !f.qualifies(routes[i-1]); i++ {
			f.do(ctx, f.toSmooth(routes[i:i+1]), 1)
		}
		f.fit(ctx)
	})
}

func (f *finisher) qualifies(route trip.Path) bool {
	return slices.ContainsFunc(f.paths, func(p trip.Path) bool { return p.Risk <= f.objective.Limit && slices.Equal(p.Route, route.Route) })
}

// job is a route to finish. One that is to be fitted is not smoothed first.
type job struct {
	route trip.Path
	fit   bool
}

// toSmooth returns a job for each route that is new.
func (f *finisher) toSmooth(routes []trip.Path) (jobs []job) {
	for _, route := range routes {
		if !f.hasPathOf(route) {
			jobs = append(jobs, job{route: route})
		}
	}
	return jobs
}

// do runs jobs side by side. The first few are urgent, and the others wait for time to spare.
func (f *finisher) do(ctx context.Context, jobs []job, urgent int) {
	paths, cutoff := make([]trip.Path, len(jobs)), trip.Cutoff(ctx)
	_ = parallel.For(cutoff, len(jobs), func(i int) { // the caller looks at what is missing
		var p trip.Path
		switch {
		case i >= urgent && ctx.Err() != nil:
		case jobs[i].fit:
			p = f.fittedRoute(ctx, jobs[i].route)
		default:
			p = f.Smooth(ctx, jobs[i].route)
		}
		if cutoff.Err() == nil {
			paths[i] = p
		}
	})
	for i, p := range paths {
		if p.Route = jobs[i].route.Route; p.Waypoints != nil {
			f.add(p, jobs[i].fit && p.Risk <= f.objective.Limit)
			f.routes = append(f.routes, jobs[i].route)
		}
	}
}

// finish takes the search's last front. If ctx ends first, the set is left incomplete.
func (f *finisher) finish(ctx context.Context, found trip.Front) {
	if f.found = found; f.Smooth == nil {
		f.paths, f.fitted = found.Paths, make([]bool, len(found.Paths))
		return
	}
	anytime := len(f.paths) > 0 // or else the search has offered nothing
	if !anytime {
		f.offer(ctx, found.Paths)
	}
	if len(f.paths) == 0 {
		return
	}
	ctx = trip.Optional(ctx)
	if f.query.SelectedOnly {
		return
	}
	offered := len(f.paths)
	missing := f.smoothOthers(ctx)
	if f.Drivable {
		for _, route := range missing {
			f.add(route, false)
		}
	} else if len(missing) > 0 {
		f.found.Stop(trip.OutOfTime)
	}
	if !f.found.Complete() && !f.Drivable {
		if anytime {
			f.keepSelection(offered)
		}
		f.weakenProof()
	}
	if !f.wholly(ctx, f.fit) || !f.ease(ctx) {
		f.found.Stop(trip.OutOfTime)
	}
}

// smoothOthers finishes the shortest route, and then the safe ones, which matter most. It returns those that it had no time for.
func (f *finisher) smoothOthers(ctx context.Context) (missing []trip.Path) {
	routes := slices.Clone(f.found.Paths)
	if f.Costly { // a few that are spread over the front cover most of the others
		routes = f.unfinished(routes)
		f.do(ctx, f.toSmooth(trip.Thinned(routes, 3)), 0)
		routes = f.unfinished(routes)
	}
	shortest := f.toSmooth(routes[:min(1, len(routes))])
	slices.Reverse(routes)
	f.do(ctx, slices.Concat(shortest, f.toSmooth(routes[:max(len(routes)-1, 0)])), len(shortest))
	return f.unfinished(routes)
}

// unfinished drops the routes that need no more work.
func (f *finisher) unfinished(routes []trip.Path) []trip.Path {
	return slices.DeleteFunc(routes, f.isFinished)
}

func (f *finisher) isFinished(route trip.Path) bool {
	covers := func(p trip.Path) bool {
		return p.Estimate() <= route.Risk*(1+f.query.EpsRisk) && p.Rank() <= route.Rank()*(1+f.query.EpsLength)
	}
	return f.hasPathOf(route) || f.Costly && slices.ContainsFunc(f.paths, covers)
}

// keepSelection drops the paths after those offered that would be selected in their place. Which of them there was time for
// must not decide the selection.
func (f *finisher) keepSelection(offered int) {
	selected := f.objective.Select(f.paths[:offered])
	if selected < 0 {
		return
	}
	o, best := f.objective, f.paths[selected]
	further := slices.DeleteFunc(f.paths[offered:], func(p trip.Path) bool { return p.Risk <= o.Limit && o.Score(p) <= o.Score(best) })
	f.paths, f.fitted = f.paths[:offered+len(further)], f.fitted[:offered+len(further)]
}

// weakenProof makes the search's proof one for the routes that have been finished.
func (f *finisher) weakenProof() {
	kept := slices.DeleteFunc(slices.Concat(f.found.Paths, f.routes), func(route trip.Path) bool { return !f.isFinished(route) })
	f.found.KeepOnly(kept, f.found.Paths, f.objective.Limit)
}

// front returns the finished paths that no other dominates, and selects one.
func (f *finisher) front(o trip.Objective) trip.Front {
	front := f.found
	front.Paths = slices.Clone(f.paths)
	// A path within the limit that seems better than the best is so by reversing, or by giving up clearance.
	best := f.objective.Select(f.paths)
	if best >= 0 {
		seemsBetter := func(p trip.Path) bool { return p.Risk <= o.Limit && o.Weighed(p) < o.Weighed(f.paths[best]) }
		front.Paths = slices.DeleteFunc(front.Paths, seemsBetter)
	}
	front.Paths = trip.ParetoFront(front.Paths)
	// A path in time may be the best by what its risk leaves out, though another dominates it.
	if left := f.objective.Select(front.Paths); left >= 0 && front.Paths[left].Times != nil && f.objective.Score(front.Paths[left]) > f.objective.Score(f.paths[best]) {
		front.Prefer(f.paths[best])
	}
	// No mover is a wall to the search. It is one here, if there is a way round it.
	if first := front.Paths[0]; first.Times != nil && first.Risk == 1 && o.Limit < 1 && len(front.Paths) > 1 {
		front.Paths = front.Paths[1:]
	}
	trip.NumberWaypoints(front.Paths, f.Start, f.Goal, f.Next())
	front.Selected = o.Select(front.Paths)
	front.Refit = f.refit
	return front
}
