// Package maneuver plans the poses of a wheeled robot that is not round. docs/internals/methods.md has the method.
//
// Paths of a disc within the body are its guides. Poses along each guide form a chain (stations.go and doors.go), and curves between the
// poses of the chains form the graph that is searched (graph.go). Where the body cannot follow a guide, a search over short
// moves finds another chain (explore.go, tree.go and terrain.go). A route on the graph is then shortened and moved clear of the
// walls (polish.go, nudge.go and clearance.go). Among moving obstacles, the robot also gets ways round them (swerve.go). A goal that is a region
// becomes one pose before all that (arrive.go).
package maneuver

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/internal/steer"
	"github.com/shadowplan/shadowplan/roadmap"
)

// World is a trip, and what the robot must keep out of. It is for one goroutine.
type World struct {
	steer.Steering
	// Reach is the distance from the robot's origin to its furthest corner.
	Reach, Clearance float64
	// Body is a box round the robot, about its origin.
	Body        r2.Rect
	Walls       *roadmap.Grid // may be nil
	Start, Goal rigid.Pose
	// Exits are poses that lead out of the walls or the shadows at the start. One arc leads to each.
	Exits []rigid.Pose

	// Connects reports whether the robot may drive the arc between two poses.
	Connects func(a, b rigid.Pose) bool
	// Gap is as in planner.Steered.
	Gap func(a, b rigid.Pose, limit float64) float64
	// Deepen raises the level of each obstacle to that on an arc, and Risks holds the risks of each obstacle's levels.
	Deepen func(a, b rigid.Pose, levels []int)
	Risks  [][]float64
	// Stopped reports whether time is up, which ends Polish at once. Nothing else needs it.
	Stopped func() bool
}

// NewSteering returns the steering of a robot that reaches so far from its origin. A metre backwards counts as two.
func NewSteering(radius float64, forwardOnly bool, reach float64) steer.Steering {
	s := steer.Steering{Radius: radius, ForwardOnly: forwardOnly, Reversing: 1, Cusp: reach / 2}
	if radius == 0 {
		s.Turning = 0.15 * reach
	}
	return s
}

// connectsAll reports whether the robot may drive each arc of a way.
func (w *World) connectsAll(way []rigid.Pose) bool {
	for i, to := range way[1:] {
		if !w.Connects(way[i], to) {
			return false
		}
	}
	return true
}

// isOpen reports whether the robot may drive a way, and meets no shadow of risk 1 on it.
func (w *World) isOpen(way []rigid.Pose) bool {
	if !w.connectsAll(way) {
		return false
	}
	levels := make([]int, len(w.Risks))
	w.levelsOn(way, nil, levels)
	return !w.isWall(levels)
}

// levelsOn sets the deepest level of each obstacle on a way, or a floor if that is deeper. The floor may be nil.
func (w *World) levelsOn(way []rigid.Pose, floor, deepest []int) {
	clear(deepest)
	copy(deepest, floor)
	for i := min(1, len(way)-1); i < len(way); i++ {
		w.Deepen(way[max(i-1, 0)], way[i], deepest)
	}
}

// isWall reports whether any of the levels has risk 1.
func (w *World) isWall(levels []int) bool {
	for i, level := range levels {
		if rung.Risk(w.Risks[i], level) == 1 {
			return true
		}
	}
	return false
}

// Way returns the ends of every arc on the curves through some poses.
func (w *World) Way(keys []rigid.Pose) []rigid.Pose {
	way := keys[:1:1]
	for i, to := range keys[1:] {
		curve := w.Between(keys[i], to)
		way = curve.AppendPoses(way, keys[i], to)
	}
	return way
}

// Cost returns what a way costs as a route: its effort, and a little for the clearance that it lacks.
func (w *World) Cost(way []rigid.Pose) float64 {
	return w.EffortOf(way) + w.clearanceCost(way, routeWeights)
}

// EffortOf returns the effort of a way.
func (w *World) EffortOf(way []rigid.Pose) float64 {
	cost, gear := 0.0, 0
	for i, to := range way[1:] {
		m := steer.MoveOf(rigid.Between(way[i], to))
		cost += w.Effort(gear, m)
		gear = m.Gear(gear)
	}
	return cost
}
