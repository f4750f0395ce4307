package wheeled

import (
	"context"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/choice"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// findGuides plans for the disc within the body. Where that has no path, neither has the robot.
func (s *searcher) findGuides(ctx context.Context) (err error) {
	ctx, cancel := trip.DiscGuides.Of(ctx)
	defer cancel()
	r := choice.Request{Query: s.coreQuery(), LeaveShadows: s.Account.Departure != nil}
	s.guides, err = choice.Choose(ctx, choice.Planner{Still: s.core}, r)
	return err
}

// guideEpsRisk is the least ε on the risk of the guides. Only a few are taken, and the body's own risks differ anyway.
const guideEpsRisk = 2

// coreQuery returns the query for the disc within the body.
func (s *searcher) coreQuery() backend.Query {
	q := s.Query
	q.Account, q.Conditions, q.Region, q.Shortcut = s.Account.OfCore(), nil, nil, true
	q.Start, q.Goal = s.coreEnd(s.Start, s.exits), s.coreEnd(s.Goal, nil)
	q.EpsRisk, q.EpsLength = max(q.EpsRisk, guideEpsRisk), 2*q.EpsLength
	// A guide leaves room for the rest of the body, and for its ends to swing out.
	leastRoom := s.wheels.Reach / 10
	q.Clearance = min(max(q.Clearance, leastRoom)+s.wheels.Body.Y.Length()/2-s.Account.Disc.Radius(), limits.Clearance)
	if len(q.Along) > 0 {
		q.Along = s.Account.DiscRoute(rigid.Configs(rigid.Corners(rigid.PosesOf(q.Along)), 3))
	}
	if s.Confined() {
		q.Corridor, q.Within = nil, func(at []float64) bool { return s.Admits([]float64{at[0], at[1], 0}) }
	}
	return q
}

// coreEnd returns where the disc within the body begins or ends its trip. If it does not fit there, as off the edge of a map,
// that is the first exit at which it does, or else the nearest place along the body.
func (s *searcher) coreEnd(end []float64, exits []rigid.Pose) []float64 {
	at := rigid.PoseOf(end)
	poses := slices.Concat([]rigid.Pose{at}, exits)
	for _, length := range []float64{0.5, -0.5, 1, -1, 2, -2} {
		poses = append(poses, at.Drive(length*s.wheels.Reach, 0))
	}
	fits := slices.IndexFunc(poses, func(p rigid.Pose) bool { return s.Account.Disc.Check(s.wheels.CoreAt(p)) == nil })
	return s.wheels.CoreAt(poses[max(fits, 0)])
}

// mainGuides returns the index of the selected guide, if there is one, and that of the safest.
func (s *searcher) mainGuides() []int {
	safest := len(s.guides.Paths) - 1
	if s.guides.Selected < 0 || s.guides.Selected == safest {
		return []int{safest}
	}
	return []int{s.guides.Selected, safest}
}

// terrain returns the disc's roadmap round the trip, with room for a manoeuvre beyond the safest guide. It builds that once.
func (s *searcher) terrain(ctx context.Context) (*maneuver.Terrain, error) {
	if s.built != nil {
		return s.built, nil
	}
	problem, points, err := s.core.Around(ctx, s.coreQuery(), 1.2*s.guides.Safest().Length+4*max(s.wheels.Reach, s.wheels.Radius))
	if err != nil {
		return nil, err
	}
	walls, radius := s.Account.Disc.Walls(), s.Account.Disc.Radius()/2
	t := &maneuver.Terrain{RiskProblem: problem, Points: points, Index: plane.NewIndex(points), Centre: s.wheels.CoreCentre}
	t.Sees = func(a, b r2.Point) bool { return walls == nil || walls.Clear(a, b, radius) }
	s.built = t
	return t, nil
}
