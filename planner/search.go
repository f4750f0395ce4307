package planner

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/search"
)

// searchRoadmap returns the Pareto set on the whole roadmap.
func (q *query[O]) searchRoadmap(ctx context.Context, o Options) (Result, error) {
	problem, err := q.problem(o.Within)
	if err != nil {
		return Result{}, err
	}
	r := &region{RiskProblem: problem, bound: math.Inf(1)}
	searching, cancel := searchTime(ctx, o)
	defer cancel()
	options := r.options(o, o.Previous.routes())
	if o.Previous != nil {
		options.Previous = o.Previous.searched
	}
	found, err := search.SolveRisk(searching, r.RiskProblem, options)
	if err != nil {
		return Result{}, err
	}
	result := provedResult(o)
	result.restOn(found)
	result.Paths = q.pathsOf(r, found.Paths)
	result.searched = &found
	if len(result.Paths) == 0 {
		return result, ErrNoPath
	}
	q.priceRoutes(searching, problem, o, &result)
	if o.Shortcut {
		result.Paths = q.shortcutAll(ctx, result.Paths, result.Shortest(o.MaxRisk))
	}
	return result, nil
}

// searchInPlane searches ever larger regions round the trip, until one is shown to hold the whole front.
func (q *query[O]) searchInPlane(ctx context.Context, o Options) (Result, error) {
	q.joinInPlane()
	searching, cancel := searchTime(ctx, o)
	defer cancel()
	finisher := q.newFinisher(o)
	direct := q.robot.Distance(q.config(q.Start), q.config(q.Goal))
	hints := o.Previous.routes()
	var result Result
	for detour := direct/10 + 4*q.planar.edgeLength + 1e-3; ; {
		r, err := q.cut(direct+detour, o.Within)
		if err != nil {
			return Result{}, err
		}
		found, err := q.searchRegion(searching, r, r.options(o, hints), finisher)
		if err != nil {
			return Result{}, err
		}
		result = Result{Paths: q.pathsOf(r, found.Paths), Complete: true, Stats: result.Stats}
		result.restOn(found)
		result.proveNothingUnless(r.holds(found.Paths))
		if r.holds(found.Paths) {
			finisher.offer(result.Paths)
			break
		}
		// Even out of time, the search goes on until it has a first answer.
		if searching.Err() != nil && len(finisher.paths) > 0 {
			break
		}
		hints = append(result.routes(), hints...)
		if safest := found.Paths[0]; r.route(safest.Vertices) != nil {
			detour = max(1.5*detour, 1.05*safest.Costs[1]-direct)
		} else {
			detour *= 4
		}
	}
	if len(result.Paths)+len(finisher.paths) == 0 {
		return result, ErrNoPath
	}
	if o.Shortcut {
		finisher.finish(ctx, &result)
	} else if q.approximate != nil {
		result.Paths = paretoFront(q.settled(result.Paths))
	}
	return result, nil
}

// searchRegion searches until its paths show that the region is too small. It offers them to the finisher.
func (q *query[O]) searchRegion(ctx context.Context, r *region, o search.Options, f *finisher[O]) (search.Result, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	o.Improved = func(paths []search.Path) {
		if r.holds(paths) {
			f.offer(q.pathsOf(r, paths))
		} else {
			stop()
		}
	}
	return search.SolveRisk(ctx, r.RiskProblem, o)
}

// holds reports whether a front shows that no path outside the region is needed. A path that goes outside is
// longer than the bound, so it is enough that the safest one is not.
func (r *region) holds(front []search.Path) bool {
	return len(front) == 0 || front[0].Costs[1] <= r.bound
}

// searchTime leaves the last tenth of the time for the work on the paths afterwards, if there is any.
func searchTime(ctx context.Context, o Options) (context.Context, context.CancelFunc) {
	if o.Shortcut {
		return shareOfTime(ctx, 0.9)
	}
	return ctx, func() {}
}

// shareOfTime returns a context that has a share of the time that is left.
func shareOfTime(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	if deadline, ok := ctx.Deadline(); ok {
		return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
	}
	return ctx, func() {}
}

func (r *region) options(o Options, routes [][]int) search.Options {
	options := o.forSearch()
	options.Hints = r.hints(routes)
	return options
}

func (o Options) forSearch() search.Options {
	return search.Options{
		Algorithm: o.Algorithm,
		Baseline:  o.Baseline,
		Eps:       []float64{o.EpsRisk, o.EpsLength},
		Line:      o.MaxRisk,
		MaxMemory: o.MaxMemory,
		Progress:  o.Progress,
	}
}

// pathsOf returns the search's paths that stay within the region, from shortest to safest.
func (q *query[O]) pathsOf(r *region, found []search.Path) (paths []Path) {
	for _, f := range slices.Backward(found) {
		if route := r.route(f.Vertices); route != nil {
			paths = append(paths, Path{
				Risk:      f.Costs[0],
				Length:    f.Costs[1],
				Risks:     f.Hidden[:len(q.obstacles)],
				Waypoints: q.waypoints(route),
				Vertices:  route,
				route:     route,
				estimates: f.Hidden[:len(q.obstacles)],
			})
		}
	}
	return paths
}
