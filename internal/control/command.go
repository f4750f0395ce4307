package control

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Twist is a motion in the robot's own frame, as cmd_vel and odom have it.
type Twist struct {
	Linear r2.Point
	Turn   float64
}

// State is where the robot is, and how it moves.
type State struct {
	rigid.Pose
	Twist
}

// After returns the state after some seconds of the same motion.
func (s State) After(seconds float64) State {
	s.Point = s.Add(plane.Turn(s.Linear.Mul(seconds), plane.Heading(s.Yaw+s.Turn*seconds/2)))
	s.Yaw += s.Turn * seconds
	return s
}

// towards returns the motion that is nearest to another, and that the vehicle can reach within some seconds.
func (t Twist) towards(wanted Twist, v *motion.Vehicle, seconds float64) Twist {
	if change := wanted.Linear.Sub(t.Linear); v.Acceleration > 0 && plane.Norm(change) > v.Acceleration*seconds {
		wanted.Linear = t.Linear.Add(plane.AtMost(change, v.Acceleration*seconds))
	}
	if most := v.TurnAcceleration * seconds; most > 0 {
		wanted.Turn = min(max(wanted.Turn, t.Turn-most), t.Turn+most)
	}
	if v.Radius > 0 {
		most := math.Abs(wanted.Linear.X) / v.Radius
		wanted.Turn = min(max(wanted.Turn, -most), most)
	}
	return wanted
}

// within returns the nearest motion that keeps to the vehicle's speeds.
func (t Twist) within(v *motion.Vehicle) Twist {
	t.Turn = min(max(t.Turn, -v.TurnRate), v.TurnRate)
	switch {
	case !v.Wheeled && plane.Norm(t.Linear) > v.Speed:
		t.Linear = plane.AtMost(t.Linear, v.Speed)
	case !v.Wheeled:
	case v.ForwardOnly:
		t.Linear = r2.Point{X: min(max(t.Linear.X, 0), v.Speed)}
	default:
		t.Linear = r2.Point{X: min(max(t.Linear.X, -v.TopSpeed(-1)), v.Speed)}
	}
	return t
}

// command is one that has been sent.
type command struct {
	Twist
	time float64
}

func (c *Controller) last() Twist {
	if len(c.sent) == 0 {
		return Twist{}
	}
	return c.sent[len(c.sent)-1].Twist
}

// expected returns the state in which a command will find the robot, after those that are still on their way.
func (c *Controller) expected(s *Situation) State {
	const longestStep = 0.025 // seconds
	v, state, steps := s.vehicle(), s.State, math.Ceil(s.Delay/longestStep)
	for i := 0.5; i < steps; i++ {
		obeyed := s.Twist
		for _, sent := range c.sent {
			if sent.time <= s.Time-s.Delay+i*s.Delay/steps {
				obeyed = sent.Twist
			}
		}
		state.Twist = state.towards(obeyed, &v, s.Delay/steps)
		state = state.After(s.Delay / steps)
	}
	return state
}

// planLife is for how many seconds a plan is driven, if no newer one comes.
const planLife = 0.3

// IsLate reports whether the robot must halt for want of a new plan.
func (c *Controller) IsLate(s *Situation) bool {
	return c.plan.Times != nil && s.Time+s.Delay-c.plan.Departure > planLife+1e-6
}

// Command returns what to send now.
func (c *Controller) Command(s *Situation) Twist {
	v, from, before := s.vehicle(), c.expected(s), c.last()
	if c.sent == nil { // it takes over a robot that may be moving
		before = s.within(&v)
	}
	next := before.towards(c.wanted(s, &v, from).within(&v), &v, s.Period)
	if !canStop(s, &v, State{from.Pose, next}) {
		next = before.towards(Twist{}, &v, s.Period)
	}
	return c.send(next, s.Time, s.Delay)
}

// Halt returns a zero to send now, for a robot that must brake as hard as it can. It drops the plan.
func (c *Controller) Halt(time, delay float64) Twist {
	c.plan = Plan{}
	return c.send(Twist{}, time, delay)
}

func (c *Controller) send(t Twist, time, delay float64) Twist {
	const kept = 1 // seconds beyond the delay
	c.sent = slices.DeleteFunc(c.sent, func(old command) bool { return old.time < time-delay-kept })
	c.sent = append(c.sent, command{t, time})
	return t
}

// wanted returns the motion that the phase or the plan calls for.
func (c *Controller) wanted(s *Situation, v *motion.Vehicle, from State) Twist {
	switch {
	case c.phase == stopping || c.plan.Times == nil || c.phase == turning && c.plan.Blocked != "":
		return Twist{}
	case c.phase == turning:
		onTheSpot := *v
		onTheSpot.Wheeled = true
		return Twist{Turn: onTheSpot.Steer(motion.State{Pose: from.Pose, Spin: from.Turn}, c.goal.Yaw, 0, motion.Tick).Spin}
	}
	seconds := s.Time + s.Delay - c.plan.Departure
	t := c.plan.Trajectory.Track(from.Pose, seconds, seconds+motion.Tick/2)
	if v.Wheeled {
		return Twist{r2.Point{X: t.Ahead}, t.Turn}
	}
	return Twist{Linear: plane.Unturn(t.Velocity, plane.Heading(from.Yaw))}
}

// canStop reports whether the robot stays off the walls if it keeps a motion for one period, and then brakes. One that overlaps a wall already
// is left to its plan.
func canStop(s *Situation, v *motion.Vehicle, state State) bool {
	dim := s.Body.Dim()
	if s.Body.Check(state.Config(dim)) != nil {
		return true
	}
	for state.Twist != (Twist{}) {
		next := state.After(s.Period)
		if !s.Body.Connects(state.Config(dim), next.Config(dim)) {
			return false
		}
		state = State{next.Pose, next.towards(Twist{}, v, s.Period)}
	}
	return true
}
