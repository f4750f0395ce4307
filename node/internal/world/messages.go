package world

import (
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// Obstacles takes an ObstacleArray.
func (w *World) Obstacles(array Encoded[input.Obstacle]) {
	of := func(s *state) *topic[[]*shadows.Field] { return &s.obstacles }
	enqueue(w, array, of, func(h tf.Header, obstacles []input.Obstacle, _ *config.Values, lookup input.Lookup) ([]*shadows.Field, error) {
		return input.Obstacles(h, obstacles, lookup)
	})
}

// InitialPose takes the start to use until TF knows the robot.
func (w *World) InitialPose(p tf.Pose) {
	m := newMessage(w, p.Header, func(_ *config.Values, lookup input.Lookup) (*tf.Pose2D, error) {
		pose, err := input.Pose("initialpose", p, errcode.Unknown, lookup)
		return &pose, err
	})
	w.post(func(s *state) { s.initialPose.receive(m) })
}

// Goal takes the standing goal.
func (w *World) Goal(p tf.Pose) {
	w.post(func(s *state) { s.setGoal(p) })
}

// SetActive takes the lifecycle's state. It is in effect when it returns.
func (w *World) SetActive(active bool) {
	w.post(func(s *state) {
		s.active = active
		s.revise()
	})
	w.Sync()
}

// Configure replaces the parameters, or refuses them all. They are in effect when it returns. It must
// not be called by two goroutines at once.
func (w *World) Configure(values config.Values) error {
	if err := values.CheckChange(w.Latest().Config); err != nil {
		return err
	}
	files, err := readRoadmapFiles(&values, w.Latest().files)
	if err != nil {
		return err
	}
	w.post(func(s *state) {
		w.Clock.UseSimulated(values.UseSimTime)
		s.configure(&values, files)
	})
	w.Sync()
	return nil
}
