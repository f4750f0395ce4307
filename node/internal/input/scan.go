package input

import (
	"fmt"
	"math"

	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/tracking"
)

// Scan is sensor_msgs/LaserScan.
type Scan struct {
	tf.Header
	AngleMin, AngleIncrement float64
	RangeMin, RangeMax       float64
	Ranges                   []float32
}

// Convert returns the scan in the global frame, without its time. If TF does not know the robot's frame, the laser is
// taken to be at the robot's centre.
func (m Scan) Convert(robotFrame string, lookup Lookup) (tracking.Scan, error) {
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
		Laser: laser.Point, Robot: laser.Point,
		First: laser.Yaw + sense*m.AngleMin, Step: sense * m.AngleIncrement,
		MinRange: m.RangeMin, MaxRange: m.RangeMax, Ranges: m.Ranges,
	}
	if robot, err := lookup(tf.Header{Frame: robotFrame, Stamp: m.Stamp}); err == nil {
		scan.Robot = robot.OnGround().Point
	}
	return scan, nil
}
