package controller

import (
	"cmp"
	"fmt"
	"time"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// An input is stale once it has brought no news for longestSilence, which lets a laser of 5 Hz be a scan late. Its stamp may be older than
// that, by the time that it takes to arrive.
const (
	longestSilence = 400 * time.Millisecond
	greatestAge    = time.Second
)

type odometry struct {
	control.Twist
	world.News
}

// Odometry takes the robot's motion. It must not be called by two goroutines at once.
func (n *Node) Odometry(h tf.Header, t control.Twist) {
	if err := limits.Position("twist", t.Linear.X, t.Linear.Y, t.Turn); err != nil || t.Linear.Norm() > limits.Speed {
		n.log.Throttledf(rosout.Error, "refused a message on odom: its twist is %v", t)
		return
	}
	last := cmp.Or(n.odometry.Load(), &odometry{})
	n.odometry.Store(&odometry{t, last.Renewed(h.Stamp, n.world.Clock.Read())})
}

// checkFresh returns an error if a topic is stale.
func checkFresh(topic string, news world.News, now clock.Reading) error {
	switch {
	case !news.Heard:
		return fmt.Errorf("nothing has come on %s", topic)
	case now.Age(0, news.Arrival) > longestSilence:
		return fmt.Errorf("nothing new has come on %s for %v", topic, longestSilence)
	case now.Age(news.Stamp, news.Arrival) > greatestAge:
		return now.Explain(fmt.Errorf("the last message on %s is over %v old", topic, greatestAge), news.Stamp)
	}
	return nil
}

// sense returns what the controller is to decide by, or why that cannot be relied on. The time and the settings are always set.
func (n *Node) sense(now *world.Snapshot) (s control.Situation, _ *fault) {
	v := now.Config
	s.Time, s.Obstacles, s.SpeedLimit = now.Taken.Time.Seconds(), now.Obstacles, n.speedLimit.Load().For(v.Speed)
	s.Settings = control.Settings{
		Options: planning.Rules(v).Options, Period: 1 / v.Frequency, Delay: v.Delay,
		GoalTolerance: v.ArrivalTolerance, YawTolerance: v.ArrivalYawTolerance, Patience: v.Patience,
	}
	pose, age, err := n.locate(now)
	if err != nil {
		return s, &fault{TFError, err}
	}
	moving := cmp.Or(n.odometry.Load(), &odometry{})
	err = cmp.Or(checkFresh("odom", moving.News, now.Taken), checkFresh("tracks", now.Tracks, now.Taken), now.CheckObstacles(), now.Roadmap.Err)
	if err != nil {
		return s, &fault{TimedOut, err}
	}
	s.Body, s.Core = now.Roadmap.Robot.Parts()
	s.State = control.State{Pose: rigid.Pose(pose), Twist: moving.Twist}.After(age.Seconds())
	return s, nil
}

// locate returns the robot's pose in TF, and how old that is.
func (n *Node) locate(now *world.Snapshot) (pose tf.Pose2D, age time.Duration, err error) {
	fresh, err := n.world.Frames.Freshness(now.Config.GlobalFrame, now.Config.RobotFrame)
	switch age = max(time.Duration(now.Taken.Time-fresh.Stamp), 0); {
	case err != nil:
		return pose, 0, err
	case fresh.Slowest == "": // all the frames are static
		age = 0
	case age > longestSilence:
		return pose, 0, now.Taken.Explain(fmt.Errorf("frame %q has not been placed for %v", fresh.Slowest, longestSilence), fresh.Stamp)
	}
	pose, err = n.world.LocateStart(now, nil)
	return pose, age, err
}
