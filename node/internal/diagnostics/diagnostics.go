// Package diagnostics describes the planner's health, in plain Go.
package diagnostics

import (
	"cmp"
	"math"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// Load counts the answers given so far, and the requests that are searching or waiting.
type Load struct {
	Answered, UnderWay int
	// OverLimit counts the paths that have been selected over the limit. Excess describes the last, if that has come since the last status.
	OverLimit int
	Excess    string
}

// dropShown is how long a dropped detection is a warning.
const dropShown = 5 * time.Second

// Of returns the status, given the answer that is in force, which may be nil.
func Of(now *world.Snapshot, answer *planning.Answer, load Load) health.Status {
	s := health.Status{Part: "planning", Message: "ready"}
	if err := now.CheckReady(); err != nil && now.Active && now.HeardObstacles() {
		s.Raise(rosout.Error, err.Error())
	} else if err != nil {
		s.Raise(rosout.Warning, err.Error())
	}
	switch {
	case now.Building() && now.Roadmap.Err != nil: // a costmap keeps it building all the time
		s.Raise(rosout.Warning, "building the roadmap")
	case now.Roadmap.Err != nil:
		s.Raise(rosout.Warning, now.Roadmap.Err.Error())
	default:
		s.Add("roadmap vertices", now.Roadmap.PRM.Graph().Vertices())
	}
	if err := now.Problem(); err != nil {
		s.Raise(rosout.Warning, "the last message was not used: "+err.Error())
	}
	if time.Since(now.Dropped.At) < dropShown {
		s.Raise(rosout.Warning, now.Dropped.Last)
	}
	if err := now.Taken.Mismatch(0); err != nil {
		s.Raise(rosout.Warning, err.Error())
	}
	if answer != nil {
		if selected := answer.SelectedOnly(); selected.Code != errcode.OK {
			s.Raise(rosout.Warning, selected.Message)
		} else {
			s.Add("risk", selected.Paths[0].Risk)
		}
		load.Excess = cmp.Or(answer.Excess(), load.Excess)
		if answer.HoldsFor > 0 {
			s.Add("risk holds for", clock.Seconds(answer.HoldsFor))
		}
		s.Add("paths", len(answer.Paths))
		s.Add("complete", answer.Complete)
		s.Add("eps_proved", epsProved(answer))
		s.Add("planning time", answer.PlanningTime.Round(time.Microsecond))
	}
	if load.Excess != "" {
		s.Raise(rosout.Warning, load.Excess)
	}
	s.Add("obstacles", now.CountObstacles())
	s.Add("answers", load.Answered)
	s.Add("answers over max_risk", load.OverLimit)
	s.Add("requests under way", load.UnderWay)
	s.Add("messages refused", now.Refused)
	s.Add("detections dropped", now.Dropped.Count)
	return s
}

// epsProved returns the ε that an answer is proved for, or "none".
func epsProved(a *planning.Answer) any {
	if len(a.Paths) == 0 || math.IsInf(a.EpsProved, 1) {
		return "none"
	}
	return a.EpsProved
}
