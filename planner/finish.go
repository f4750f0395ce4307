package planner

import (
	"context"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
)

// finisher turns the routes that a search finds on the roadmap into taut paths.
//
// A better route need not give a better taut path. So each route that is the one to select, or the safest,
// is finished when it is found, and is kept. A longer search then has all that a shorter one selects from.
type finisher[O Obstacle[O]] struct {
	*query[O]
	options   Options
	hazards   []taut.Obstacle
	pulled    [][]int // the routes that have been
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
	if i := shortestWithin(front, f.options.MaxRisk); i >= 0 {
		routes = append(routes, front[i])
	}
	f.pullAll(context.Background(), routes)
	f.spend()
}

// finish replaces a result's routes by taut paths. If ctx ends first, the set is left incomplete.
func (f *finisher[O]) finish(ctx context.Context, r *Result) {
	if !f.options.Shortcut {
		return
	}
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
	f.spend()
	r.Paths = nil
	for _, p := range f.paths {
		r.Paths = append(r.Paths, p.Path)
	}
	r.Paths = paretoFront(r.Paths)
	f.numberWaypoints(r.Paths)
}

// pullAll pulls the routes that are new, and reports whether there was time for all of them.
func (f *finisher[O]) pullAll(ctx context.Context, routes []Path) bool {
	var fresh []Path
	for _, p := range routes {
		if !slices.ContainsFunc(f.pulled, func(route []int) bool { return slices.Equal(route, p.route) }) {
			f.pulled = append(f.pulled, p.route)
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
		if p.Risk <= f.options.MaxRisk && (best < 0 || byLengthThenRisk(p.Path, paths[best].Path) < 0) {
			best = i
		}
	}
	return best
}

// spend lets the path to select use the risk that is left under the limit. If that goes into clearance the
// path gets longer, and then another may be the one to select.
func (f *finisher[O]) spend() {
	limit := f.options.MaxRisk
	for i := f.selected(f.paths); i >= 0 && !f.paths[i].spent; i = f.selected(f.paths) {
		before := f.paths[i].Path
		f.paths[i].spent = true
		if len(f.obstacles) == 0 {
			return
		}
		after := f.reshape(before, limit, func(w *taut.World, path []r2.Point) []r2.Point { return taut.Spend(w, path, limit) })
		if after.Length < before.Length {
			f.paths = append(f.paths, finished{after, true})
		} else if f.options.Clearance > 0 {
			f.paths[i].Path = after
		}
	}
}

// reshape gives a path another shape, and prices that exactly. If rounding has made the new shape invalid, or
// riskier than a limit, the path stays as it is.
func (f *finisher[O]) reshape(p Path, maxRisk float64, shape func(*taut.World, []r2.Point) []r2.Point) Path {
	w := f.world()
	points := shape(w, plane.Points(p.Waypoints))
	waypoints := make([][]float64, len(points))
	for i, at := range points {
		if i > 0 && !w.Connects(points[i-1], at) {
			return p
		}
		waypoints[i] = plane.Config(at)
	}
	shaped := f.price(f.departure, waypoints)
	if shaped.Risk > maxRisk {
		return p
	}
	shaped.route = p.route
	return shaped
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

// numberWaypoints gives the waypoints between start and goal numbers of their own, after all other vertices.
func (f *finisher[O]) numberWaypoints(paths []Path) {
	next := f.vertexCount()
	for i := range paths {
		vertices := make([]int, len(paths[i].Waypoints))
		for k := range vertices {
			vertices[k] = next + k - 1
		}
		vertices[0], vertices[len(vertices)-1] = f.Start, f.Goal
		paths[i].Vertices = vertices
		next += len(vertices) - 2
	}
}
