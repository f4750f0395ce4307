package tracking

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Scan is one sweep of a level laser, in the map's frame.
type Scan struct {
	Time float64 // seconds
	// Laser is where the beams begin at that time, and Robot is the centre of the robot's own body.
	Laser, Robot r2.Point
	// Beam i has the bearing First + i·Step, in radians. Step may be negative.
	First, Step float64
	// A range from MinRange up to MaxRange is an echo. A greater one, +Inf, 0 or NaN is no echo, and the tracker works out
	// whether that shows free space. -Inf, or a range below MinRange, says that something is too near to measure.
	MinRange, MaxRange float64
	Ranges             []float32

	// The rest may be left zero.

	// Source tells one laser from another. A laser erases only what it has seen itself, or what another has seen at the
	// same Height. That is in metres above the floor, or 0 if it is not known.
	Source string
	Height float64
	// RobotYaw turns the tracker's RobotFootprint.
	RobotYaw float64
	// LaserAt returns the laser's pose at another time, within half a second of the scan's. With it, each beam is placed at its
	// own time. TimeStep is what the driver gives for the seconds from one beam to the next.
	LaserAt  func(time float64) (at r2.Point, yaw float64, known bool)
	TimeStep float64
}

func (s *Scan) check() error {
	switch {
	case len(s.Ranges) == 0:
		return errors.New("ranges is empty")
	case !(math.Abs(s.Step) > 1e-6 && math.Abs(s.Step)*float64(len(s.Ranges)-1) < 2.1*math.Pi):
		return fmt.Errorf("angle_increment is %v for %d beams; want radians, and at most one turn in all", s.Step, len(s.Ranges))
	case !(s.MaxRange > s.MinRange):
		return fmt.Errorf("range_min is %v and range_max %v; want the first below the second", s.MinRange, s.MaxRange)
	}
	return cmp.Or(
		limits.Check("beams", len(s.Ranges), limits.Beams),
		limits.Position("the laser's place", s.Laser.X, s.Laser.Y, s.Height),
		limits.Position("the robot's place", s.Robot.X, s.Robot.Y, s.RobotYaw),
		limits.Position("angle_min", s.First),
	)
}
