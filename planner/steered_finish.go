package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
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
		tasks = append(tasks, func() drive { return s.fit(d) })
	}
	if last := drives[len(drives)-1]; len(s.obstacles) > 0 {
		tasks = append(tasks, func() drive { return s.safest(last) })
	}
	finished, _ := runAll(context.Background(), tasks)

	// A few of the other routes are polished next, and then those that are still not covered.
	for _, count := range []int{3, len(drives)} {
		drives = slices.DeleteFunc(drives, func(d drive) bool { return s.covers(finished, d) })
		tasks = nil
		for _, d := range thinned(drives, count) {
			tasks = append(tasks, func() drive { return s.polish(d.keys, maneuver.Aim{Allowed: s.levelsOf(d.Path)}, roughPolish) })
		}
		done, all := runAll(ctx, tasks)
		finished, s.result.Complete = append(finished, done...), s.result.Complete && all
	}
	return s.frontOf(finished)
}

// runAll runs tasks side by side, and reports whether there was time for all of them.
func runAll(ctx context.Context, tasks []func() drive) (done []drive, all bool) {
	done = make([]drive, len(tasks))
	err := parallel.For(ctx, len(tasks), func(i int) { done[i] = tasks[i]() })
	return slices.DeleteFunc(done, func(d drive) bool { return d.keys == nil }), err == nil
}

// covers reports whether one of some paths is within ε of it.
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

// nearLimit returns the shortest route within the limit, and the next shorter ones if they are not far over it and
// would gain something.
func (s *steeredQuery[O]) nearLimit(drives []drive) (near []drive) {
	const over, furthest = 2, 10
	within := slices.IndexFunc(drives, func(d drive) bool { return d.Risk <= s.options.MaxRisk })
	if within < 0 {
		within = len(drives)
	}
	for _, d := range slices.Backward(drives[max(within-over, 0):min(within+1, len(drives))]) {
		if d.Risk <= furthest*s.options.MaxRisk && (near == nil || d.effort < 0.99*near[len(near)-1].effort) {
			near = append(near, d)
		}
	}
	return near
}

func (s *steeredQuery[O]) driveThrough(keys []rigid.Pose) drive {
	w := s.world()
	way := w.Way(keys)
	return drive{Path: s.price(s.departure, rigid.Configs(way, 3)), keys: keys, effort: w.Cost(way)}
}

func (s *steeredQuery[O]) polish(keys []rigid.Pose, aim maneuver.Aim, precision float64) drive {
	d := s.driveThrough(s.world().Polish(keys, aim, precision))
	d.fine = precision <= finePolish
	return d
}

// safest moves a route out of the shadows, as far as the safest guide is.
func (s *steeredQuery[O]) safest(d drive) drive {
	allowed := s.levelsOf(d.Path)
	for i, level := range s.levelsOf(s.guides.Paths[len(s.guides.Paths)-1]) {
		allowed[i] = min(allowed[i], level)
	}
	const price = 1e8 // the least shadow then outweighs any clearance
	return s.polish(d.keys, maneuver.Aim{Allowed: allowed, Price: price}, 3*finePolish)
}

// fit brings a route as near to the limit as it can, from either side.
func (s *steeredQuery[O]) fit(d drive) drive {
	const tries = 2
	limit := s.options.MaxRisk
	if s.approximate != nil {
		d = s.driveThrough(d.keys)
	}
	if d.Risk > limit {
		if d = s.eased(d); d.Risk > limit {
			return d
		}
	}
	best := drive{effort: math.Inf(1)}
	var allowed []int
	for try := range tries {
		before := allowed
		if allowed = s.shareOut(d, allowed, s.estimateOf(limit, d)); try > 0 && slices.Equal(allowed, before) {
			break
		}
		next := s.polish(d.keys, maneuver.Aim{Allowed: allowed}, finePolish)
		if next.Risk > s.options.MaxRisk { // by its price
			limit, allowed = 0.95*limit*s.options.MaxRisk/next.Risk, nil
			continue
		}
		gain := best.effort - next.effort
		if d = next; gain > 0 {
			best = d
		}
		if gain < 0.01 || d.Risk > 0.8*limit {
			break
		}
	}
	if best.keys == nil {
		return s.driveThrough(d.keys)
	}
	return best
}

// estimateOf returns the risk by the levels at which a path like another has a price. They differ where levels are estimates.
func (s *steeredQuery[O]) estimateOf(price float64, like drive) float64 {
	if s.approximate == nil || like.Risk <= price/10 { // a smaller risk says little of the estimates near the limit
		return price
	}
	return min(0.97*price*search.TotalRisk(like.estimates)/like.Risk, 1)
}

// eased moves a route out of the shadows, to well within the limit if it can.
func (s *steeredQuery[O]) eased(d drive) drive {
	limit := s.estimateOf(s.options.MaxRisk, d)
	unavoidable := min(s.riskOf(s.atEnds), limit)
	aim := maneuver.Aim{Allowed: s.shareOut(d, nil, (limit+unavoidable)/2), Price: 4 * s.steered.reach / max(limit, 1e-9), Trade: limit}
	return s.polish(d.keys, aim, 2*finePolish)
}

// shareOut returns levels whose risk is just within a limit. Each obstacle's share goes by the risk that a path takes from it
// now. One that the path has stayed above its level before, which may be nil, does not press on it and gets little more.
func (s *steeredQuery[O]) shareOut(d drive, before []int, limit float64) []int {
	taken := s.levelsOf(d.Path)
	allowed := slices.Clone(taken)
	if s.riskOf(taken) > limit {
		allowed = slices.Clone(s.atEnds)
	}
	way := s.world().Way(d.keys)
	hazards, pressure := make([]taut.Obstacle, len(taken)), make([]float64, len(taken))
	for i, o := range s.obstacles {
		hazards[i].Risks = s.edgeRisks[i].Risks
		extent := s.disc().Extent(o)
		for arc := range rigid.Arcs(way) {
			if !plane.Apart(&extent, arc.From.Point, arc.To.Point, 2*s.steered.reach) {
				pressure[i] = d.estimates[i] + limit/1000
			}
		}
		switch {
		case before == nil || pressure[i] == 0:
		case taken[i] < before[i]:
			pressure[i] /= 4
		default:
			pressure[i] += limit / 20
		}
	}
	taut.ShareOut(hazards, allowed, pressure, limit)
	return allowed
}
