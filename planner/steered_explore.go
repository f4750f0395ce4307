package planner

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/search"
)

// The budgets of an exploration: for a better route, for one within the limit, and for any. A first answer matters most, so
// the last two may overrun the time limit a little.
var (
	forBetter = maneuver.Budget{Most: 15_000}
	forLimit  = maneuver.Budget{Sure: 10_000, Most: 60_000}
	forAny    = maneuver.Budget{Sure: 20_000, Most: 1_000_000}
)

// exploreBetter looks for other ways where the graph has none that is about as good as the selected guide, or the safest.
func (s *steeredQuery[O]) exploreBetter(ctx context.Context) error {
	var aims []maneuver.Aim
	for k, i := range s.mainGuides() {
		if detour := [2]float64{1.06, 1.25}[k]; !s.matches(s.guides.Paths[i], detour) { // the first is the one that matters
			aims = append(aims, s.aimAt(s.guides.Paths[i]))
		}
	}
	budget := forBetter
	if s.guides.Selected >= 0 && (len(s.routes) == 0 || s.routes[0].Costs[0] > s.options.MaxRisk) {
		budget = forLimit
	}
	_, err := s.explore(ctx, aims, budget)
	s.result.proveNothingUnless(len(aims) == 0 || ctx.Err() == nil)
	return err
}

// matches reports whether a route takes at most so many times the effort of a guide, at a risk that polishing can bring down to the guide's.
func (s *steeredQuery[O]) matches(guide Path, detour float64) bool {
	w := s.world()
	effort := detour*w.LeastEffort(plane.Points(guide.Waypoints)) + s.steered.reach
	risk := 3*s.riskOf(s.levelsOf(guide)) + s.options.MaxRisk/10
	return slices.ContainsFunc(s.routes, func(r search.Path) bool {
		return r.Costs[0] <= risk && w.EffortOf(w.Way(s.graph.Poses(r.Vertices))) <= effort
	})
}

// aimAt returns the aim of a way as safe as a guide. Doubling its risk is worth a tenth of its length, and two bodies more.
func (s *steeredQuery[O]) aimAt(guide Path) maneuver.Aim {
	levels := s.levelsOf(guide)
	risk := max(s.riskOf(levels), s.options.MaxRisk/10, 1e-6)
	return maneuver.Aim{Allowed: levels, Price: (guide.Length/10 + 4*s.steered.reach) / risk}
}

// exploreAny looks for a way at any risk.
func (s *steeredQuery[O]) exploreAny(ctx context.Context) error {
	aim := maneuver.Aim{Allowed: make([]int, len(s.obstacles))}
	for i, o := range s.edgeRisks {
		aim.Allowed[i], _ = slices.BinarySearch(o.Risks, 1)
	}
	gaveUp, err := s.explore(ctx, []maneuver.Aim{aim}, forAny)
	s.result.proveNothingUnless(!gaveUp)
	switch {
	case err != nil || len(s.routes) > 0:
		return err
	case !gaveUp:
		return ErrNoPath
	case ctx.Err() != nil:
		return fmt.Errorf("%w, as far as the search went: %w", ErrNoPath, ctx.Err())
	}
	s.result.OutOfMemory = true
	return fmt.Errorf("%w, as far as the search went: it stopped at its limit of memory", ErrNoPath)
}

// explore adds a way for each aim to the graph, if it finds one, and searches the graph again.
func (s *steeredQuery[O]) explore(ctx context.Context, aims []maneuver.Aim, budget maneuver.Budget) (gaveUp bool, err error) {
	if len(aims) == 0 {
		return false, nil
	}
	terrain, err := s.terrain()
	if err != nil {
		return false, err
	}
	if len(s.options.along)+len(s.options.barred) > 0 { // there is a path already, and this one would only be nicer
		budget = forBetter
	}
	budget.Most = min(budget.Most, cmp.Or(s.options.MaxMemory, search.DefaultMaxMemory)/maneuver.BytesPerPose/len(aims))
	ways, stopped := make([][]rigid.Pose, len(aims)), make([]bool, len(aims))
	_ = parallel.For(context.Background(), len(aims), func(i int) { // Background never ends.
		ways[i], stopped[i] = s.world().Explore(ctx, terrain, aims[i], budget)
	})
	for _, way := range ways {
		if way != nil {
			s.graph.AddWay(way)
		}
	}
	return slices.Contains(stopped, true), s.searchGraph(ctx)
}
