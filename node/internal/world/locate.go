package world

import (
	"fmt"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// LocateGoal brings a goal into the snapshot's global frame, by the transforms known now.
func (w *World) LocateGoal(s *Snapshot, goal tf.Pose) (tf.Pose2D, error) {
	return input.Pose("goal", goal, errcode.GoalOutside, input.LookupIn(w.Frames, s.Config.GlobalFrame))
}

// LocateStart does the same for a start. For nil it returns the robot's pose in TF. The initial pose stands in
// only until TF has known the robot, since it is where the robot once was.
func (w *World) LocateStart(s *Snapshot, start *tf.Pose) (tf.Pose2D, error) {
	lookup := input.LookupIn(w.Frames, s.Config.GlobalFrame)
	if start != nil {
		return input.Pose("start", *start, errcode.StartOutside, lookup)
	}
	known := w.knowsRobot(s.Config)
	if !known && s.initialPose != nil {
		return *s.initialPose, nil
	}
	if err := w.checkPoseAge(s); err != nil {
		return tf.Pose2D{}, err
	}
	origin := tf.Pose{Header: tf.Header{Frame: s.Config.RobotFrame}}
	robot, err := input.Pose("the robot's pose", origin, errcode.Unknown, lookup)
	if err != nil && !known {
		err = fmt.Errorf("%w, and there is no initialpose", err)
	}
	e := w.correction(s.Config)
	return tf.Pose2D{Point: robot.Sub(e.Point), Yaw: robot.Yaw - e.Yaw}, err
}

// RobotVelocity returns the robot's mean velocity and rate of turning over its last moments in TF. They are zero if they are not known.
func (w *World) RobotVelocity(s *Snapshot) (velocity r2.Point, spin float64) {
	const over = 200 * time.Millisecond
	global, robot := s.Config.GlobalFrame, s.Config.RobotFrame
	fresh, _ := w.Frames.Freshness(global, robot)
	now, err := w.Frames.Lookup(global, robot, fresh.Stamp)
	before, earlierErr := w.Frames.Lookup(global, robot, fresh.Stamp-clock.Time(over))
	velocity = now.OnGround().Sub(before.OnGround().Point).Mul(1 / over.Seconds())
	if err != nil || earlierErr != nil || !(velocity.Norm() <= 2*s.Config.Speed) { // or the localiser has jumped
		return r2.Point{}, 0
	}
	spin = rigid.Wrap(now.OnGround().Yaw-before.OnGround().Yaw) / over.Seconds()
	return velocity, min(max(spin, -s.Config.TurnRate), s.Config.TurnRate)
}

// knowsRobot reports whether TF joins the robot to the global frame, or has been seen to.
func (w *World) knowsRobot(v *config.Values) bool {
	frames := [2]string{v.GlobalFrame, v.RobotFrame}
	if last := w.localised.Load(); last != nil && *last == frames {
		return true
	}
	_, err := w.Frames.Freshness(v.GlobalFrame, v.RobotFrame)
	if err == nil {
		w.localised.Store(&frames)
	}
	return err == nil
}

// maxLocaliserLag is how far odometry may run ahead of the localiser. The pose in TF is that of the slower.
const maxLocaliserLag = time.Second

// checkPoseAge returns an error if the pose that TF has of the robot is not where it is now.
func (w *World) checkPoseAge(s *Snapshot) error {
	fresh, _ := w.Frames.Freshness(s.Config.GlobalFrame, s.Config.RobotFrame)
	maxAge := clock.Seconds(s.Config.MaxPoseAge)
	switch {
	case fresh.Slowest == "": // it is static, or there is none
		return nil
	case fresh.Lag > maxLocaliserLag:
		const text = "the robot's pose is stale: frame %q was last placed at %v, and odometry has gone on; has the localiser stopped?"
		return errcode.TFError.Errorf(text, fresh.Slowest, fresh.Stamp)
	case maxAge > 0 && time.Duration(s.Taken.Time-fresh.Stamp) > maxAge:
		err := fmt.Errorf("the robot's pose is older than pose.max_age, %v: frame %q was last placed at %v", maxAge, fresh.Slowest, fresh.Stamp)
		return errcode.TFError.Errorf("%w", s.Taken.Explain(err, fresh.Stamp))
	}
	return nil
}
