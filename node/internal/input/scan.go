package input

import (
	"fmt"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/tracking"
)

// Scan is sensor_msgs/LaserScan.
type Scan struct {
	tf.Header
	AngleMin, AngleIncrement float64
	TimeIncrement            float64
	RangeMin, RangeMax       float64
	Ranges                   []float32
}

// End returns the stamp of the last beam. That was no later than the scan's arrival, whatever time_increment says.
func (m Scan) End(arrival clock.Time) clock.Time {
	if sweep := m.TimeIncrement * float64(len(m.Ranges)); sweep > 0 && sweep < 1 && m.Stamp != 0 {
		return max(min(m.Stamp+clock.Time(clock.Seconds(sweep)), arrival), m.Stamp)
	}
	return m.Stamp
}

// Convert returns the scan in the global frame, without its source, and without a time if it has no stamp. If TF does not
// know the robot's frame, the laser is taken to be at the centre of a round robot.
func (m Scan) Convert(robotFrame string, isPolygon bool, lookup Lookup) (tracking.Scan, error) {
	t, err := lookup(m.Header)
	if err != nil {
		return tracking.Scan{}, err
	}
	if math.Abs(t.CosTilt()) < minCosTilt {
		return tracking.Scan{}, fmt.Errorf("the laser's frame %.80q is not level", m.Frame)
	}
	laser := t.OnGround()
	sense := math.Copysign(1, t.CosTilt()) // a laser that hangs upside down turns the other way
	scan := tracking.Scan{
		Time: m.Stamp.Seconds(), Laser: laser.Point, Robot: laser.Point, Height: t.Translation.Z,
		First: laser.Yaw + sense*m.AngleMin, Step: sense * m.AngleIncrement, TimeStep: m.TimeIncrement,
		MinRange: m.RangeMin, MaxRange: m.RangeMax, Ranges: m.Ranges,
	}
	robot, err := lookup(tf.Header{Frame: robotFrame, Stamp: m.Stamp})
	switch {
	case err == nil:
		scan.Robot, scan.RobotYaw, scan.Height = robot.OnGround().Point, robot.OnGround().Yaw, robot.Inverse().Apply(t.Translation).Z
	case isPolygon:
		return tracking.Scan{}, err
	}
	if m.Stamp != 0 {
		scan.LaserAt = func(time float64) (r2.Point, float64, bool) {
			stamp := m.Stamp + clock.Time(clock.Seconds(time-scan.Time))
			then, err := lookup(tf.Header{Frame: m.Frame, Stamp: stamp})
			if err != nil || stamp <= 0 {
				return r2.Point{}, 0, false
			}
			pose := then.OnGround()
			return pose.Point, pose.Yaw, true
		}
	}
	return scan, nil
}
