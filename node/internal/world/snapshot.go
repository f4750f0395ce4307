package world

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/lifecycle"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// Snapshot is the world at one time. Neither it nor anything that it refers to may be changed.
type Snapshot struct {
	Taken clock.Reading
	// Active is false while the lifecycle holds the node back.
	Active bool
	// Revision rises with each change that can alter a plan: of the obstacles, the roadmap, the initial
	// pose, the goal, the parameters or the lifecycle.
	Revision int
	// Config is a new pointer after each change of the parameters.
	Config *config.Values
	// Obstacles holds those of all sources, in the global frame and under the Roadmap's model. The walls are
	// the last, if they are a risk. Those that move have been carried forward to the time Taken.
	Obstacles []*shadows.Field
	// Roadmap is the last one built. See [Snapshot.Building].
	Roadmap *Roadmap
	// Goal is the standing goal, in its own frame, or nil. It is a new pointer after each message.
	Goal *tf.Pose
	// Refused counts the messages that have been refused.
	Refused int
	Dropped Dropped
	// Tracks says when that topic last brought news.
	Tracks News

	initialPose    *tf.Pose2D
	sources        []source // of obstacles
	tracks         receipt  // of the message that the moving obstacles are from
	mapProblem     error
	roadmapOrdered int                    // the version that the newest map and parameters call for
	newestRobot    func() (*Robot, error) // among the walls of that version
	newestModel    shadows.Model
	files          *RoadmapFiles
}

// source is the state of the topic obstacles or tracks, or of one source of detections.
type source struct {
	topic   string
	receipt       // of the message in use
	problem error // why the newest message is not in use
}

func (s source) heard() bool { return s.sequence > 0 }

// Header returns the global frame, and the time of the snapshot.
func (s *Snapshot) Header() tf.Header {
	return tf.Header{Frame: tf.Name(s.Config.GlobalFrame), Stamp: s.Taken.Time}
}

// AmongStanding returns the snapshot with only the obstacles that controller_node needs a route among.
func (s *Snapshot) AmongStanding() *Snapshot {
	still := *s
	still.Obstacles = control.Standing(s.Obstacles)
	return &still
}

// Building reports whether a map or a parameter has changed since the Roadmap was ordered.
func (s *Snapshot) Building() bool { return s.Roadmap.Version < s.roadmapOrdered }

// Blocks reports whether the newest map has a wall on a path that was planned on an older roadmap. It does
// not wait for the new roadmap.
func (s *Snapshot) Blocks(plannedOn *Roadmap, path []tf.Pose2D) bool {
	if plannedOn.Version == s.roadmapOrdered {
		return false
	}
	now, err := s.NewestRobot()
	return err != nil || !now.Drives(now.Path(path...))
}

// NewestRobot returns the robot of the newest parameters, on the newest map.
func (s *Snapshot) NewestRobot() (*Robot, error) { return s.newestRobot() }

// HasNewestModel reports whether the obstacles are under the model that the newest parameters and the localiser call for.
func (s *Snapshot) HasNewestModel() bool { return s.Roadmap.Spec.Model == s.newestModel }

// CountObstacles returns the number of obstacles that have been reported.
func (s *Snapshot) CountObstacles() int {
	if n := len(s.Obstacles); n > 0 && s.Obstacles[n-1].IsWalls() {
		return n - 1
	}
	return len(s.Obstacles)
}

// HeardObstacles reports whether a good message has come on obstacles, detections or tracks.
func (s *Snapshot) HeardObstacles() bool { return slices.ContainsFunc(s.sources, source.heard) }

// ObstaclesStamp returns the stamp of the obstacles, detections or tracks that came last.
func (s *Snapshot) ObstaclesStamp() clock.Time {
	return slices.MaxFunc(s.sources, func(a, b source) int { return cmp.Compare(a.sequence, b.sequence) }).stamp
}

// CheckReady returns why nothing can be planned, wherever the trip goes, or nil.
func (s *Snapshot) CheckReady() error {
	if !s.Active {
		return errcode.Timeout.Errorf(lifecycle.NotActive)
	}
	return s.CheckObstacles()
}

// CheckPlanFrom returns why a plan that was made from an earlier snapshot may not leave now, or nil. Still obstacles last for as
// long as their source is heard. Moving ones age with the message that the plan has used.
func (s *Snapshot) CheckPlanFrom(used *Snapshot) error {
	if err := s.CheckReady(); err != nil || !used.HasMovers() {
		return err
	}
	maxAge := maxTrackAge
	if s.Config.MaxAge > 0 {
		maxAge = min(maxAge, clock.Seconds(s.Config.MaxAge))
	}
	if s.Taken.Age(used.tracks.stamp, used.tracks.arrival) > maxAge {
		return errcode.Timeout.Errorf("the search took so long that its tracks are older than %v; lower search.time_limit", maxAge.Round(time.Millisecond))
	}
	return nil
}

// CheckObstacles returns why the obstacles cannot be relied on, or nil.
func (s *Snapshot) CheckObstacles() error {
	if !s.HeardObstacles() {
		for _, from := range s.sources {
			if from.problem != nil {
				return errcode.Timeout.Errorf("no usable obstacles have arrived; the last message on %s was refused: %v", from.topic, from.problem)
			}
		}
		// A robot whose walls are its risk may have no detector, unless a greatest age says that it has one.
		noMap := s.Roadmap.Err == nil && s.Roadmap.Walls == nil
		if s.Config.Sigma == 0 || s.Config.MaxAge > 0 || noMap {
			return errcode.Timeout.Errorf("no obstacles or detections have arrived yet, nor tracks; publish an empty array if there are none")
		}
	}
	maxAge := clock.Seconds(s.Config.MaxAge)
	for _, from := range s.sources {
		if s.Config.MaxAge > 0 && from.heard() && s.Taken.Age(from.stamp, from.arrival) > maxAge {
			err := fmt.Errorf("the last good message on %s is older than obstacles.max_age, %v", from.topic, maxAge.Round(time.Millisecond))
			return errcode.Timeout.Errorf("%w", s.Taken.Explain(err, from.stamp))
		}
	}
	if s.HasMovers() && s.tracksAge() > maxTrackAge {
		err := fmt.Errorf("the last good message on tracks is older than %v, so its moving tracks may be anywhere", maxTrackAge)
		return errcode.Timeout.Errorf("%w", s.Taken.Explain(err, s.tracks.stamp))
	}
	return nil
}

// Problem returns why the newest obstacles, detections or map are not in use, or nil.
func (s *Snapshot) Problem() error {
	for _, from := range s.sources {
		if from.problem != nil {
			return from.problem
		}
	}
	return s.mapProblem
}
