package controller

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// Feedback is how the robot follows a goal's path.
type Feedback struct {
	tf.Header
	Pose rigid.Pose
	// Index is that of the pose which it has last passed.
	Index int
	// PositionError is positive to the left of the path, and HeadingError if the robot faces to the right of it.
	PositionError, HeadingError float64
	// ToGoal is as the crow flies, and AlongPath is what is left to drive.
	Speed, ToGoal, AlongPath float64
}

// compareWith fills in how the pose differs from a path. What is left to drive tells apart the stretches of one that comes back on itself.
func (f *Feedback) compareWith(path []rigid.Pose) {
	const bias = 0.1 // of each metre by which a stretch's way to the goal differs
	f.ToGoal = plane.Norm(path[len(path)-1].Sub(f.Pose.Point))
	var heading, aside r2.Point // the nearest stretch, and the way from it to the robot
	least, beyond := math.Inf(1), 0.0
	for i := len(path) - 2; i >= 0; i-- {
		from, step := path[i].Point, path[i+1].Sub(path[i].Point)
		length := plane.Norm(step)
		if length == 0 {
			continue
		}
		share := plane.ShareNearest(f.Pose.Point, from, path[i+1].Point)
		off := f.Pose.Sub(from.Add(step.Mul(share)))
		if miss := plane.Norm(off) + bias*math.Abs(beyond+(1-share)*length-f.AlongPath); miss < least {
			least, f.Index, heading, aside = miss, i, step, off
		}
		beyond += length
	}
	if heading != (r2.Point{}) {
		f.PositionError = math.Copysign(plane.Norm(aside), heading.Cross(aside))
		f.HeadingError = rigid.Wrap(math.Atan2(heading.Y, heading.X) - f.Pose.Yaw)
	}
}
