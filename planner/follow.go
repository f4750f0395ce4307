package planner

import (
	"context"
	"errors"
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/route"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Course is a path in time along a route.
type Course struct {
	// Path is the selected one, or the safest if none is within the limit.
	Path
	// History is for the next call.
	History History
	// Blocked names what is on the route, if the path ends before that. The robot is then to wait there.
	Blocked string
}

// Follow is the search in time alone, for a controller to run many times a second. It needs no roadmap. The route is one that the robot
// can drive without changing its gear, and begins near the request's Start. core is the robot, or the disc within it.
//
// The path may leave the route to let someone pass. It does not look for a way round a wall, or round an obstacle that stands or lingers.
// Of the request it uses the Start, the History and the Options, whose Fade must be above 0. It always lets the robot leave shadows.
func Follow[O Obstacle[O]](ctx context.Context, robot Robot[O], core roadmap.Round, obstacles []O, waypoints [][]float64, r Request) (Course, error) {
	p := &Planner[O]{abilities: abilitiesOf(robot)}
	p.abilities.Disc = core
	switch isMalformed := func(q []float64) bool { return !p.abilities.IsConfig(q) }; {
	case len(r.Start) < robot.Dim() || len(waypoints) < 2 || slices.ContainsFunc(waypoints, isMalformed):
		return Course{}, errors.New("following needs a start, and a route of two configurations or more")
	case rigid.Times(rigid.PosesOf(waypoints), 1)[len(waypoints)-1] < 1e-6:
		return Course{}, errors.New("the route neither moves nor turns")
	case !(r.Fade > 0) || r.ConstantSpeed:
		return Course{}, errors.New("following needs a fade, and a robot that may change its speed")
	}
	p.still = route.New(rigid.PosesOf(waypoints), nil)
	p, err := p.With(ctx, obstacles, nil)
	if err != nil {
		return Course{}, err
	}
	c, err := p.Choose(ctx, Request{Start: r.Start, Goal: r.Start[:robot.Dim()], Options: r.Options, History: r.History, LeaveShadows: true})
	if err != nil {
		return Course{}, err
	}
	if c.Selected < 0 {
		c.Selected = len(c.Paths) - 1
	}
	return Course{Path: c.Paths[c.Selected], History: c.History(), Blocked: c.blocked}, nil
}

// follows reports whether the planner is that of [Follow].
func (p *Planner[O]) follows() bool {
	_, ok := p.still.(*route.Builder)
	return ok
}

// vertices returns how many the roadmap has, if there is one.
func (p *Planner[O]) vertices() int {
	if p.follows() {
		return 0
	}
	return p.roadmap.Graph().Vertices()
}
