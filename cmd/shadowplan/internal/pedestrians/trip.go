package pedestrians

import (
	"context"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/drive"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// trip is how one rule did in one world.
type trip struct {
	drive.Outcome
	straight float64 // the seconds of the straight run, through whatever is in the way
	claims   []claim
}

// claim is a plan's stated risk up to the horizon, and whether driving exactly that would have touched someone.
type claim struct {
	stated   float64
	collides bool
}

// longest is how many times as long as the straight run a trip may take.
const longest = 10

func driveThrough(ctx context.Context, world sim.Trip, r rule, checksClaims bool) (t trip, err error) {
	disc, empty, err := plannerFor(ctx, world)
	if err != nil {
		return t, err
	}
	limits := world.Robot.Limits
	t.straight = (plane.Norm(world.Goal.Sub(world.Robot.Point))-drive.ArrivedWithin)/limits.Speed + limits.Speed/limits.Acceleration/2 + limits.Delay
	pilot := drive.Pilot{Request: shipped(limits.Speed), Body: disc, Core: disc, Plan: drive.With(empty), Perceive: drive.AsTheNode(whims)}
	pilot.Request.Goal = plane.Config(world.Goal)
	if r.change(&pilot); checksClaims && r.name == rules[0].name {
		pilot.Watch = func(m drive.Moment) {
			if len(m.Followed.Times) > 1 {
				t.claims = append(t.claims, check(world.World, m, pilot.Request.PredictionHorizon))
			}
		}
	}
	t.Outcome, err = drive.Run(ctx, world.World, pilot, min(longest*t.straight, sim.Longest))
	return t, err
}

// plannerFor returns the robot, and its planner without obstacles. An open floor reaches 10 m round the trip.
func plannerFor(ctx context.Context, world sim.Trip) (*robot.Disc, *planner.Planner[*shadows.Field], error) {
	w := roadmap.Workspace{Map: (*roadmap.Map)(world.Floor)}
	if w.Map == nil {
		w.Bounds = new(r2.RectFromPoints(world.Robot.Point, world.Goal).ExpandedByMargin(10))
	}
	disc, err := robot.NewDiscIn(w, world.Robot.Body.Margin)
	if err == nil {
		disc, err = disc.WithTrackingError(trackingError)
	}
	if err == nil {
		disc, err = disc.WithModel(model)
	}
	if err != nil {
		return nil, nil, err
	}
	const samples = 200 // few do, since the walls and the obstacles bring vertices of their own
	r, err := w.Build(ctx, disc, roadmap.Options{Samples: samples, Seed: defaults.Seed})
	if err != nil {
		return nil, nil, err
	}
	return disc, planner.NewPlanar[*shadows.Field](disc, r), nil
}

// check returns a plan's claim, for a robot without a tracking error, against all who are in the recording now. The laser may not
// have seen some of them.
func check(w *sim.World, m drive.Moment, horizon float64) (c claim) {
	plan := m.Followed.Until(horizon)
	plan.Poses = rigid.Unturned(rigid.Points(plan.Poses)...)
	radius := w.Robot.Body.Margin
	fields, _ := shadows.Compile(m.Obstacles...) // the planner has taken them
	risks := make([]float64, len(fields))
	for i, f := range fields {
		risks[i] = f.Under(model, radius).Forecast(radius, horizon).Risk(plan.Poses, plan.Times)
	}
	c.stated = planner.TotalRisk(fields, risks)

	c.collides = slices.ContainsFunc(w.People, func(p *sim.Person) bool {
		for seconds := 0.0; p.Presence == sim.Present && seconds <= plan.Arrival(); seconds += sim.Tick {
			at, presence := p.Walk.(*sim.Script).At(w.Time + w.Robot.Delay + seconds)
			if presence == sim.Present && plane.Norm(at.Sub(plan.At(seconds).Point)) <= radius+sim.PersonRadius {
				return true
			}
		}
		return false
	})
	return c
}
