// Package trip has what every part of the planner speaks of: the world, a path, a front with its proof, and the deadline.
package trip

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// World is a robot among obstacles, whatever their type is. It is immutable.
//
// Its functions are the robot's methods, with each still obstacle named by its index. One that the robot lacks is nil.
type World struct {
	*Robot
	Obstacles []Obstacle // that stand still
	Movers    []Mover
	// Moves says which of all the obstacles are the movers, in the order in which they were given.
	Moves []bool
	// SharedError says that the obstacles are not independent.
	SharedError bool
	// Core has the same obstacles, and the disc within a robot on wheels.
	Core *World

	// Extents holds the box outside which each obstacle does not touch the centre of a disc. It is nil for another robot.
	Extents *plane.Boxes

	// Levels sets the levels of the obstacles from first on, and Deepen only raises them. Every robot has both.
	Levels, Deepen func(a, b []float64, first int, levels []int)
	// Among returns a Levels for only some of the obstacles.
	Among func(obstacles []int32) func(a, b []float64, levels []int)
	// Edges gives the edges of the roadmap that touch an obstacle, and EdgeLevels the levels of other edges in the plane.
	Edges      func(obstacle int) (edges []int32, levels []uint16)
	EdgeLevels func(obstacle int, points []r2.Point, edges [][2]int32, levels []uint16)

	Bends   func(obstacle int, neighbours []int32) []roadmap.Bend
	Risk    func(obstacle int, waypoints [][]float64) float64
	Recedes func(obstacle int, from []float64) func(to []float64) bool
	// Imagine returns the Forecast of a mover that the world does not have, or nil if its obstacles are of another type.
	Imagine func(shadows.Obstacle) func(horizon float64) *shadows.Forecast
}

// Obstacle is one that stands still.
type Obstacle struct {
	ID string
	// Risks holds the risk of level 1, 2 and so on.
	Risks []float64
	// Bound returns a risk that holds for any path of a level. It is nil unless the Risks are only estimates.
	Bound func(level int) float64
	// Deviation is the greatest standard deviation of its place, or 0 if that is not known.
	Deviation float64
	// Source is nil unless it was compiled from a shadows.Obstacle.
	Source func() shadows.Obstacle
}

// Mover is an obstacle that moves.
type Mover struct {
	ID       string
	Forecast func(horizon float64) *shadows.Forecast
	// Source is as in Obstacle.
	Source func() shadows.Obstacle
}

// StillRisks returns a copy of the risks that a path takes from the still obstacles.
func (w *World) StillRisks(p Path) (still []float64) {
	for i, risk := range p.Risks {
		if p.Times == nil || !w.Moves[i] {
			still = append(still, risk)
		}
	}
	return still
}

// Kind turns an index into a path's Risks into one into the Movers, or into the Obstacles.
func (w *World) Kind(p Path, obstacle int) (index int, moves bool) {
	if p.Times == nil {
		return obstacle, false
	}
	for _, other := range w.Moves[:obstacle] {
		if other == w.Moves[obstacle] {
			index++
		}
	}
	return index, w.Moves[obstacle]
}

// Worst returns the obstacle that a path takes most risk from. There must be one.
func (w *World) Worst(p Path) (id string, risk float64, moves bool) {
	risk = slices.Max(p.Risks)
	index, moves := w.Kind(p, slices.Index(p.Risks, risk))
	if moves {
		return w.Movers[index].ID, risk, true
	}
	return w.Obstacles[index].ID, risk, false
}
