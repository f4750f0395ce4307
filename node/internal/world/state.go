package world

import (
	"cmp"
	"slices"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// state is what the world knows. Only Run's goroutine touches it.
type state struct {
	frames *tf.Buffer
	log    *rosout.Logger

	config *config.Values
	files  *RoadmapFiles

	active bool
	plans  bool // as in World

	obstacles   topic[[]*shadows.Field]
	detectors   []*detector
	tracks      trackTopic
	dropped     Dropped
	grids       [len(GridTopics)]gridTopic
	remembered  marks // of the local costmap
	initialPose topic[*tf.Pose2D]
	goal        *tf.Pose

	doubt          doubt   // from amcl_pose
	localiserSigma float64 // the step of that which is in use

	builder  builder
	modelled map[*shadows.Field]*shadows.Field // the obstacles of the last snapshot, by those that arrived

	arrivals    int  // messages received
	refused     int  // messages refused
	revision    int  // see Snapshot.Revision
	unpublished bool // the last snapshot is out of date
}

func newState(values *config.Values, files *RoadmapFiles, frames *tf.Buffer, log *rosout.Logger, plans bool) *state {
	s := &state{frames: frames, log: log, config: values, files: files, active: values.Autostart, plans: plans}
	s.builder = builder{log: log, built: &Roadmap{Err: errStillBuilding}}
	s.obstacles = topic[[]*shadows.Field]{state: s, name: "obstacles", onChange: s.revise}
	s.tracks.topic = topic[input.Detected]{state: s, name: "tracks", onChange: s.tracks.update}
	s.initialPose = topic[*tf.Pose2D]{state: s, name: "initialpose", sentOnce: true, onChange: s.revise}
	s.openGrids()
	s.caution("")
	s.orderRoadmap(false)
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
	s.catchUp()
	s.revise()
}

func (s *state) configure(values *config.Values, files *RoadmapFiles) {
	newFrame := values.GlobalFrame != s.config.GlobalFrame
	newSigma := values.FallbackSigma != s.config.FallbackSigma || values.Whims != s.config.Whims
	layersBefore, cautionBefore := s.config.Layers, s.config.Caution()
	s.config = values
	s.caution(cautionBefore)
	s.files = files
	switch {
	case newFrame:
		s.remembered = marks{}
		for _, t := range s.topics() {
			t.reconvert()
		}
	case newSigma:
		s.tracks.reconvert()
		for _, d := range s.detectors {
			d.reconvert()
		}
	}
	s.switchLayers(layersBefore)
	s.orderRoadmap(false)
	s.revise()
}

// caution logs what is doubtful about the parameters, unless that was so before.
func (s *state) caution(before string) {
	if caution := s.config.Caution(); caution != before && caution != "" {
		s.log.Printf(rosout.Warning, "%s", caution)
	}
}

func (s *state) orderRoadmap(routine bool) {
	spec := specOf(s.config, s.files, s.plans)
	spec.Map, spec.Model.RobotSigma = s.walls(spec), s.robotSigma()
	s.builder.order(spec, routine)
	s.unpublished = true
}

func (s *state) roadmapBuilt(result build) {
	if s.builder.finish(result) {
		s.revise()
	}
}

func (s *state) topics() []anyTopic {
	all := []anyTopic{&s.obstacles, &s.tracks, &s.initialPose}
	for i := range s.grids {
		all = append(all, &s.grids[i])
	}
	for _, d := range s.detectors {
		all = append(all, d)
	}
	return all
}

// awaitsTransforms reports whether any message waits for its transform.
func (s *state) awaitsTransforms() bool { return slices.ContainsFunc(s.topics(), anyTopic.waits) }

// retry tries again to convert the messages that wait for their transforms.
func (s *state) retry() {
	for _, t := range s.topics() {
		t.retry()
	}
}

// underModel returns the obstacles as the roadmap's robot sees them. It does no work again for one that has stayed.
func (s *state) underModel(arrived []*shadows.Field) []*shadows.Field {
	robot := s.builder.built.Robot
	if robot == nil {
		return arrived
	}
	all := make([]*shadows.Field, len(arrived))
	for i, o := range arrived {
		all[i] = cmp.Or(s.modelled[o], o)
	}
	all = robot.Modelled(all)
	s.modelled = make(map[*shadows.Field]*shadows.Field, len(arrived))
	for i, o := range arrived {
		s.modelled[o] = all[i]
	}
	return all
}

func (s *state) snapshot() Snapshot {
	now := Snapshot{
		Active:         s.active,
		Config:         s.config,
		Revision:       s.revision,
		Obstacles:      s.underModel(s.allObstacles()),
		Roadmap:        s.builder.built,
		Goal:           s.goal,
		Refused:        s.refused,
		Dropped:        s.dropped,
		Tracks:         s.tracks.news,
		initialPose:    s.initialPose.value,
		sources:        []source{s.obstacles.source(), s.tracks.source()},
		tracks:         s.tracks.asOf,
		roadmapOrdered: s.builder.version,
		newestRobot:    s.builder.robot,
		newestModel:    s.builder.spec.Model,
		files:          s.files,
	}
	for _, d := range s.detectors {
		now.sources = append(now.sources, d.source())
	}
	for i := range s.grids {
		now.mapProblem = cmp.Or(now.mapProblem, s.grids[i].problem)
	}
	return now
}
