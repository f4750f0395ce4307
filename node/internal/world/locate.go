package world

import (
	"fmt"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// lookupIn returns the lookup into a global frame. An empty frame means that one.
func lookupIn(frames *tf.Buffer, global string) input.Lookup {
	return func(h tf.Header) (tf.Transform, error) {
		if h.Frame == "" {
			return tf.Identity, nil
		}
		t, err := frames.Lookup(global, h.Frame, h.Stamp)
		if err != nil {
			return t, errcode.TFError.Errorf("%w", err)
		}
		return t, nil
	}
}

// LocateGoal brings a goal into the snapshot's global frame, by the transforms known now.
func (w *World) LocateGoal(s *Snapshot, goal tf.Pose) (tf.Pose2D, error) {
	return input.Pose("goal", goal, errcode.GoalOutside, lookupIn(w.Frames, s.Config.GlobalFrame))
}

// LocateStart does the same for a start. For nil it returns the robot's latest pose in TF, or else the
// initial pose.
func (w *World) LocateStart(s *Snapshot, start *tf.Pose) (tf.Pose2D, error) {
	lookup := lookupIn(w.Frames, s.Config.GlobalFrame)
	if start != nil {
		return input.Pose("start", *start, errcode.StartOutside, lookup)
	}
	origin := tf.Pose{Header: tf.Header{Frame: s.Config.RobotFrame}}
	robot, err := input.Pose("the robot's pose", origin, errcode.Unknown, lookup)
	switch {
	case err == nil:
		return robot, nil
	case s.initialPose != nil:
		return *s.initialPose, nil
	}
	return robot, fmt.Errorf("%w, and there is no initialpose", err)
}
