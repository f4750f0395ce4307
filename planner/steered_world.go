package planner

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/search"
)

func (q *query[O]) newSteeredQuery(o Options) *steeredQuery[O] {
	start, goal := q.config(q.Start), q.config(q.Goal)
	s := &steeredQuery[O]{query: q, options: o, exits: q.escapes(start), atEnds: make([]int, len(q.obstacles))}
	if q.departure != nil {
		s.exits = append(s.exits, rigid.PosesOf(q.departure.exits)...)
	}
	for _, end := range [][]float64{start, goal} {
		q.charge(q.departure, end, end, 0, q.levels)
		for i, level := range q.levels {
			s.atEnds[i] = max(s.atEnds[i], level)
		}
	}
	s.terrain = sync.OnceValues(s.newTerrain)
	return s
}

// world returns the trip and its surroundings, for use on one goroutine.
func (s *steeredQuery[O]) world() *maneuver.World {
	connects, within, configs := s.motionTest(), s.options.Within, configPair(3)
	w := &maneuver.World{
		Steering:  s.steered.steering,
		Reach:     s.steered.reach,
		Clearance: s.options.Clearance,
		Body:      s.steered.body,
		Walls:     s.disc().Walls(),
		Start:     rigid.PoseOf(s.config(s.Start)),
		Goal:      rigid.PoseOf(s.config(s.Goal)),
		Exits:     s.exits,
		Gap: func(from, to rigid.Pose, limit float64) float64 {
			a, b := configs(from, to)
			return s.steered.Gap(a, b, limit)
		},
	}
	charged := make([]int, len(s.obstacles))
	w.Deepen = func(from, to rigid.Pose, levels []int) {
		a, b := configs(from, to)
		if s.departure == nil || from != w.Start {
			s.steered.Deepen(a, b, s.obstacles, levels)
			return
		}
		s.charge(s.departure, a, b, 0, charged)
		for i, level := range charged {
			levels[i] = max(levels[i], level)
		}
	}
	w.Connects = func(from, to rigid.Pose) bool {
		a, b := configs(from, to)
		return (within == nil || to == w.Goal || within(b)) && connects(a, b)
	}
	for _, o := range s.edgeRisks {
		w.Risks = append(w.Risks, o.Risks)
	}
	return w
}

// configPair returns a function that writes two poses as configurations, in the same memory each time.
func configPair(dim int) func(from, to rigid.Pose) (a, b []float64) {
	values := make([]float64, 6)
	return func(from, to rigid.Pose) (a, b []float64) {
		values[0], values[1], values[2] = from.X, from.Y, from.Yaw
		values[3], values[4], values[5] = to.X, to.Y, to.Yaw
		return values[:dim], values[3 : 3+dim]
	}
}

// coreEnd returns where the disc within the body begins or ends its trip. If it does not fit there, as off the edge of a map,
// that is the nearest place along the body at which it does.
func (s *steeredQuery[O]) coreEnd(end int) []float64 {
	at := rigid.PoseOf(s.config(end))
	poses := []rigid.Pose{at}
	if end == s.Start {
		poses = append(poses, s.exits...)
	}
	for _, length := range []float64{0.5, -0.5, 1, -1, 2, -2} {
		poses = append(poses, at.Drive(length*s.steered.reach, 0))
	}
	fits := slices.IndexFunc(poses, func(p rigid.Pose) bool { return s.core.robot.Check(s.steered.coreAt(p)) == nil })
	return s.steered.coreAt(poses[max(fits, 0)])
}

// guideEpsRisk is the least ε on the risk of the guides. Only a few are taken, and the body's own risks differ anyway.
const guideEpsRisk = 2

// coreOptions returns the query's options for the disc within the body.
func (s *steeredQuery[O]) coreOptions() Options {
	// A guide leaves room for the rest of the body, and for its ends to swing out.
	leastRoom := s.steered.reach / 10
	o := s.options
	o.Clearance = min(max(o.Clearance, leastRoom)+s.steered.body.Y.Length()/2-s.disc().Radius(), limits.Clearance)
	o.Shortcut, o.departure = true, nil
	o.EpsRisk, o.EpsLength = max(o.EpsRisk, guideEpsRisk), 2*o.EpsLength
	if len(o.along) > 0 {
		o.along = s.discRoute(rigid.Configs(rigid.Corners(rigid.PosesOf(o.along)), 3))
	}
	if within := o.Within; within != nil {
		o.Within = func(q []float64) bool { return within([]float64{q[0], q[1], 0}) }
	}
	return o
}

// findGuides plans for the disc within the body. Where that has no path, neither has the robot.
func (s *steeredQuery[O]) findGuides(ctx context.Context) (err error) {
	ctx, cancel := shareOfTime(ctx, 0.3)
	defer cancel()
	r := Request{Start: s.coreEnd(s.Start), Goal: s.coreEnd(s.Goal), Options: s.coreOptions(), LeaveShadows: s.departure != nil}
	s.guides, err = s.core.choose(ctx, r)
	return err
}

// levelsOf returns the levels that a path is charged, or that the body is at the ends.
func (s *steeredQuery[O]) levelsOf(p Path) []int {
	levels := slices.Clone(s.atEnds)
	for i, risk := range p.estimates {
		levels[i] = max(levels[i], slices.Index(s.edgeRisks[i].Risks, risk)+1)
	}
	return levels
}

func (s *steeredQuery[O]) riskOf(levels []int) float64 {
	risks := make([]float64, len(levels))
	for i, level := range levels {
		risks[i] = rung.Risk(s.edgeRisks[i].Risks, level)
	}
	return search.TotalRisk(risks)
}

// newTerrain returns all of the disc's roadmap, with the ends of the trip.
func (s *steeredQuery[O]) newTerrain() (*maneuver.Terrain, error) {
	a, err := s.core.roadmap.Attach(s.coreEnd(s.Start), s.coreEnd(s.Goal))
	if err != nil {
		return nil, err
	}
	o := s.coreOptions()
	q := s.core.newQuery(a, o)
	q.joinInPlane()
	whole, err := q.cut(math.Inf(1), o.Within)
	if err != nil {
		return nil, err
	}
	walls, radius := s.disc().Walls(), s.disc().Radius()/2
	t := &maneuver.Terrain{RiskProblem: whole.RiskProblem, Points: plane.Points(q.waypoints(whole.vertices)), Centre: s.steered.CoreCentre()}
	t.Index = plane.NewIndex(t.Points)
	t.Sees = func(a, b r2.Point) bool { return walls == nil || walls.Clear(a, b, radius) }
	return t, nil
}
