// Package spacetime states the way past moving obstacles as a search.RiskProblem, whose length is time.
//
// It starts from guides, which are paths among the still obstacles. Up to the horizon, a vertex is a place and a time
// (layers.go). The places are a lattice round the start (places.go), and stations along each guide (rails.go). From the
// last of those times the robot joins a guide, and follows it to the goal (tails.go). graph.go joins the two parts, and
// movers.go gives each edge its levels. tighten.go takes the lattice's grain out of a path. docs/people.md has the method.
package spacetime

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/account"
)

// World is what a path moves among. Its functions are called by one goroutine at a time.
type World struct {
	// Vehicle's acceleration limits the first moves, as far as the lattice resolves it.
	motion.Vehicle
	// Horizon is in seconds. Charged, if above 0, is how many metres are charged for the obstacles that stand still.
	Horizon, Charged float64
	// Guides all have the same start and the same goal.
	Guides []Guide

	// Admits reports whether the robot may be at a point off the guides. If it is nil, the robot keeps to them.
	Admits func(p r2.Point) bool
	// Connects reports whether a motion is clear of the walls, and NearWall whether it comes within the
	// clearance of one. A motion that is not clear is near one. They are asked only about motions off the guides.
	Connects, NearWall func(a, b r2.Point) bool

	// Still holds the levels of each still obstacle, and Charge sets those that a motion is charged for.
	Still  []Ladder
	Charge func(a, b rigid.Pose, levels []int)
	Movers []Mover
}

// Ladder is the levels of an obstacle.
type Ladder struct {
	Risks []float64
	// Faint is how many of them are too small to steer by.
	Faint int
}

// NewLadder returns a ladder in which the risks up to a floor are faint.
func NewLadder(risks []float64, floor float64) Ladder {
	l := Ladder{Risks: risks}
	for l.Faint < len(risks) && risks[l.Faint] <= floor {
		l.Faint++
	}
	return l
}

// isFaint reports whether all levels are.
func (l Ladder) isFaint() bool { return l.Faint == len(l.Risks) }

// isWall reports whether a level has risk 1.
func (l Ladder) isWall(level int) bool { return level > 0 && l.Risks[level-1] == 1 }

// steering returns the risks that the search goes by. None is 1, since a robot that cannot avoid an obstacle
// still needs a path.
func (l Ladder) steering() []float64 {
	risks := slices.Clone(l.Risks[l.Faint:])
	if last := len(l.Risks); len(risks) > 0 && l.isWall(last) {
		risks[len(risks)-1] = (max(l.risk(last-1), 0.99) + 1) / 2
	}
	return risks
}

func (l Ladder) risk(level int) float64 { return rung.Risk(l.Risks, level) }

// Mover is a moving obstacle.
type Mover struct {
	account.Forecast
	Ladder Ladder
}

// MeetingTime returns when a path is deepest in the mover's shadows, to an eighth of the horizon.
func (m *Mover) MeetingTime(p motion.Trajectory) float64 {
	const parts = 8
	meeting, deepest := m.Horizon(), 0
	for i := 1.0; i <= parts; i++ {
		until := m.Horizon() * i / parts
		if level := m.Level(p.Until(until)); level > deepest {
			meeting, deepest = until, level
		}
	}
	return meeting
}

// MeetsMover reports whether a path touches a shadow of a moving obstacle that is not faint.
func (w *World) MeetsMover(p motion.Trajectory) bool {
	return slices.ContainsFunc(w.Movers, func(m Mover) bool { return m.Level(p) > m.Ladder.Faint })
}
