package rigid

import (
	"iter"
	"math"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Arc is the motion between two poses in which the body turns evenly about one point, the shorter way round. A straight
// line and a turn on the spot are arcs too.
type Arc struct {
	From, To Pose
	// Turn is the change of yaw, and Length is how far the body's origin travels.
	Turn, Length float64
}

// MaxTurn is the most that one arc of a path turns, so that its ends say which way.
const MaxTurn = math.Pi / 2

// Between returns the arc from one pose to another.
func Between(a, b Pose) Arc {
	turn := Wrap(b.Yaw - a.Yaw)
	return Arc{a, b, turn, plane.Norm(b.Sub(a.Point)) / chordShare(turn)}
}

// Arcs yields the motions of a path. A lone pose is a motion to itself.
func Arcs(path []Pose) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for i := min(1, len(path)-1); i < len(path); i++ {
			if !yield(Between(path[max(i-1, 0)], path[i])) {
				return
			}
		}
	}
}

// Length returns how far the origin travels along a path.
func Length(path []Pose) (length float64) {
	for a := range Arcs(path) {
		length += a.Length
	}
	return length
}

// At returns the pose after a share of the motion.
func (a Arc) At(share float64) Pose {
	chord := a.To.Sub(a.From.Point).Mul(share)
	if a.Turn != 0 && a.Length != 0 {
		chord = plane.Turn(chord, plane.Heading((share-1)*a.Turn/2)).Mul(chordShare(share*a.Turn) / chordShare(a.Turn))
	}
	return Pose{a.From.Add(chord), a.From.Yaw + share*a.Turn}
}

// Part returns the motion between two shares of this one.
func (a Arc) Part(from, to float64) Arc {
	return Arc{a.At(from), a.At(to), a.Turn * (to - from), a.Length * (to - from)}
}

// Slip splits the motion into metres along the heading, which are negative in reverse, and metres to the left of it.
func (a Arc) Slip() (ahead, aside float64) {
	local := plane.Unturn(a.To.Sub(a.From.Point), plane.Heading(a.From.Yaw+a.Turn/2)).Mul(1 / chordShare(a.Turn))
	return local.X, local.Y
}

// Travel bounds how far a point moves that lies within a reach of the origin.
func (a Arc) Travel(reach float64) float64 { return a.Length + reach*math.Abs(a.Turn) }

// TurningRate is how many radians a second a robot is taken to turn at most, with the time to start and to stop.
const TurningRate = 1.2

// Span returns the length of the motion in time. A turn counts as the length that the robot would drive meanwhile.
func (a Arc) Span(speed float64) float64 { return max(a.Length, math.Abs(a.Turn)*speed/TurningRate) }

// Times returns the seconds at which a robot is at each pose of a path, if it keeps to a speed.
func Times(path []Pose, speed float64) []float64 {
	times := make([]float64, len(path))
	for i, to := range path[1:] {
		times[i+1] = times[i] + Between(path[i], to).Span(speed)/speed
	}
	return times
}

// Bulge bounds how far such a point is from where it would be if it went straight between its ends.
func (a Arc) Bulge(reach float64) float64 { return a.Travel(reach) * math.Abs(a.Turn) / 8 }

// ChordError is how far, in metres, a robot is from its path if it moves straight between the poses of [Arc.Steps].
// The ground that an arc sweeps is grown by as much, so walls and risks hold for both motions.
const ChordError = 0.00025

// Steps returns into how many equal parts to cut the arc, for a robot that moves straight from pose to pose.
func (a Arc) Steps() int {
	const greatestTurn = 0.1 // radians
	return int(max(1, math.Ceil(math.Sqrt(a.Bulge(0)/ChordError)), math.Ceil(math.Abs(a.Turn)/greatestTurn)))
}

// Corners drops the poses that lie on one arc between their neighbours.
func Corners(path []Pose) []Pose {
	const same = 1e-7 // metres, and radians
	kept := []Pose{path[0]}
	for i := 1; i+1 < len(path); i++ {
		first, whole := Between(kept[len(kept)-1], path[i]), Between(kept[len(kept)-1], path[i+1])
		passing := whole.At(min(first.Travel(1)/max(whole.Travel(1), same), 1))
		if math.Abs(whole.Turn) > MaxTurn+same || Between(passing, path[i]).Travel(1) > same {
			kept = append(kept, path[i])
		}
	}
	return append(kept, path[max(len(path)-1, 1):]...)
}
