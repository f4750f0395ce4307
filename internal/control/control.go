// Package control has the decisions of the controller, which controller_node and the simulator both run. docs/reference/controller.md describes them.
//
// A [Controller] follows a route (route.go, drivable.go). In each period it searches in time along that route from the robot's state
// (search.go), and makes a command of the trajectory (command.go).
package control

import (
	"cmp"
	"math"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Body is a disc or a polygon, among its walls.
type Body interface {
	planner.Robot[*shadows.Field]
	planner.Modeller[*shadows.Field]
	planner.Predictor[*shadows.Field]
}

// Settings say what the robot is, and how it drives.
type Settings struct {
	Body Body
	// Core is the robot, or the disc within it.
	Core roadmap.Round
	// Options has the robot's limits, the prediction and what a risk is worth.
	planner.Options
	// Period is the seconds between two commands, and Delay those that a command takes to reach the wheels.
	Period, Delay float64
	// The robot has arrived within so many metres and radians.
	GoalTolerance, YawTolerance float64
	// Patience is for how many seconds it may make no progress.
	Patience float64
}

// Situation is what is known at one time, in seconds.
type Situation struct {
	Settings
	Time float64
	State
	Obstacles []*shadows.Field
	// SpeedLimit is in metres a second. 0 is none.
	SpeedLimit float64
}

func (s *Situation) isPolygon() bool { return s.Body.Dim() > 2 }

// vehicle returns how the robot may move now.
func (s *Situation) vehicle() motion.Vehicle {
	v := motion.Vehicle{
		Speed: cmp.Or(s.Speed, defaults.Speed), Acceleration: s.Acceleration, BacksSlowly: true,
		TurnRate: cmp.Or(s.TurnRate, defaults.TurnRate), TurnAcceleration: s.TurnAcceleration,
		Wheeled: s.Differential || s.isPolygon(), ForwardOnly: s.ForwardOnly,
	}
	if polygon, ok := s.Body.(planner.Steered[*shadows.Field]); ok {
		v.Radius, v.ForwardOnly = polygon.Steering()
	}
	if s.SpeedLimit > 0 {
		v.Speed = min(v.Speed, s.SpeedLimit)
	}
	return v
}

// isHeld reports whether the speed limit is too low to drive at.
func (s *Situation) isHeld() bool { return s.SpeedLimit > 0 && s.SpeedLimit < limits.LeastSpeed }

// Controller drives one trip, whose path may be replaced on the way. It is for one goroutine.
type Controller struct {
	path  []rigid.Pose // that has yet to be made a route
	route route
	goal  rigid.Pose
	phase phase
	plan  Plan
	sent  []command
	// The robot was at milestone when it last made progress.
	milestone *mark
}

// phase is what the robot is doing.
type phase int

const (
	following phase = iota
	turning         // on the spot, to the goal's yaw
	stopping        // within both tolerances
)

type mark struct {
	rigid.Pose
	time   float64
	turned bool // that was the progress
}

// Follow gives it a path of one finite pose or more.
func (c *Controller) Follow(path []rigid.Pose) {
	const sameGoal = 0.05 // metres
	goal := path[len(path)-1]
	if rigid.Between(c.goal, goal).Travel(1) > sameGoal {
		c.phase = following
	}
	c.path, c.goal = path, goal
}

// ForgetTimes drops all that has a time, as is right after a jump of the clock. The route stays.
func (c *Controller) ForgetTimes() { c.plan, c.sent, c.milestone = Plan{}, nil, nil }

// Plan returns the one that it drives by. That has no poses while the robot only stops.
func (c *Controller) Plan() Plan { return c.plan }

// Left returns the metres to the goal, along the route.
func (c *Controller) Left() float64 { return c.route.length() }

// locate finds the robot on its route, and sets the phase.
func (c *Controller) locate(s *Situation, at rigid.Pose) {
	const there, aim = 0.05, 0.5 // metres, and the share of each tolerance that it aims for
	v := s.vehicle()
	if c.path != nil {
		c.route, c.path = newRoute(c.path, at, &v, s.isPolygon()), nil
	}
	c.route.advance(at)

	distance, off := plane.Norm(c.goal.Sub(at.Point)), math.Abs(rigid.Wrap(c.goal.Yaw-at.Yaw))
	isCar := v.Radius > 0 // which would have to shunt to do better, and so stops as soon as it may
	isAsNearAsItGets := c.Left() <= min(there, aim*s.GoalTolerance) || c.plan.Blocked != "" || c.phase != following
	switch {
	case distance > s.GoalTolerance || c.phase == following && c.Left() > 2*s.GoalTolerance: // a round trip begins at its goal
		c.phase = following
	case off <= s.YawTolerance && (isCar || c.phase == stopping):
		c.phase = stopping
	case isCar:
		c.phase = following
	case (off <= aim*s.YawTolerance || s.YawTolerance >= math.Pi) && (distance <= aim*s.GoalTolerance || isAsNearAsItGets):
		c.phase = stopping
	case isAsNearAsItGets:
		c.phase = turning
	}
}

// HasArrived reports whether the robot is within the tolerances, and has been brought to rest.
func (c *Controller) HasArrived() bool { return c.phase == stopping && c.last() == Twist{} }

// IsStuck reports whether the robot has not moved by half a metre for as long as its patience lasts. Under a low speed limit it need move less.
// A quarter turn counts too, but not twice in a row.
func (c *Controller) IsStuck(s *Situation) bool {
	const step, turn = 0.5, math.Pi / 2
	switch m := c.milestone; {
	case m == nil || s.isHeld() || plane.Norm(s.Sub(m.Point)) >= min(step, s.vehicle().Speed*s.Patience/4):
		c.milestone = &mark{s.Pose, s.Time, false}
	case !m.turned && math.Abs(rigid.Wrap(s.Yaw-m.Yaw)) >= turn:
		m.time, m.turned = s.Time, true
	}
	return s.Time-c.milestone.time > s.Patience
}
