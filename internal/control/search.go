package control

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// Plan is what one search has found.
type Plan struct {
	planner.Course
	// Trajectory is the course with its yaws. Its times count from Departure, when a command that is sent with it reaches the wheels.
	Trajectory motion.Trajectory
	Departure  float64
	// Obstacles are those that the course has Risks for.
	Obstacles []*shadows.Field
	// WaitsFor is the id of whoever the robot gives way to, if anyone.
	WaitsFor string
	// Err says why there is no course.
	Err error
}

// Search returns the search of one period, or nil if none is needed. It may run on any goroutine. Its plan is for [Controller.Adopt].
func (c *Controller) Search(s Situation) func(context.Context) Plan {
	const usualFade, usualHorizon = 2, 1 // seconds
	from := c.expected(&s)
	c.locate(&s, from.Pose)
	if c.phase == stopping || s.isHeld() {
		c.plan = Plan{}
		return nil
	}
	departure := s.Time + s.Delay
	r := planner.Request{Start: from.Config(s.Body.Dim()), Options: s.Options, History: c.plan.History.After(departure - c.plan.Departure)}
	if s.Differential {
		r.Start = from.Config(3)
	}
	velocity := plane.Turn(from.Linear, plane.Heading(from.Yaw))
	r.Velocity, r.Spin, r.Speed = [2]float64{velocity.X, velocity.Y}, from.Turn, s.vehicle().Speed
	r.Fade, r.PredictionHorizon, r.ConstantSpeed = cmp.Or(r.Fade, usualFade), cmp.Or(r.PredictionHorizon, usualHorizon), false

	p := Plan{Departure: departure, Obstacles: slices.Clone(s.Body.Modelled(s.Obstacles))}
	for i, o := range p.Obstacles {
		p.Obstacles[i] = o.After(s.Delay)
	}
	if c.phase == turning {
		turn := posesOf(motion.Turn(from.Pose, c.goal.Yaw))
		return func(context.Context) Plan { return p.turning(s.Body, turn, r) }
	}
	ahead := c.ahead(&s, from.Pose, 1+r.Speed*(r.PredictionHorizon+4*r.Fade))
	return func(ctx context.Context) Plan {
		if p.Course, p.Err = planner.Follow[*shadows.Field](ctx, s.Body, s.Core, p.Obstacles, rigid.Configs(ahead, s.Body.Dim()), r); p.Err == nil {
			p.Trajectory = TrajectoryOf(p.Path)
			p.WaitsFor = p.whoDelays(s.Body, motion.AtSpeed(ahead, r.Speed))
		}
		return p
	}
}

// Adopt takes the plan of a search.
func (c *Controller) Adopt(p Plan) { c.plan = p }

// ahead returns so many metres of what the robot is to follow.
func (c *Controller) ahead(s *Situation, from rigid.Pose, metres float64) []rigid.Pose {
	if poses := c.route.ahead(metres); len(poses) > 1 {
		return poses
	}
	v := s.vehicle() // it has come to the route's end, and missed the goal
	c.route = newRoute([]rigid.Pose{c.goal}, from, &v, s.isPolygon())
	return c.route.ahead(metres)
}

// turning returns the plan of a turn on the spot. That is blocked if a polygon's corners would sweep a wall, or add more risk than the limit.
func (p Plan) turning(body Body, turn []rigid.Pose, r planner.Request) Plan {
	account, err := planner.NewAccount[*shadows.Field](body, p.Obstacles, r)
	price := func(t motion.Trajectory) (path planner.Path) {
		if err == nil {
			path, err = account.Whole(planner.Path{Waypoints: rigid.Configs(t.Poses, body.Dim()), Times: t.Times})
		}
		return path
	}
	p.Trajectory = motion.Trajectory{Poses: turn, Times: rigid.Times(turn, r.Speed)}
	standing := motion.Standing(turn[0])
	standing.Add(turn[0], p.Trajectory.Arrival())
	p.Path = price(p.Trajectory)
	unturned := price(standing)
	for i := 1; i < len(p.Waypoints) && p.Blocked == ""; i++ {
		if !body.Connects(p.Waypoints[i-1], p.Waypoints[i]) && body.Check(p.Waypoints[0]) == nil {
			p.Blocked = "a wall, which leaves no room to turn"
		} else if p.Risk > unturned.Risk+r.MaxRisk {
			p.Blocked = fmt.Sprintf("obstacle %.80q, which leaves no room to turn", p.Obstacles[floats.MaxIdx(p.Risks)].ID())
		}
	}
	if p.Err = err; p.Blocked != "" {
		p.Trajectory, p.Path = standing, unturned
	}
	return p
}

// TrajectoryOf returns a path with its yaws. It has no times if the path has none.
func TrajectoryOf(p planner.Path) motion.Trajectory {
	t := motion.Trajectory{Poses: rigid.PosesOf(p.Waypoints), Times: p.Times}
	for i, yaw := range p.Yaws {
		t.Poses[i].Yaw = yaw
	}
	return t
}

// whoDelays returns the mover that the robot would soon meet if it drove straight on, unless the plan is nearly as quick.
func (p *Plan) whoDelays(body Body, straight motion.Trajectory) (id string) {
	const delay, step, furthest = 0.8, 1.5, 3 // seconds
	greatest := 0.05
	for soon := step; soon <= furthest && id == "" && p.Trajectory.Arrival() > straight.Arrival()+delay; soon += step {
		for _, o := range Passing(p.Obstacles) {
			if risk := body.Forecast(o, soon).RoughRisk(straight.Poses, straight.Times); risk > greatest {
				id, greatest = o.ID(), risk
			}
		}
	}
	return id
}
