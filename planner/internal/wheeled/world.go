package wheeled

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

// surroundings is a query, with what its ends imply.
type surroundings struct {
	backend.Query
	wheels *trip.Wheels
	exits  []rigid.Pose
	// atEnds holds the level of each obstacle that no path avoids, since the body touches it at the start or the goal.
	atEnds []int
}

func surroundingsOf(q backend.Query) *surroundings {
	a := q.Account
	s := &surroundings{Query: q, wheels: a.Wheels, exits: escapes(a.Robot, q.Start), atEnds: make([]int, len(a.Obstacles))}
	if a.Departure != nil {
		s.exits = append(s.exits, rigid.PosesOf(a.Departure.Exits)...)
	}
	levels := make([]int, len(a.Obstacles))
	for _, end := range [][]float64{q.Start, q.Goal} {
		a.ChargeEdge(end, end, 0, levels)
		raise(s.atEnds, levels)
	}
	return s
}

func raise(levels, to []int) {
	for i, level := range to {
		levels[i] = max(levels[i], level)
	}
}

// world returns the trip and its surroundings, for use on one goroutine.
func (s *surroundings) world() *maneuver.World {
	connects, configs := s.MotionTest(), rigid.ConfigPair(3)
	w := &maneuver.World{
		Steering:  s.wheels.Steering,
		Reach:     s.wheels.Reach,
		Clearance: s.Clearance,
		Body:      s.wheels.Body,
		Walls:     s.Account.Disc.Walls(),
		Start:     rigid.PoseOf(s.Start),
		Goal:      rigid.PoseOf(s.Goal),
		Exits:     s.exits,
		Gap: func(from, to rigid.Pose, limit float64) float64 {
			a, b := configs(from, to)
			return s.wheels.Gap(a, b, limit)
		},
	}
	charged := make([]int, len(s.atEnds))
	w.Deepen = func(from, to rigid.Pose, levels []int) {
		a, b := configs(from, to)
		if s.Account.Departure == nil || from != w.Start {
			s.Account.DeepenNear(a, b, levels)
			return
		}
		s.Account.ChargeEdge(a, b, 0, charged)
		raise(levels, charged)
	}
	w.Connects = func(from, to rigid.Pose) bool {
		a, b := configs(from, to)
		return (to == w.Goal || s.Admits(b)) && connects(a, b)
	}
	for _, o := range s.Account.Obstacles {
		w.Risks = append(w.Risks, o.Risks)
	}
	return w
}

// levelsOf returns the levels that a path is charged, or that the body is at the ends.
func (s *surroundings) levelsOf(p trip.Path) []int {
	levels := slices.Clone(s.atEnds)
	for i, risk := range p.Estimates {
		levels[i] = max(levels[i], slices.Index(s.Account.Obstacles[i].Risks, risk)+1)
	}
	return levels
}

func (s *surroundings) riskOf(levels []int) float64 {
	risks := make([]float64, len(levels))
	for i, level := range levels {
		risks[i] = rung.Risk(s.Account.Obstacles[i].Risks, level)
	}
	return search.TotalRisk(risks)
}
