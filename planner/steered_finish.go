package planner

import (
	"cmp"
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/search"
)

// drive is a path of a robot on wheels, with the poses that its curves run through.
type drive struct {
	Path
	keys   []rigid.Pose
	effort float64 // with a little for its cramp
	fine   bool    // it has been polished finely
}

// rank orders the paths to select from. One that is not polished finely has to be clearly better, since it keeps its clearance less well.
func (d drive) rank() float64 {
	if d.fine {
		return d.effort
	}
	return 1.03 * d.effort
}

// How closely, in metres, the paths to select from are polished, and the others.
const (
	finePolish  = 0.008
	roughPolish = 0.04
)

// finish turns the graph's routes into a front of paths.
func (s *steeredQuery[O]) finish(ctx context.Context) []Path {
	var drives []drive
	for _, route := range slices.Backward(s.routes) {
		estimate := Path{Risk: route.Costs[0], estimates: route.Hidden[:len(s.obstacles)]}
		drives = append(drives, drive{Path: estimate, keys: s.graph.Poses(route.Vertices), effort: route.Costs[1]})
	}
	if !s.options.Shortcut {
		for i, d := range drives {
			drives[i] = s.driveThrough(d.keys)
		}
		return s.frontOf(drives)
	}

	// The paths to select from come first, since there is always time for them.
	var tasks []func() drive
	for _, d := range s.nearLimit(drives) {
		tasks = append(tasks, func() drive { return s.fit(ctx, d) })
	}
	if last := drives[len(drives)-1]; len(s.obstacles) > 0 {
		tasks = append(tasks, func() drive { return s.safest(ctx, last) })
	}
	finished := runAll(context.Background(), tasks)

	// A few of the other routes are polished next, and then those that are still not covered.
	for _, count := range []int{3, len(drives)} {
		drives = slices.DeleteFunc(drives, func(d drive) bool { return s.covers(finished, d) })
		tasks = nil
		for _, d := range thinned(drives, count) {
			tasks = append(tasks, func() drive { return s.polish(ctx, d.keys, maneuver.Aim{Allowed: s.levelsOf(d.Path)}, roughPolish) })
		}
		finished = append(finished, runAll(ctx, tasks)...)
	}
	s.result.proveNothingUnless(ctx.Err() == nil)
	return s.frontOf(finished)
}

// runAll runs as many of some tasks as there is time for, side by side.
func runAll(ctx context.Context, tasks []func() drive) []drive {
	done := make([]drive, len(tasks))
	_ = parallel.For(ctx, len(tasks), func(i int) { done[i] = tasks[i]() }) // the caller looks at ctx
	return slices.DeleteFunc(done, func(d drive) bool { return d.keys == nil })
}

// covers reports whether one of some paths is within ε of a route.
func (s *steeredQuery[O]) covers(paths []drive, route drive) bool {
	return slices.ContainsFunc(paths, func(d drive) bool {
		return search.TotalRisk(d.estimates) <= route.Risk*(1+s.options.EpsRisk) && d.effort <= route.effort*(1+s.options.EpsLength)
	})
}

// frontOf returns the paths that no other dominates. The one to select is that of least effort within the limit. So a path within
// the limit that is shorter is left out: it is so by reversing, or by giving up clearance.
func (s *steeredQuery[O]) frontOf(drives []drive) []Path {
	within := slices.DeleteFunc(slices.Clone(drives), func(d drive) bool { return d.Risk > s.options.MaxRisk })
	shortest := 0.0
	if len(within) > 0 {
		best := slices.MinFunc(within, func(a, b drive) int { return cmp.Compare(a.rank(), b.rank()) })
		shortest = best.Length
		for _, d := range within { // one that is as safe and takes about the same effort is no worse
			if d.Risk <= best.Risk && d.rank() <= 1.02*best.rank() {
				shortest = min(shortest, d.Length)
			}
		}
	}
	var paths []Path
	for _, d := range drives {
		if d.Risk > s.options.MaxRisk || d.Length >= shortest {
			paths = append(paths, d.Path)
		}
	}
	return paretoFront(paths)
}

func (s *steeredQuery[O]) driveThrough(keys []rigid.Pose) drive {
	w := s.world()
	way := w.Way(keys)
	return drive{Path: s.price(s.departure, rigid.Configs(way, 3)), keys: keys, effort: w.Cost(way)}
}

func (s *steeredQuery[O]) polish(ctx context.Context, keys []rigid.Pose, aim maneuver.Aim, precision float64) drive {
	d := s.driveThrough(s.world().Polish(ctx, keys, aim, precision))
	d.fine = precision <= finePolish
	return d
}

// safest moves a route out of the shadows, as far as the safest guide is.
func (s *steeredQuery[O]) safest(ctx context.Context, d drive) drive {
	allowed := s.levelsOf(d.Path)
	for i, level := range s.levelsOf(s.guides.Paths[len(s.guides.Paths)-1]) {
		allowed[i] = min(allowed[i], level)
	}
	const price = 1e8 // the least shadow then outweighs any clearance
	return s.polish(ctx, d.keys, maneuver.Aim{Allowed: allowed, Price: price}, 3*finePolish)
}
