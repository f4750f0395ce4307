package motion

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Tick is the number of seconds for which a vehicle usually holds one motion.
const Tick = 0.2

// Backing is how many metres a second Nav2's controllers reverse at.
const Backing = 0.35

// Vehicle is how a robot can move. An acceleration of 0 is no limit.
type Vehicle struct {
	Speed, Acceleration float64
	// Wheeled says that it drives only along its heading. It is a car if it has a turning Radius.
	Wheeled, ForwardOnly       bool
	Radius                     float64
	TurnRate, TurnAcceleration float64
	// ConstantSpeed is for a controller that ignores times, and MayWait lets it stand before it sets off.
	ConstantSpeed, MayWait bool
	// Smooth says that its velocity never jumps, at a corner or at the end.
	Smooth bool
	// BacksSlowly keeps it to [Backing] in reverse.
	BacksSlowly bool
}

// TopSpeed returns the greatest in a gear, which is negative for reverse.
func (v *Vehicle) TopSpeed(gear float64) float64 {
	if gear < 0 && v.BacksSlowly {
		return min(v.Speed, Backing)
	}
	return v.Speed
}

// State is a vehicle at one moment. The yaw of one that is not wheeled is the direction in which it moves.
type State struct {
	rigid.Pose
	// Speed is negative in reverse, and Spin is in radians a second.
	Speed, Spin float64
	// AnyYaw says that it may set off in any direction.
	AnyYaw bool
}

// lateralShare is how much of its acceleration a vehicle may use for a bend. The rest is left for braking.
const lateralShare = 0.8

// HasInertia reports whether the vehicle takes time to gain speed.
func (v *Vehicle) HasInertia() bool { return v.Acceleration > 0 && !v.ConstantSpeed }

// Stray bounds how far the vehicle is from where it would be if it moved evenly through a tick.
func (v *Vehicle) Stray() float64 { return v.Acceleration * Tick * Tick / 8 }

// Steer returns the state after some seconds, in which the vehicle does all that it can to take up a yaw and a speed.
func (v *Vehicle) Steer(s State, yaw, speed, seconds float64) State {
	if s.AnyYaw && speed != 0 {
		s.Yaw, s.AnyYaw = yaw, false
	}
	if !v.Wheeled {
		return v.slide(s, yaw, speed, seconds)
	}
	off := rigid.Wrap(yaw - s.Yaw)
	return v.drive(s, speed*v.paceWhileTurning(off), v.spinToTurn(off, s.Spin, seconds), seconds)
}

// Obey returns the state after some seconds, in which the vehicle does all that it can to take up a motion.
func (v *Vehicle) Obey(s State, t Twist, seconds float64) State {
	if v.Wheeled {
		s.AnyYaw = false
		return v.drive(s, t.Ahead, t.Turn, seconds)
	}
	return v.Steer(s, math.Atan2(t.Velocity.Y, t.Velocity.X), min(plane.Norm(t.Velocity), v.Speed), seconds)
}

// Brake returns the state after some seconds of braking.
func (v *Vehicle) Brake(s State, seconds float64) State {
	if v.Wheeled {
		return v.drive(s, 0, 0, seconds)
	}
	return v.slide(s, s.Yaw, 0, seconds)
}

// paceWhileTurning returns the share of its speed at which a robot on wheels drives, while its heading is off by an angle.
func (v *Vehicle) paceWhileTurning(off float64) float64 {
	switch {
	case v.Radius > 0:
		return 1
	case v.ConstantSpeed && math.Abs(off) > math.Pi/4: // as pure pursuit does
		return 0
	}
	const full, none = 0.6, 1.75 // radians
	return min(max((none-math.Abs(off))/(none-full), 0), 1)
}

