// Package rigid has the poses of a body in the plane, the motions between them, and the ground that the body sweeps.
package rigid

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Pose is a place and a heading in radians. A round robot's yaw is always 0.
type Pose struct {
	r2.Point
	Yaw float64
}

// PoseOf reads a configuration of x and y, or of x, y and yaw.
func PoseOf(q []float64) Pose {
	p := Pose{Point: plane.Point(q)}
	if len(q) > 2 {
		p.Yaw = q[2]
	}
	return p
}

// PosesOf is PoseOf for each configuration.
func PosesOf(configs [][]float64) []Pose {
	poses := make([]Pose, len(configs))
	for i, q := range configs {
		poses[i] = PoseOf(q)
	}
	return poses
}

// Unturned returns poses of yaw 0.
func Unturned(points ...r2.Point) []Pose {
	poses := make([]Pose, len(points))
	for i, p := range points {
		poses[i].Point = p
	}
	return poses
}

// Points returns the places of some poses.
func Points(poses []Pose) []r2.Point {
	points := make([]r2.Point, len(poses))
	for i, p := range poses {
		points[i] = p.Point
	}
	return points
}

// Config is the inverse of PoseOf, for a configuration of 2 or 3 values.
func (p Pose) Config(dim int) []float64 { return []float64{p.X, p.Y, p.Yaw}[:dim:dim] }

// Configs is Config for each pose.
func Configs(poses []Pose, dim int) [][]float64 {
	configs := make([][]float64, len(poses))
	for i, p := range poses {
		configs[i] = p.Config(dim)
	}
	return configs
}

// Place returns where a point of the body is.
func (p Pose) Place(local r2.Point) r2.Point {
	return plane.Turn(local, plane.Heading(p.Yaw)).Add(p.Point)
}

// Beside returns the pose that is so many metres to the left.
func (p Pose) Beside(left float64) Pose { return Pose{p.Place(r2.Point{Y: left}), p.Yaw} }

// Drive returns the pose after a length along the heading, during which the yaw changes evenly. A negative length is backwards.
func (p Pose) Drive(length, turn float64) Pose {
	chord := plane.Heading(p.Yaw + turn/2).Mul(length * chordShare(turn))
	return Pose{p.Add(chord), p.Yaw + turn}
}

// chordShare returns an arc's chord as a share of its length.
func chordShare(turn float64) float64 {
	if math.Abs(turn) < 1e-8 {
		return 1
	}
	return math.Sin(turn/2) / (turn / 2)
}

// Wrap returns the same direction as an angle from -π to π.
func Wrap(angle float64) float64 {
	if math.Abs(angle) <= math.Pi {
		return angle
	}
	return angle - 2*math.Pi*math.Round(angle/(2*math.Pi))
}

// ConfigPair returns a function that writes two poses as configurations, in the same memory each time.
func ConfigPair(dim int) func(from, to Pose) (a, b []float64) {
	values := make([]float64, 6)
	return func(from, to Pose) (a, b []float64) {
		values[0], values[1], values[2] = from.X, from.Y, from.Yaw
		values[3], values[4], values[5] = to.X, to.Y, to.Yaw
		return values[:dim], values[3 : 3+dim]
	}
}
