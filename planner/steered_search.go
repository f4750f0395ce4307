package planner

import (
	"context"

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

// searchSteered builds a roadmap of poses for the trip, searches it, and polishes its routes.
func (q *query[O]) searchSteered(ctx context.Context, o Options) (Result, error) {
	s := q.newSteeredQuery(o)
	if err := s.findGuides(ctx); err != nil {
		return Result{}, err
	}
	s.result = provedResult(o)
	s.result.proveNothingUnless(!s.guides.CutShort)
	s.result.OutOfMemory = s.guides.OutOfMemory
	s.result.Stats = s.guides.Stats
	s.result.hints = s.guides.routes()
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
	s.result.restOn(found)
	return err
}
