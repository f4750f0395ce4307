package planner

import (
	"cmp"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// Timing says how the robot moves in time. It matters only if an obstacle moves.
type Timing struct {
	// Speed is the robot's greatest, in metres a second. With 0 it is 0.5.
	Speed float64
	// PredictionHorizon is for how many seconds moving obstacles are followed. With 0 it is 3. Beyond it, a path's risk
	// counts only those that linger.
	PredictionHorizon float64
	// Acceleration is the robot's greatest, in metres a second squared, and Velocity is its own at the start. Up to the
	// PredictionHorizon, paths then change their velocity no faster than it can. With an Acceleration of 0 it may change its velocity at once.
	Acceleration float64
	Velocity     [2]float64
	// ConstantSpeed plans paths that never slow down or wait, for a controller that ignores their times.
	ConstantSpeed bool
	// MayWait lets such a path begin with a wait. The robot turns on the spot meanwhile, from the direction of its
	// Velocity, however small that is.
	MayWait bool
}

func (t Timing) orDefaults() (Timing, error) {
	t.Speed = cmp.Or(t.Speed, defaults.Speed)
	t.PredictionHorizon = cmp.Or(t.PredictionHorizon, defaults.PredictionHorizon)
	return t, cmp.Or(
		limits.Within("the speed", t.Speed, limits.LeastSpeed, limits.Speed),
		limits.Within("the acceleration", t.Acceleration, 0, limits.Acceleration),
		limits.Position("the velocity", t.Velocity[:]...),
		limits.Within("the prediction horizon", t.PredictionHorizon, limits.LeastHorizon, limits.PredictionHorizon),
	)
}

func (t Timing) vehicle() motion.Vehicle {
	velocity := plane.Point(t.Velocity[:])
	return motion.Vehicle{Speed: t.Speed, Acceleration: t.Acceleration, Velocity: velocity, ConstantSpeed: t.ConstantSpeed, MayWait: t.MayWait}
}
