package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
	"github.com/shadowplan/shadowplan/search"
)

// drive is a path of a robot on wheels, with the poses that its curves run through.
type drive struct {
	Path
	keys   []rigid.Pose
	effort float64 // with a little for its cramp
}

// How closely, in metres, the paths to select from are polished, and the others.
const (
	finePolish  = 0.004
	roughPolish = 0.03
)

// finish turns the graph's routes into a front of paths.
func (s *steeredQuery[O]) finish(ctx context.Context) []Path {
	var drives []drive
	for _, route := range slices.Backward(s.routes) {
		drives = append(drives, drive{keys: s.graph.Poses(route.Vertices), Path: Path{Risk: route.Costs[0], estimates: route.Hidden[:len(s.obstacles)]}})
	}
	if !s.options.Shortcut {
		for i, d := range drives {
			drives[i] = s.driveThrough(d.keys)
		}
		return s.frontOf(drives, drives)
	}

	// The paths to select from come first, since there is always time for them.
	tasks := []func() drive{func() drive { return s.safest(drives[len(drives)-1]) }}
	for _, d := range s.nearLimit(drives) {
		tasks = append(tasks, func() drive { return s.fit(d) })
	}
	always := len(tasks)
	for _, d := range drives {
		tasks = append(tasks, func() drive { return s.polish(d.keys, s.levelsOf(d.Path), roughPolish) })
	}
	done := make([]drive, len(tasks))
	_ = parallel.For(context.Background(), len(tasks), func(i int) { // Background never ends.
		if i < always || ctx.Err() == nil {
			done[i] = tasks[i]()
		}
	})
	finished := slices.DeleteFunc(done, func(d drive) bool { return d.keys == nil })
	s.result.Complete = s.result.Complete && len(finished) == len(tasks)
	return s.frontOf(finished, finished[:always])
}

// frontOf returns the paths that no other dominates. The one to select is the candidate of least effort within the limit. So
// a path within the limit that is shorter is left out: it is so by reversing, or by giving up clearance.
func (s *steeredQuery[O]) frontOf(drives, candidates []drive) []Path {
	limit := s.options.MaxRisk
	within := func(all []drive) []drive {
		return slices.DeleteFunc(slices.Clone(all), func(d drive) bool { return d.Risk > limit })
	}
	if candidates = within(candidates); len(candidates) == 0 {
		candidates = within(drives)
	}
	shortest := 0.0
	if len(candidates) > 0 {
		// Of two that take about the same effort, the shorter is better.
		best := slices.MinFunc(candidates, func(a, b drive) int { return cmp.Compare(a.effort, b.effort) })
		shortest = best.Length
		for _, d := range candidates {
			if d.Risk <= best.Risk && d.effort <= 1.05*best.effort {
				shortest = min(shortest, d.Length)
			}
		}
	}
	var paths []Path
	for _, d := range drives {
		if d.Risk > limit || d.Length >= shortest {
			paths = append(paths, d.Path)
		}
	}
	return paretoFront(paths)
}

// nearLimit returns the shortest route within the limit, and the next shorter ones if they are not far over it.
func (s *steeredQuery[O]) nearLimit(drives []drive) (near []drive) {
	const over, furthest = 2, 10
	within := slices.IndexFunc(drives, func(d drive) bool { return d.Risk <= s.options.MaxRisk })
	if within < 0 {
		within = len(drives)
	}
	for _, d := range drives[max(within-over, 0):min(within+1, len(drives))] {
		if d.Risk <= furthest*s.options.MaxRisk {
			near = append(near, d)
		}
	}
	return near
}

func (s *steeredQuery[O]) driveThrough(keys []rigid.Pose) drive {
	w := s.world()
	way := w.Way(keys)
	return drive{s.price(s.departure, rigid.Configs(way, 3)), keys, w.Cost(way)}
}

func (s *steeredQuery[O]) polish(keys []rigid.Pose, allowed []int, precision float64) drive {
	return s.driveThrough(s.world().Polish(keys, allowed, precision))
}

// safest moves a route out of the shadows, as far as the safest guide is.
func (s *steeredQuery[O]) safest(d drive) drive {
	allowed := s.levelsOf(d.Path)
	for i, level := range s.levelsOf(s.guides.Paths[len(s.guides.Paths)-1]) {
		allowed[i] = min(allowed[i], level)
	}
	return s.polish(d.keys, allowed, 2*finePolish)
}

// fit brings a route as near to the limit as it can, from either side. It returns its best try within the limit, or else its last.
func (s *steeredQuery[O]) fit(d drive) drive {
	const tries = 3
	limit, best := s.options.MaxRisk, drive{effort: math.Inf(1)}
	var allowed []int
	for try := range tries {
		// Where levels are estimates, their limit is scaled by how far off they are on this path.
		scale := 1.0
		if s.approximate != nil && d.Risk > limit/10 {
			scale = 0.97 * search.TotalRisk(d.estimates) / d.Risk
		}
		before := allowed
		if allowed = s.shareOut(d, allowed, min(limit*scale, 1)); slices.Equal(allowed, before) && try > 0 {
			break
		}
		d = s.polish(d.keys, allowed, finePolish)
		if d.Risk > limit {
			continue
		}
		gain := best.effort - d.effort
		if gain > 0 {
			best = d
		}
		if gain < 0.01 || d.Risk > 0.8*limit {
			break
		}
	}
	if best.keys == nil {
		return d
	}
	return best
}

// shareOut returns levels whose risk is just within a limit. Each obstacle's share goes by the risk that a path takes from it
// now. One that the path has stayed above its level before, which may be nil, does not press on it and gets little more.
func (s *steeredQuery[O]) shareOut(d drive, before []int, limit float64) []int {
	taken := s.levelsOf(d.Path)
	allowed := slices.Clone(taken)
	if s.riskOf(taken) > limit {
		allowed = s.unyielding(taken, before, limit)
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

// unyielding returns the levels that a path cannot come out of: those at its ends, and those that it has kept though less was
// allowed before. If these are over the limit by themselves, it returns only the first.
func (s *steeredQuery[O]) unyielding(taken, before []int, limit float64) []int {
	levels := slices.Clone(s.atEnds)
	for i, allowed := range before {
		if taken[i] > allowed {
			levels[i] = taken[i]
		}
	}
	if s.riskOf(levels) > limit {
		return slices.Clone(s.atEnds)
	}
	return levels
}
