package world

import (
	"testing"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

func shiftedBy(x float64) tf.Transform {
	return tf.Transform{Translation: r3.Vector{X: x}, Rotation: tf.Identity.Rotation}
}

func place(t *testing.T, w *World, parent, child string, seconds, x float64) {
	testkit.Check(t, w.Frames.Add(parent, child, clock.Time(clock.Seconds(seconds)), shiftedBy(x), false))
}

func wantRobotAt(t *testing.T, w *World, x float64) {
	t.Helper()
	if robot, err := w.LocateStart(w.Sync(), nil); err != nil || robot.X != x {
		t.Errorf("the robot is at %v, %v; want x = %v", robot, err, x)
	}
}

func wantNoRobot(t *testing.T, w *World, words ...string) {
	t.Helper()
	_, err := w.LocateStart(w.Sync(), nil)
	testkit.WantError(t, err, words...)
	if errcode.Of(err) != errcode.TFError {
		t.Errorf("the code is %d", errcode.Of(err))
	}
}

func TestASilentLocaliserGivesNoPose(t *testing.T) {
	w := simulated(t)
	w.InitialPose(tf.Pose{Transform: shiftedBy(-1)})
	place(t, w, "odom", "base_link", 100, 5)
	wantRobotAt(t, w, -1) // the localiser has not begun

	place(t, w, "map", "odom", 99, 0)
	place(t, w, "map", "odom", 104, 0) // dated ahead
	wantRobotAt(t, w, 5)
	for second := 101.0; second < 140; second++ {
		setTime(w, second)
		place(t, w, "odom", "base_link", second, second-95)
		if second > 105 {
			wantNoRobot(t, w, `"odom"`, "localiser")
		}
	}
	place(t, w, "map", "odom", 140, 0)
	wantRobotAt(t, w, 44)
}

func TestTheInitialPoseDoesNotReturnAfterAJumpOfTheClock(t *testing.T) {
	w := simulated(t)
	w.InitialPose(tf.Pose{Transform: shiftedBy(-1)})
	place(t, w, "map", "base_link", 100, 5)
	setTime(w, 50)
	wantNoRobot(t, w, "no transform")
}

func TestAPoseFromTheFutureIsNoPose(t *testing.T) {
	w := simulated(t)
	place(t, w, "map", "base_link", 100, 5)
	setTime(w, 80)
	place(t, w, "map", "base_link", 100.1, 5) // it was under way
	wantNoRobot(t, w, `"base_link"`, "future")
	place(t, w, "map", "base_link", 80, 1)
	wantRobotAt(t, w, 1)
}

func TestAPoseThatIsOldByTheClock(t *testing.T) {
	w := simulated(t)
	values := *w.Latest().Config
	values.MaxPoseAge = 2
	testkit.Check(t, w.Configure(values))
	place(t, w, "map", "base_link", 98.1, 5)
	wantRobotAt(t, w, 5)
	setTime(w, 100.2)
	wantNoRobot(t, w, "pose.max_age")
}

func TestAForgottenUseSimTimeIsNamed(t *testing.T) {
	values := config.Defaults()
	values.MaxPoseAge, values.MaxAge = 2, 2
	w := start(t, values)
	place(t, w, "map", "base_link", 12, 5)
	w.Obstacles(Decoded[input.Obstacle](tf.Header{Stamp: 12e9}, nil))
	wantNoRobot(t, w, "use_sim_time is not set")
	testkit.WantError(t, w.Sync().CheckObstacles(), "use_sim_time is not set")
}
