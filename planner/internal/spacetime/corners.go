package spacetime

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// BlindWithin is how many metres ahead the robot minds blind corners.
const BlindWithin = 5

// exposure returns how likely the robot is to drive into someone who steps out at a corner, on a step that takes some seconds. It is from 0
// to 1. It rises with the speed, from one at which the robot can stop for anyone, and falls with the distance to the side.
func (t *Tree) exposure(from, to r2.Point, seconds float64, corner r2.Point) float64 {
	const (
		walking, creeping = 1.3, 0.25 // metres a second
		reaction          = 0.6       // seconds in which a tracker finds someone, and a command takes effect
		personWidth       = 0.5
		// People cross a corridor in a step or two, so only more room than that is of help. These are metres from the robot's side.
		crossed, beyond = 1.6, 2.4
	)
	length := plane.Norm(to.Sub(from))
	speed := length / seconds
	if speed <= creeping {
		return 0
	}
	stopping := speed * reaction
	if t.Acceleration > 0 {
		stopping += speed * speed / (2 * t.Acceleration)
	}
	seen := plane.Unturn(corner.Sub(from), to.Sub(from).Mul(1/length))
	if seen.X < 0 || seen.X > length+stopping+t.HalfWidth+personWidth { // it can see round the corner by now, or stop before it
		return 0
	}
	near := (beyond + t.HalfWidth - math.Abs(seen.Y)) / (beyond - crossed)
	return min(max(near, 0), 1) * min((speed-creeping)/(walking-creeping), 1)
}
