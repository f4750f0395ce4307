// Package diagnostics describes the node's health, in plain Go.
package diagnostics

import (
	"fmt"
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

// Of returns the status, given the standing goal's answer, which may be nil.
func Of(now *world.Snapshot, standing *planning.Answer, load Load) Status {
	s := Status{Message: "ready"}
	if err := now.CheckObstacles(); err != nil && now.HeardObstacles() {
		s.raise(rosout.Error, err.Error())
	} else if err != nil {
		s.raise(rosout.Warning, err.Error())
	}
	switch {
	case now.Building():
		s.raise(rosout.Warning, "building the roadmap")
	case now.Roadmap.Err != nil:
		s.raise(rosout.Warning, now.Roadmap.Err.Error())
	default:
		s.add("roadmap vertices", now.Roadmap.PRM.Graph().Vertices())
	}
	if err := now.Problem(); err != nil {
		s.raise(rosout.Warning, "the last message was not used: "+err.Error())
	}
	if standing != nil {
		if selected := standing.SelectedOnly(); selected.Code != errcode.OK {
			s.raise(rosout.Warning, selected.Message)
		}
		s.add("paths", len(standing.Paths))
		s.add("complete", standing.Complete)
		s.add("planning time", standing.PlanningTime.Round(time.Microsecond))
	}
	s.add("obstacles", len(now.Obstacles))
	s.add("answers", load.Answered)
	s.add("requests under way", load.UnderWay)
	s.add("messages refused", now.Refused)
	return s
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
