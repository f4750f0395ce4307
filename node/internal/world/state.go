package world

import (
	"slices"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// state is what the world knows. Only Run's goroutine touches it.
type state struct {
	frames *tf.Buffer
	log    *rosout.Logger

	config *config.Values
	files  *RoadmapFiles

	obstacles, detections topic[[]*shadows.Field]
	grid                  topic[*roadmap.Map]
	initialPose           topic[*tf.Pose2D]
	goal                  *tf.Pose
	maps                  mapSource

	builder builder

	arrivals    int  // messages received
	refused     int  // messages refused
	revision    int  // see Snapshot.Revision
	unpublished bool // the last snapshot is out of date
}

func newState(values *config.Values, files *RoadmapFiles, frames *tf.Buffer, log *rosout.Logger) *state {
	s := &state{frames: frames, log: log, config: values, files: files}
	s.builder = builder{log: log, built: &Roadmap{Err: errStillBuilding}}
	s.obstacles = topic[[]*shadows.Field]{state: s, name: "obstacles", onChange: s.revise}
	s.detections = topic[[]*shadows.Field]{state: s, name: "detections", onChange: s.revise}
	s.initialPose = topic[*tf.Pose2D]{state: s, name: "initialpose", sentOnce: true, onChange: s.revise}
	s.grid = topic[*roadmap.Map]{state: s, name: "map", sentOnce: true, onChange: s.orderRoadmap}
	s.orderRoadmap()
	return s
}

// revise records a change that can alter a plan.
func (s *state) revise() {
	s.revision++
	s.unpublished = true
}

func (s *state) refuse(topic string, err error) {
	s.refused++
	s.unpublished = true
	s.log.Throttledf(rosout.Error, "refused a message on %s, and kept the last good state: %v", topic, err)
}

func (s *state) setGoal(p tf.Pose) {
	if _, err := input.Pose("goal", p, errcode.GoalOutside, input.Untransformed); err != nil {
		s.refuse("goal_pose", err)
		return
	}
	s.goal = &p
	s.revise()
}

func (s *state) configure(values *config.Values, files *RoadmapFiles) {
	newFrame := values.GlobalFrame != s.config.GlobalFrame
	newSigma := values.FallbackSigma != s.config.FallbackSigma
	s.config = values
	s.files = files
	if newFrame {
		s.obstacles.reconvert()
		s.grid.reconvert()
		s.initialPose.reconvert()
	}
	if newFrame || newSigma {
		s.detections.reconvert()
	}
	s.orderRoadmap()
	s.revise()
}

func (s *state) orderRoadmap() {
	s.builder.order(specOf(s.config, s.files, s.grid.value))
	s.unpublished = true
}

func (s *state) roadmapBuilt(result build) {
	if s.builder.finish(result) {
		s.revise()
	}
}

// awaitsTransforms reports whether any message waits for its transform.
func (s *state) awaitsTransforms() bool {
	return len(s.obstacles.waiting)+len(s.detections.waiting)+len(s.grid.waiting)+len(s.initialPose.waiting) > 0
}

// retry tries again to convert the messages that wait for their transforms.
func (s *state) retry() {
	s.obstacles.retry()
	s.detections.retry()
	s.grid.retry()
	s.initialPose.retry()
}

func (s *state) snapshot() Snapshot {
	return Snapshot{
		Config:         s.config,
		Revision:       s.revision,
		Obstacles:      merge(s.obstacles.value, s.detections.value),
		Roadmap:        s.builder.built,
		Goal:           s.goal,
		Refused:        s.refused,
		initialPose:    s.initialPose.value,
		sources:        []source{s.obstacles.source(), s.detections.source()},
		mapProblem:     s.grid.problem,
		roadmapOrdered: s.builder.version,
		newestRobot:    s.builder.robot,
		files:          s.files,
	}
}

// merge returns the obstacles and then the detections. A detection whose id is taken gets a prefix.
func merge(obstacles, detections []*shadows.Field) []*shadows.Field {
	if len(detections) == 0 {
		return obstacles
	}
	all := slices.Concat(obstacles, detections)
	taken := make(map[string]bool, len(all))
	for i, field := range all {
		if taken[field.ID()] {
			o := field.Obstacle()
			for taken[o.ID] {
				o.ID = "detection/" + o.ID
			}
			renamed, _ := shadows.Compile(o) // it has compiled before
			all[i] = renamed[0]
		}
		taken[all[i].ID()] = true
	}
	return all
}
