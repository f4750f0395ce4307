package sim

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Limits say how a robot can move. One that is 0 does not hold it back.
type Limits struct {
	// Holonomic lets it move in any direction. Otherwise it drives along its heading, and is a car if it has a TurningRadius.
	Holonomic, ForwardOnly bool
	TurningRadius          float64

	Speed, Acceleration        float64
	TurnRate, TurnAcceleration float64
	// Delay is how many seconds a command takes to reach the wheels.
	Delay float64
}

// Robot keeps to its last command as well as it can.
type Robot struct {
	Limits
	// Body is about its origin.
	Body Shape
	rigid.Pose
	// Velocity is in the floor's frame, and Spin in radians a second.
	Velocity r2.Point
	Spin     float64
	Command  motion.Twist

	ahead    float64 // its speed along its heading
	underWay []sent
}

// sent is a command that reaches the wheels at a time.
type sent struct {
	motion.Twist
	arrives float64
}

// Send gives the robot a command, which takes effect after its delay.
func (w *World) Send(c motion.Twist) {
	w.Robot.underWay = append(w.Robot.underWay, sent{c, w.Time + w.Robot.Delay})
}

// Odometry returns its motion in its own frame.
func (r *Robot) Odometry() (linear r2.Point, turn float64) {
	return plane.Unturn(r.Velocity, plane.Heading(r.Yaw)), r.Spin
}

// Twist returns the command for a motion in its own frame.
func (r *Robot) Twist(linear r2.Point, turn float64) motion.Twist {
	return motion.Twist{Ahead: linear.X, Velocity: plane.Turn(linear, plane.Heading(r.Yaw)), Turn: turn}
}

// Shape returns the ground that it covers.
func (r *Robot) Shape() Shape { return r.Body.Placed(r.Point, r.Yaw) }

// PoseAfter returns where it is a moment later or earlier, at its present velocity.
func (r *Robot) PoseAfter(seconds float64) rigid.Pose {
	return rigid.Pose{Point: r.Add(r.Velocity.Mul(seconds)), Yaw: r.Yaw + r.Spin*seconds}
}

// closingOn returns how fast the nearest part of its body moves towards a place.
func (r *Robot) closingOn(place r2.Point) float64 {
	part := r.Shape().nearest(place)
	if part == place {
		part = r.Point
	}
	return r.Velocity.Add(part.Sub(r.Point).Ortho().Mul(r.Spin)).Dot(place.Sub(part).Normalize())
}

func (r *Robot) move(now, seconds float64) {
	for len(r.underWay) > 0 && r.underWay[0].arrives <= now+1e-6 {
		r.Command, r.underWay = r.underWay[0].Twist, r.underWay[1:]
	}
	spin := r.Spin + atMost(atMost(r.Command.Turn, r.TurnRate)-r.Spin, r.TurnAcceleration*seconds)
	if r.Holonomic {
		r.Velocity = r.Velocity.Add(noLonger(noLonger(r.Command.Velocity, r.Speed).Sub(r.Velocity), r.Acceleration*seconds))
		r.Spin = spin
		r.Pose = r.PoseAfter(seconds)
		return
	}
	wanted := atMost(r.Command.Ahead, r.Speed)
	if r.ForwardOnly {
		wanted = max(wanted, 0)
	}
	r.ahead = r.Velocity.Dot(plane.Heading(r.Yaw))
	r.ahead += atMost(wanted-r.ahead, r.Acceleration*seconds)
	if r.Spin = spin; r.TurningRadius > 0 {
		tightest := math.Abs(r.ahead) / r.TurningRadius
		r.Spin = min(max(spin, -tightest), tightest)
	}
	r.Point = r.Add(plane.Heading(r.Yaw + r.Spin*seconds/2).Mul(r.ahead * seconds))
	r.Yaw += r.Spin * seconds
	r.Velocity = plane.Heading(r.Yaw).Mul(r.ahead)
}

// atMost and noLonger keep to a limit, unless that is 0.
func atMost(value, limit float64) float64 { return noLonger(r2.Point{X: value}, limit).X }

func noLonger(v r2.Point, limit float64) r2.Point {
	if limit == 0 {
		return v
	}
	return plane.AtMost(v, limit)
}