// spinToTurn returns the spin to reach within some seconds, from which the vehicle can just stop turning at an angle.
func (v *Vehicle) spinToTurn(angle, spin, seconds float64) float64 {
	gain := v.TurnAcceleration
	if gain == 0 {
		return angle / seconds
	}
	left, lag := angle-spin*seconds/2, gain*seconds/2
	return math.Copysign(min(math.Abs(left)/seconds, math.Sqrt(lag*lag+2*gain*math.Abs(left))-lag), left)
}

// drive is one step of a robot on wheels.
func (v *Vehicle) drive(s State, speed, spin, seconds float64) State {
	if v.ForwardOnly {
		speed = max(speed, 0)
	}
	speed = within(speed, v.TopSpeed(speed))
	mostSpin, fastest := min(v.TurnRate, rigid.MaxTurn/seconds), min(max(math.Abs(s.Speed), math.Abs(speed)), math.Abs(s.Speed)+v.Acceleration*seconds)
	if v.Acceleration > 0 {
		mostSpin = min(mostSpin, lateralShare*v.Acceleration/fastest)
	}
	var next State
	var length, turn float64
	next.Spin, turn = change(s.Spin, within(spin, mostSpin), v.TurnAcceleration, seconds)

	gain := v.Acceleration
	if lateral := min(max(math.Abs(s.Spin), math.Abs(next.Spin))*fastest, lateralShare*gain); gain > 0 {
		gain = math.Sqrt(gain*gain - lateral*lateral)
	}
	if v.ConstantSpeed && speed != 0 && speed*s.Speed >= 0 {
		speed, gain = math.Copysign(v.Speed, speed), 0
	}
	next.Speed, length = change(s.Speed, speed, gain, seconds)
	if v.Radius > 0 {
		next.Spin, turn = within(next.Spin, math.Abs(next.Speed)/v.Radius), within(turn, math.Abs(length)/v.Radius)
	}
	next.Pose, next.AnyYaw = s.Drive(length, turn), s.AnyYaw
	return next
}

// change moves a rate evenly towards another, by at most a gain each second. It also returns what the rate adds up to meanwhile.
func change(rate, wanted, gain, seconds float64) (next, total float64) {
	if gain == 0 {
		return wanted, wanted * seconds
	}
	next = rate + within(wanted-rate, gain*seconds)
	return next, (rate + next) / 2 * seconds
}

func within(value, limit float64) float64 { return min(max(value, -limit), limit) }

// steadyTurnRate is how many radians a second a holonomic robot turns under a controller that keeps its speed.
const steadyTurnRate = 1.6

// steadyTurn returns by how much such a robot can change its direction in some seconds.
func (v *Vehicle) steadyTurn(seconds float64) float64 {
	if v.Acceleration > 0 {
		return min(steadyTurnRate, v.Acceleration/v.Speed) * seconds
	}
	return steadyTurnRate * seconds
}

// slide is one step of a holonomic robot.
func (v *Vehicle) slide(s State, yaw, speed, seconds float64) State {
	off := rigid.Wrap(yaw - s.Yaw)
	switch s.Spin = 0; {
	case v.ConstantSpeed && speed > 0:
		s.Yaw += within(off, v.steadyTurn(seconds))
		return State{Pose: s.Drive(v.Speed*seconds, 0), Speed: v.Speed}
	case v.ConstantSpeed && s.Speed == 0: // its controller turns it while it waits
		s.Yaw += within(off, v.TurnRate*seconds)
		return s
	}
	before, velocity := plane.Heading(s.Yaw).Mul(s.Speed), plane.Heading(yaw).Mul(speed)
	mean := velocity
	if v.Acceleration > 0 {
		velocity = before.Add(plane.AtMost(velocity.Sub(before), v.Acceleration*seconds))
		mean = plane.Lerp(before, velocity, 0.5)
	}
	if s.Point, s.Speed = s.Add(mean.Mul(seconds)), plane.Norm(velocity); velocity != (r2.Point{}) {
		s.Yaw = math.Atan2(velocity.Y, velocity.X)
	}
	return s
}
