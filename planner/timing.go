package planner

import (
	"cmp"
	"math"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// Timing says how the robot moves in time, and what people do. It matters if an obstacle moves, or with a Fade or Hidden.
type Timing struct {
	// Speed is the robot's greatest, in metres a second. With 0 it is 0.5.
	Speed float64
	// PredictionHorizon is for how many seconds moving obstacles are followed. With 0 it is 3. Beyond it, a path's risk
	// counts only those that linger.
	PredictionHorizon float64
	// Acceleration is the robot's greatest, in metres a second squared, and Velocity is its own at the start. Paths change
	// their velocity no faster than it can. With an Acceleration of 0 it may change its velocity at once.
	Acceleration float64
	Velocity     [2]float64
	// ConstantSpeed plans paths that never slow down or wait, for a controller that ignores their times.
	ConstantSpeed bool
	// MayWait lets such a path begin with a wait. A holonomic robot turns on the spot meanwhile, from the direction of its
	// Velocity, however small that is.
	MayWait bool

	// Differential says that a disc has two wheels, and so drives only along its heading. Its start may then have a third value, the
	// yaw. Without one it faces along its Velocity, or at rest any way. ForwardOnly keeps it from reversing.
	Differential, ForwardOnly bool
	// TurnRate is the greatest of a robot on wheels, in radians a second. With 0 it is 1.2. With a TurnAcceleration of 0 it may change
	// its rate at once. Spin is its rate at the start.
	TurnRate, TurnAcceleration, Spin float64

	// Fade, if above 0, lets the choice also count what lies beyond the PredictionHorizon, less by a factor of e after each so many
	// seconds. Someone who stands may then set off, and a path ends at rest.
	Fade float64
	// KeepToFloor says that moving obstacles do not pass through the map's solid walls.
	KeepToFloor bool
	// Hidden is the chance that someone steps out at a blind corner while the robot passes. Only the choice counts it.
	Hidden float64
}

func (t Timing) orDefaults() (Timing, error) {
	t.Speed = cmp.Or(t.Speed, defaults.Speed)
	t.PredictionHorizon = cmp.Or(t.PredictionHorizon, defaults.PredictionHorizon)
	t.TurnRate = cmp.Or(t.TurnRate, defaults.TurnRate)
	return t, cmp.Or(
		limits.Within("the speed", t.Speed, limits.LeastSpeed, limits.Speed),
		limits.Within("the acceleration", t.Acceleration, 0, limits.Acceleration),
		limits.Position("the velocity", t.Velocity[0], t.Velocity[1], t.Spin),
		limits.Within("the prediction horizon", t.PredictionHorizon, limits.LeastHorizon, limits.PredictionHorizon),
		limits.Within("the turn rate", t.TurnRate, limits.LeastTurnRate, limits.TurnRate),
		limits.Within("the turn acceleration", t.TurnAcceleration, 0, limits.Acceleration),
		limits.Within("the fade", t.Fade, 0, limits.Fade),
		limits.Within("the chance of someone hidden", t.Hidden, 0, 1),
	)
}

// asksForTimes reports whether paths are planned in time though nothing moves. A controller that keeps its speed has no use for a Fade then.
func (t Timing) asksForTimes() bool { return t.Fade != 0 && !t.ConstantSpeed || t.Hidden != 0 }

func (t Timing) prediction() account.Prediction {
	return account.Prediction{Horizon: t.PredictionHorizon, Fade: t.Fade, Hidden: t.Hidden, Walls: t.KeepToFloor}
}

// vehicle returns how a robot moves. The wheels are nil for a disc.
func (t Timing) vehicle(wheels *trip.Wheels) motion.Vehicle {
	v := motion.Vehicle{
		Speed: t.Speed, Acceleration: t.Acceleration, TurnRate: t.TurnRate, TurnAcceleration: t.TurnAcceleration,
		Wheeled: t.Differential, ForwardOnly: t.ForwardOnly,
		ConstantSpeed: t.ConstantSpeed, MayWait: t.MayWait, Smooth: t.Fade > 0 && !t.ConstantSpeed,
	}
	if wheels != nil {
		v.Wheeled, v.ForwardOnly, v.Radius = true, wheels.ForwardOnly, wheels.Radius
	}
	return v
}

// moving returns the state of a vehicle at a start, which may lack a yaw.
func (t Timing) moving(v motion.Vehicle, start []float64) motion.State {
	const standstill = 0.005 // metres, or radians, a second
	velocity := plane.Point(t.Velocity[:])
	s := motion.State{Pose: rigid.PoseOf(start), Speed: velocity.Norm()}
	if v.Wheeled && len(start) > 2 { // it has no velocity to the side
		s.Speed = velocity.Dot(plane.Heading(s.Yaw))
	} else {
		s.Yaw, s.AnyYaw = math.Atan2(velocity.Y, velocity.X), s.Speed == 0
	}
	if !v.Wheeled && v.ConstantSpeed { // its controller takes up a new direction at once, unless it is fast or must turn while it waits
		s.AnyYaw = s.AnyYaw || v.Acceleration == 0 || s.Speed < v.Speed/2 && !v.MayWait
	}
	if v.Wheeled && math.Abs(t.Spin) >= standstill {
		s.Spin = t.Spin
	}
	if math.Abs(s.Speed) < standstill {
		s.Speed = 0
	}
	return s
}
