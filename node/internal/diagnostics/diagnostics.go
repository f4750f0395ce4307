// Package diagnostics describes the node's health, in plain Go.
package diagnostics

import (
	"fmt"
	"math"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// Status is a diagnostic_msgs/DiagnosticStatus: the gravest thing that is amiss, and some figures.
type Status struct {
	Level   rosout.Level
	Message string
	Values  []KeyValue
}

// KeyValue is one figure.
type KeyValue struct{ Key, Value string }

// Load counts the answers given so far, and the requests that are searching or waiting.
type Load struct{ Answered, UnderWay int }

// dropShown is how long a dropped detection is a warning.
const dropShown = 5 * time.Second

// Of returns the status, given the answer that is in force, which may be nil.
func Of(now *world.Snapshot, answer *planning.Answer, load Load) Status {
	s := Status{Message: "ready"}
	if err := now.CheckReady(); err != nil && now.Active && now.HeardObstacles() {
		s.raise(rosout.Error, err.Error())
	} else if err != nil {
		s.raise(rosout.Warning, err.Error())
	}
	switch {
	case now.Building() && now.Roadmap.Err != nil: // a costmap keeps it building all the time
		s.raise(rosout.Warning, "building the roadmap")
	case now.Roadmap.Err != nil:
		s.raise(rosout.Warning, now.Roadmap.Err.Error())
	default:
		s.add("roadmap vertices", now.Roadmap.PRM.Graph().Vertices())
	}
	if err := now.Problem(); err != nil {
		s.raise(rosout.Warning, "the last message was not used: "+err.Error())
	}
	if time.Since(now.Dropped.At) < dropShown {
		s.raise(rosout.Warning, now.Dropped.Last)
	}
	if err := now.Taken.Mismatch(0); err != nil {
		s.raise(rosout.Warning, err.Error())
	}
	if answer != nil {
		if selected := answer.SelectedOnly(); selected.Code != errcode.OK {
			s.raise(rosout.Warning, selected.Message)
		} else {
			s.add("risk", selected.Paths[0].Risk)
		}
		s.add("paths", len(answer.Paths))
		s.add("complete", answer.Complete)
		s.add("eps_proved", epsProved(answer))
		s.add("planning time", answer.PlanningTime.Round(time.Microsecond))
	}
	s.add("obstacles", now.CountObstacles())
	s.add("answers", load.Answered)
	s.add("requests under way", load.UnderWay)
	s.add("messages refused", now.Refused)
	s.add("detections dropped", now.Dropped.Count)
	return s
}

// epsProved returns the ε that an answer is proved for, or "none".
func epsProved(a *planning.Answer) any {
	if len(a.Paths) == 0 || math.IsInf(a.EpsProved, 1) {
		return "none"
	}
	return a.EpsProved
}

// raise reports a problem, unless one as grave has been reported.
func (s *Status) raise(level rosout.Level, message string) {
	if level > s.Level {
		s.Level = level
		s.Message = message
	}
}

func (s *Status) add(key string, value any) {
	s.Values = append(s.Values, KeyValue{key, fmt.Sprint(value)})
}
