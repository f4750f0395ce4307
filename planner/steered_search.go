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

// steeredQuery is a query of a robot on wheels.
type steeredQuery[O Obstacle[O]] struct {
	*query[O]
	options Options
	exits   []rigid.Pose
	// atEnds holds the level of each obstacle that no path avoids, since the body touches it at the start or the goal.
	atEnds []int

	guides  Choice
	terrain func() (*maneuver.Terrain, error)
	graph   *maneuver.Graph
	routes  []search.Path // the graph's front, from safest to shortest
	result  Result
}

// The budgets of an exploration: for a better route, for one within the limit, and for any. A first answer matters most, so
// those two may overrun the time limit a little.
var (
	forBetter = maneuver.Budget{Most: 15_000}
	forLimit  = maneuver.Budget{Sure: 10_000, Most: 60_000}
	forAny    = maneuver.Budget{Sure: 20_000, Most: 1_000_000}
)

// searchSteered builds a roadmap of poses for the trip, searches it, and polishes its routes.
func (q *query[O]) searchSteered(ctx context.Context, o Options) (Result, error) {
	s := q.newSteeredQuery(o)
	if err := s.findGuides(ctx); err != nil {
		return Result{}, err
	}
	s.result = Result{Complete: !s.guides.CutShort, OutOfMemory: s.guides.OutOfMemory, Stats: s.guides.Stats, hints: s.guides.routes()}
	s.followGuides()

	searching, cancel := shareOfTime(ctx, 0.7)
	defer cancel()
	err := s.searchGraph(searching)
	if err == nil {
		err = s.exploreBetter(searching)
	}
	if err == nil && len(s.routes) == 0 {
		err = s.exploreAny(ctx)
	}
	if err != nil {
		return s.result, err
	}
	s.result.Paths = s.finish(ctx)
	numberWaypoints(s.result.Paths, q.Start, q.Goal, q.Goal+1)
	return s.result, nil
}

// followGuides begins the graph. The selected guide and the safest get poses of their own and wider ones. Three more get poses:
// the shortest, the one before the selected, and one halfway to the safest.
func (s *steeredQuery[O]) followGuides() {
	s.graph = maneuver.NewGraph(s.world)
	w, guides := s.world(), s.guides.Paths
	for _, i := range s.mainGuides() {
		guide := plane.Points(guides[i].Waypoints)
		s.graph.AddTwins(w.Stations(guide, maneuver.Chain{}), w.Stations(guide, maneuver.Chain{Wide: true, LinedUp: true}))
	}
	selected, safest := s.mainGuides()[0], len(guides)-1
	others := thinned(guides[:selected], 2)
	if selected+1 < safest {
		others = append(others, guides[(selected+safest)/2])
	}
	for _, guide := range others {
		s.graph.AddChain(w.Stations(plane.Points(guide.Waypoints), maneuver.Chain{LinedUp: true}))
	}
	if len(s.options.along) > 0 {
		s.graph.AddWay(rigid.Corners(rigid.PosesOf(s.options.along)))
	}
}

// mainGuides returns the index of the selected guide, if there is one, and that of the safest.
func (s *steeredQuery[O]) mainGuides() []int {
	safest := len(s.guides.Paths) - 1
	if s.guides.Selected < 0 || s.guides.Selected == safest {
		return []int{safest}
	}
	return []int{s.guides.Selected, safest}
}

func (s *steeredQuery[O]) searchGraph(ctx context.Context) error {
	if err := s.graph.Measure(); err != nil {
		return err
	}
	found, err := search.SolveRisk(ctx, s.graph.RiskProblem, s.options.forSearch())
	s.routes = found.Paths
	s.result.Complete = s.result.Complete && found.Complete
	s.result.OutOfMemory = s.result.OutOfMemory || found.OutOfMemory
	s.result.Generated += found.Generated
	s.result.Expanded += found.Expanded
	return err
}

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
	s.result.Complete = s.result.Complete && (len(aims) == 0 || ctx.Err() == nil)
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
	s.result.Complete = s.result.Complete && !gaveUp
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
