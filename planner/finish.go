package planner

import (
	"context"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
	"github.com/shadowplan/shadowplan/search"
)

// finisher turns the routes that a search finds on the roadmap into taut paths.
//
// A better route need not give a better taut path. So each route that is the one to select, or the safest,
// is finished when it is found, and is kept. A longer search then has all that a shorter one selects from.
type finisher[O Obstacle[O]] struct {
	*query[O]
	options   Options
	hazards   []taut.Obstacle
	pulled    []Path  // the routes that have been
	leastRisk float64 // of those
	paths     []finished
}

type finished struct {
	Path
	spent bool // it has used the risk that was left under the limit
}

func (q *query[O]) newFinisher(o Options) *finisher[O] {
	f := &finisher[O]{query: q, options: o, leastRisk: 2}
	for i, obstacle := range q.obstacles {
		f.hazards = append(f.hazards, taut.Obstacle{Risks: q.edgeRisks[i].Risks, Extent: q.planar.Extent(obstacle)})
	}
	return f
}

// offer finishes the route to select and the safest route of a front, if they are new.
func (f *finisher[O]) offer(front []Path) {
	if !f.options.Shortcut || len(front) == 0 {
		return
	}
	var routes []Path
	if safest := front[len(front)-1]; safest.Risk < f.leastRisk {
		f.leastRisk = safest.Risk
		routes = append(routes, safest)
	}
	within := shortestWithin(front, f.options.MaxRisk)
	if within >= 0 {
		routes = append(routes, front[within])
	}
	f.pullAll(context.Background(), routes)
	// A route that is within the limit by its estimates may be over it by its price.
	for i := within + 1; within >= 0 && i < len(front) && !f.isWithinLimit(front[i-1].route); i++ {
		f.pullAll(context.Background(), front[i:i+1])
	}
	f.spend()
}

func (f *finisher[O]) isWithinLimit(route []int) bool {
	return slices.ContainsFunc(f.paths, func(p finished) bool { return p.Risk <= f.options.MaxRisk && slices.Equal(p.route, route) })
}

// finish replaces a result's routes by taut paths. If ctx ends first, the set is left incomplete.
func (f *finisher[O]) finish(ctx context.Context, r *Result) {
	offered := len(f.paths)
	f.pullAll(context.Background(), r.Paths[:min(1, len(r.Paths))]) // the shortest
	slices.Reverse(r.Paths)                                         // the safe ones matter most
	r.Complete = f.pullAll(ctx, r.Paths) && r.Complete
	if selected := f.selected(f.paths[:offered]); !r.Complete && selected >= 0 {
		// Which of the further routes there was time for must not decide the selection.
		length := f.paths[selected].Length
		further := slices.DeleteFunc(f.paths[offered:], func(p finished) bool { return p.Risk <= f.options.MaxRisk && p.Length <= length })
		f.paths = f.paths[:offered+len(further)]
	}
	if !r.Complete {
		r.keepOnly(f.keptRoutes(), f.options.MaxRisk)
	}
	f.spend()
	r.Complete = f.ease(ctx) && r.Complete
	r.Paths = nil
	for _, p := range f.paths {
		r.Paths = append(r.Paths, p.Path)
	}
	r.Paths = paretoFront(r.Paths)
	numberWaypoints(r.Paths, f.Start, f.Goal, f.vertexCount())
}

// keptRoutes returns the routes of the finished paths, as the search priced them.
func (f *finisher[O]) keptRoutes() []Path {
	return slices.DeleteFunc(slices.Clone(f.pulled), func(route Path) bool {
		return !slices.ContainsFunc(f.paths, func(p finished) bool { return p.sameRoute(route) })
	})
}

func (p *Path) sameRoute(other Path) bool { return slices.Equal(p.route, other.route) }

// pullAll pulls the routes that are new, and reports whether there was time for all of them.
func (f *finisher[O]) pullAll(ctx context.Context, routes []Path) bool {
	var fresh []Path
	for _, p := range routes {
		if !slices.ContainsFunc(f.pulled, p.sameRoute) {
			f.pulled = append(f.pulled, p)
			fresh = append(fresh, p)
		}
	}
	pulled := make([]Path, len(fresh))
	err := parallel.For(ctx, len(fresh), func(i int) { pulled[i] = f.reshape(fresh[i], fresh[i].Risk, taut.Pull) })
	for _, p := range pulled {
		if p.Waypoints != nil {
			f.paths = append(f.paths, finished{Path: p})
		}
	}
	return err == nil
}

// selected returns the index of the shortest path within the limit, or -1.
func (f *finisher[O]) selected(paths []finished) int {
	best := -1
	for i, p := range paths {
		if p.Risk <= f.options.MaxRisk && (best < 0 || byCostThenRisk(p.Path, paths[best].Path) < 0) {
			best = i
		}
	}
	return best
}

// reshape gives a path another shape, and prices that. If rounding has made the new shape invalid, or its levels
// riskier than a limit, the path stays as it is.
func (f *finisher[O]) reshape(p Path, maxRisk float64, shape func(*taut.World, []r2.Point) []r2.Point) Path {
	w := f.world()
	shaped, valid := f.through(w, shape(w, plane.Points(p.Waypoints)), p.route)
	if !valid || search.TotalRisk(shaped.estimates) > maxRisk {
		f.settle(f.departure, &p)
		return p
	}
	return shaped
}

// through returns the priced path through some points, as a shape of a route, if the robot can drive it.
func (f *finisher[O]) through(w *taut.World, points []r2.Point, route []int) (p Path, valid bool) {
	for i, to := range points[1:] {
		if !w.Connects(points[i], to) {
			return p, false
		}
	}
	p = f.price(f.departure, plane.Configs(points))
	p.route = route
	return p, true
}

// world returns the surroundings of a path, for use on one goroutine.
func (f *finisher[O]) world() *taut.World {
	connects, within := f.motionTest(), f.options.Within
	a, b, level := make([]float64, 2), make([]float64, 2), make([]int, 1)
	set := func(from, to r2.Point) { a[0], a[1], b[0], b[1] = from.X, from.Y, to.X, to.Y }
	return &taut.World{
		Walls:     f.planar.Walls(),
		Radius:    f.planar.Radius(),
		Clearance: f.options.Clearance,
		Obstacles: f.hazards,
		Connects: func(from, to r2.Point) bool {
			set(from, to)
			return connects(a, b)
		},
		Admits: func(p r2.Point) bool {
			set(p, p)
			return within == nil || within(a)
		},
		Contains: func(p r2.Point) bool {
			set(p, p)
			return f.robot.Check(a) == nil
		},
		Level: func(i int, from, to r2.Point) int {
			set(from, to)
			f.charge(f.departure, a, b, i, level)
			return level[0]
		},
	}
}

// numberWaypoints gives the waypoints between start and goal numbers of their own, from next on.
func numberWaypoints(paths []Path, start, goal, next int) {
	for i := range paths {
		vertices := make([]int, len(paths[i].Waypoints))
		for k := range vertices {
			vertices[k] = next + k - 1
		}
		vertices[0], vertices[len(vertices)-1] = start, goal
		paths[i].Vertices = vertices
		next += max(len(vertices)-2, 0)
	}
}
