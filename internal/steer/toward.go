package steer

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// gears returns those that the robot has.
func (s *Steering) gears() []float64 {
	if s.ForwardOnly {
		return []float64{1}
	}
	return []float64{1, -1}
}

// YawsAt returns those at which the robot comes to a point, if it turns towards that at full lock and then drives straight.
func (s *Steering) YawsAt(from rigid.Pose, to r2.Point) (yaws []float64) {
	for _, side := range [2]float64{left, right} {
		fromCentre := to.Sub(from.Beside(side * s.Radius).Point)
		distance := plane.Norm(fromCentre)
		if distance <= s.Radius { // the point is within the turning circle
			continue
		}
		bearing, tangent := math.Atan2(fromCentre.Y, fromCentre.X), side*math.Asin(s.Radius/distance)
		if yaws = append(yaws, bearing+tangent); !s.ForwardOnly {
			yaws = append(yaws, bearing-tangent+math.Pi)
		}
	}
	return yaws
}

// NearestTo returns the poses of a yaw that come nearest to a point, by one turn at full lock and one straight line in either order.
func (s *Steering) NearestTo(from rigid.Pose, to r2.Point, yaw float64) (poses []rigid.Pose) {
	turn := rigid.Wrap(yaw - from.Yaw)
	for _, gear := range s.gears() {
		turned := from.Drive(gear*math.Abs(turn)*s.Radius, turn)
		for _, line := range [2]r2.Point{plane.Heading(yaw), plane.Heading(from.Yaw)} {
			length := gear * max(gear*line.Dot(to.Sub(turned.Point)), 0)
			poses = append(poses, rigid.Pose{Point: turned.Add(line.Mul(length)), Yaw: turned.Yaw})
		}
	}
	return poses
}
