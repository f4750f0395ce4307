package wheeled

import (
	"cmp"
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

// So many poses an exploration may keep: for a better route, for one within the limit, and for any. For a first answer
// it keeps promisedPoses, even if time is up.
const (
	posesForBetter = 15_000
	posesForLimit  = 60_000
	posesForAny    = 1_000_000
	promisedPoses  = 20_000
)

// exploreBetter looks for other ways where the graph has none that is about as good as the selected guide, or the safest.
func (s *searcher) exploreBetter(ctx context.Context) (err error) {
	var aims []maneuver.Aim
	for k, i := range s.mainGuides() {
		if detour := [2]float64{1.06, 1.25}[k]; !s.matches(s.guides.Paths[i], detour) { // the first is the one that matters
			aims = append(aims, s.aimAt(s.guides.Paths[i]))
		}
	}
	if len(aims) == 0 {
		return nil
	}
	budget := maneuver.Budget{Most: posesForBetter}
	if s.guides.Selected >= 0 && (len(s.front.Paths) == 0 || s.front.Safest().Risk > s.Limit) {
		budget.Most = posesForLimit
	}
	if len(s.front.Paths) > 0 {
		ctx = trip.Optional(ctx)
	}
	hasTime := ctx.Err() == nil && trip.MayBegin(ctx) == nil
	if hasTime {
		_, err = s.explore(ctx, aims, budget)
	}
	if !hasTime || ctx.Err() != nil {
		s.front.Withdraw(trip.OutOfTime)
	}
	return err
}

// matches reports whether a route takes at most so many times the effort of a guide, at a risk that polishing can bring down to the guide's.
func (s *searcher) matches(guide trip.Path, detour float64) bool {
	w := s.world()
	effort := detour*w.LeastEffort(plane.Points(guide.Waypoints)) + s.wheels.Reach
	risk := 3*s.riskOf(s.levelsOf(guide)) + s.Limit/10
	return slices.ContainsFunc(s.front.Paths, func(route trip.Path) bool {
		return route.Risk <= risk && w.EffortOf(rigid.PosesOf(route.Waypoints)) <= effort
	})
}

// aimAt returns the aim of a way as safe as a guide. Doubling its risk is worth a tenth of its length, and two bodies more.
func (s *searcher) aimAt(guide trip.Path) maneuver.Aim {
	levels := s.levelsOf(guide)
	risk := max(s.riskOf(levels), s.Limit/10, 1e-6)
	return maneuver.Aim{Allowed: levels, Price: (guide.Length/10 + 4*s.wheels.Reach) / risk}
}

// exploreAny looks for a way at any risk.
func (s *searcher) exploreAny(ctx context.Context) (err error) {
	aim := maneuver.Aim{Allowed: make([]int, len(s.atEnds))}
	for i, o := range s.Account.Obstacles {
		aim.Allowed[i], _ = slices.BinarySearch(o.Risks, 1)
	}
	budget, gaveUp := maneuver.Budget{Most: posesForAny}, true
	if trip.Promised(ctx) {
		budget.Sure = promisedPoses
	}
	if trip.Promised(ctx) || ctx.Err() == nil {
		gaveUp, err = s.explore(ctx, []maneuver.Aim{aim}, budget)
	}
	if err != nil || !gaveUp {
		return err
	}
	ended := cmp.Or(ctx.Err(), trip.MayBegin(ctx))
	if ended != nil {
		s.front.Withdraw(trip.OutOfTime)
	} else {
		s.front.Withdraw(trip.OutOfMemory)
	}
	stations := s.world().Stations(plane.Points(s.guides.Paths[0].Waypoints), maneuver.Chain{LinedUp: true})
	return &trip.GaveUp{Ended: ended, Way: slices.Concat([][]float64{s.Start}, rigid.Configs(stations, 3), [][]float64{s.Goal})}
}

// explore adds a way for each aim to the graph, if it finds one, and searches the graph again.
func (s *searcher) explore(ctx context.Context, aims []maneuver.Aim, budget maneuver.Budget) (gaveUp bool, err error) {
	built := trip.TimeToFirstPath(ctx) // the distances on it take about as long again
	terrain, err := s.terrain(trip.Cutoff(ctx))
	if built(); trip.MayBegin(ctx) != nil {
		s.front.Withdraw(trip.OutOfTime)
		return true, nil
	} else if err != nil {
		return false, err
	}
	if s.IsRival() { // there is a path already, and this one would only be nicer
		budget.Most = posesForBetter
	}
	budget.Most = min(budget.Most, cmp.Or(s.MaxMemory, search.DefaultMaxMemory)/maneuver.BytesPerPose/len(aims))
	ways, stopped := make([][]rigid.Pose, len(aims)), make([]bool, len(aims))
	_ = parallel.For(context.Background(), len(aims), func(i int) { // Background never ends.
		ways[i], stopped[i] = s.world().Explore(ctx, terrain, aims[i], budget)
	})
	ways = slices.DeleteFunc(ways, func(way []rigid.Pose) bool { return way == nil })
	for _, way := range ways {
		s.graph.AddWay(way)
	}
	if len(ways) > 0 {
		err = s.searchGraph(ctx)
	}
	return slices.Contains(stopped, true), err
}
