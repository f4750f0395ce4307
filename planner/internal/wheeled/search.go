package wheeled

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/prm"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

// searcher is a query on its way to a front.
type searcher struct {
	*surroundings
	core   *prm.Planar
	guides trip.Front
	built  *maneuver.Terrain // see terrain
	graph  *maneuver.Graph
	front  trip.Front // the graph's
}

// search builds a roadmap of poses for the trip, and returns its front.
func (s *searcher) search(ctx context.Context, _ func([]trip.Path)) (trip.Front, error) {
	if err := s.findGuides(ctx); err != nil {
		return trip.NoFront(s.guides.Proof), err
	}
	s.front = trip.Front{Proof: s.guides.AsGuide(), Hints: s.guides.Routes()}
	arrival := s.settleGoal()
	if slices.Equal(s.Goal, s.Start) {
		s.front.Paths = []trip.Path{{Waypoints: [][]float64{s.Start}}}
		return s.front, nil
	}
	s.followGuides()
	if arrival != nil {
		s.graph.AddWay(arrival)
	}

	searching, cancel := trip.PoseSearch.Of(ctx)
	defer cancel()
	err := s.searchGraph(searching)
	if err == nil {
		err = s.exploreBetter(searching)
	}
	if err == nil && len(s.front.Paths) == 0 {
		err = s.exploreAny(ctx)
	}
	return s.front, err
}

// settleGoal moves the goal to the pose of its region that the main guide leads to best. It then returns the keys of a way there.
func (s *searcher) settleGoal() (way []rigid.Pose) {
	if s.Region == nil {
		return nil
	}
	w := s.world()
	keys := w.Arrive(s.Region, plane.Points(s.guides.Paths[s.mainGuides()[0]].Waypoints))
	if keys == nil {
		return nil
	}
	s.Goal = keys[1].Config(3)
	s.surroundings = surroundingsOf(s.Query)
	return slices.Compact(append([]rigid.Pose{w.Start}, keys...))
}

// followGuides begins the graph. The selected guide and the safest get poses of their own and wider ones. Three more get poses:
// the shortest, the one before the selected, and one halfway to the safest.
func (s *searcher) followGuides() {
	s.graph = maneuver.NewGraph(s.world)
	w, guides := s.world(), s.guides.Paths
	for _, i := range s.mainGuides() {
		guide := plane.Points(guides[i].Waypoints)
		s.graph.AddTwins(w.Stations(guide, maneuver.Chain{}), w.Stations(guide, maneuver.Chain{Wide: true, LinedUp: true}))
	}
	selected, safest := s.mainGuides()[0], len(guides)-1
	others := trip.Thinned(guides[:selected], 2)
	if selected+1 < safest {
		others = append(others, guides[(selected+safest)/2])
	}
	for _, guide := range others {
		s.graph.AddChain(w.Stations(plane.Points(guide.Waypoints), maneuver.Chain{LinedUp: true}))
	}
	if len(s.Along) > 0 {
		s.graph.AddWay(rigid.Corners(rigid.PosesOf(s.Along)))
	}
}

// searchGraph measures the graph's new edges, and replaces the front. If it is cut off, the front stays.
func (s *searcher) searchGraph(ctx context.Context) error {
	if err := s.graph.Measure(trip.Cutoff(ctx)); trip.Cutoff(ctx).Err() != nil {
		s.front.Withdraw(trip.OutOfTime)
		return nil
	} else if err != nil {
		return err
	}
	found, err := search.SolveRisk(ctx, s.graph.RiskProblem, s.SearchOptions())
	s.front.RestOn(trip.ProofOf(found))
	s.front.Paths = nil
	w := s.world()
	for _, p := range slices.Backward(found.Paths) {
		keys, risks := s.graph.Poses(p.Vertices), p.Hidden[:len(s.atEnds)]
		way := w.Way(keys)
		s.front.Paths = append(s.front.Paths, trip.Path{
			Risk: p.Costs[0], Risks: risks, Estimates: risks, Effort: p.Costs[1], Length: rigid.Length(way),
			Waypoints: rigid.Configs(way, 3), Route: p.Vertices, Shape: shape{keys: keys},
		})
	}
	return err
}
