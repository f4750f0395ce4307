// Package planning answers a request from a snapshot of the world. It keeps no state and waits for
// nothing, so the same snapshot and request give the same answer, unless the time limit cuts it short.
package planning

import (
	"context"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
)

// Request is a trip in the global frame.
type Request struct {
	Start tf.Pose2D
	Goals []tf.Pose2D // in order; at least one
	Settings
	Tolerance float64 // how far a goal may be moved
	History   planner.History
	// Velocity and Spin are the robot's own. ConstantSpeed is for a caller that ignores a path's times.
	Velocity      r2.Point
	Spin          float64
	ConstantSpeed bool
	// MayWait lets a path at constant speed begin with a wait.
	MayWait bool
	// RouteOnly is for a controller that plans in time by itself. The snapshot must then have no movers.
	RouteOnly bool
	// SelectedOnly is as in planner.Request.
	SelectedOnly bool
}

// Outcome is an answer, with what a replay and a replan need to know of it.
type Outcome struct {
	Answer
	// Query is what the planner was asked. It is nil if the request failed before that.
	Query   *planner.Request
	History planner.History
	// OutOfMemory says that more time would not have helped a search that was cut short.
	OutOfMemory bool
}

// Plan answers a request. It leaves the answer's Header, Trip and PlanningTime to the caller.
func Plan(ctx context.Context, s *world.Snapshot, r Request) Outcome {
	outcome := plan(ctx, s, r)
	outcome.ObstaclesStamp = s.ObstaclesStamp()
	return outcome
}

func plan(ctx context.Context, s *world.Snapshot, r Request) Outcome {
	if err := s.CheckReady(); err != nil {
		return Refuse(s, r.Settings, err)
	}
	p, err := s.Roadmap.Planner(ctx, s.Obstacles)
	if err != nil {
		return Refuse(s, r.Settings, err)
	}
	settings := r.orParameters(s.Config)
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, clock.Seconds(settings.TimeLimit))
		defer cancel()
	}
	query := queryOf(s, r, settings)
	choice, err := p.Choose(ctx, query)
	if err == nil && choice.Selected >= 0 {
		poses := min(choice.Paths[choice.Selected].Length/poseSpacing, math.MaxInt32)
		err = limits.Check("poses would be needed", int(poses), limits.PlanPoses)
	}
	if err != nil {
		refusal := Refuse(s, r.Settings, err)
		refusal.Query = &query
		return refusal
	}

	answer := Answer{
		Selected:  choice.Selected,
		Complete:  choice.Complete,
		EpsProved: choice.EpsProved,
		CutShort:  choice.CutShort,
		LacksSet:  choice.LacksSet,
		Reason:    choice.Reason,
		Caveat:    choice.Caveat,
		HoldsFor:  choice.HoldsFor,
		Settings:  settings,
		Departure: s.Taken.Time,
	}
	for _, path := range choice.Paths {
		answer.Paths = append(answer.Paths, PathOf(path, s.Obstacles, r.Goals[len(r.Goals)-1].Yaw))
	}
	return Outcome{Answer: answer, Query: &query, History: choice.History(), OutOfMemory: choice.OutOfMemory}
}

// Refuse returns the outcome of a request that has failed.
func Refuse(s *world.Snapshot, settings Settings, err error) Outcome {
	return Outcome{Answer: Answer{
		Selected: -1,
		Settings: settings.orParameters(s.Config),
		Code:     errcode.Of(err),
		Message:  err.Error(),
	}}
}

// Rules returns what the parameters say of any trip.
func Rules(v *config.Values) planner.Request { return rulesOf(v, Parameters.orParameters(v)) }

// rulesOf returns what the parameters and the settings say of any trip.
func rulesOf(v *config.Values, settings Settings) planner.Request {
	return planner.Request{
		KeepRoute:       v.KeepRoute,
		LeaveShadows:    v.LeaveShadows,
		Horizon:         v.Horizon,
		ErrorGrowth:     v.ErrorGrowth,
		YawTolerance:    v.YawTolerance,
		ClearanceDetour: v.ClearanceDetour,
		Options: planner.Options{
			EpsRisk:    settings.EpsRisk,
			EpsLength:  settings.EpsLength,
			MaxRisk:    settings.MaxRisk,
			RiskWeight: v.RiskWeight,
			MaxMemory:  int(v.MaxMemory) << 20,
			Clearance:  v.Clearance,
			Timing: planner.Timing{
				Speed: v.Speed, Acceleration: v.Acceleration, TurnRate: v.TurnRate, TurnAcceleration: v.TurnAcceleration,
				Differential: v.Drive == defaults.Differential, ForwardOnly: v.ForwardOnly,
				PredictionHorizon: v.PredictionHorizon, Fade: v.Fade, KeepToFloor: v.PredictionWalls, Hidden: v.Hidden,
			},
		},
	}
}

func queryOf(s *world.Snapshot, r Request, settings Settings) planner.Request {
	robot, last := s.Roadmap.Robot, len(r.Goals)-1
	query := rulesOf(s.Config, settings)
	query.Start, query.Goal, query.History = robot.Config(r.Start), robot.Config(r.Goals[last]), r.History
	query.SelectedOnly = r.SelectedOnly
	query.Shortcut = s.Roadmap.Spec.Files == nil // a roadmap from files is kept to
	query.Velocity, query.ConstantSpeed, query.MayWait = [2]float64{r.Velocity.X, r.Velocity.Y}, r.ConstantSpeed, r.MayWait
	if r.RouteOnly {
		control.AskForRoute(&query)
	}
	if query.Spin = r.Spin; query.Differential {
		query.Start = rigid.Pose(r.Start).Config(3)
	}
	for _, stop := range r.Goals[:last] {
		query.Via = append(query.Via, robot.Config(stop))
	}
	if r.Tolerance > 0 { // and so not NaN
		query.GoalTolerance = min(r.Tolerance, limits.GoalTolerance)
	}
	return query
}
