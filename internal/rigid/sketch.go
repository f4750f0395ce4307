package rigid

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Spaced returns the poses at which to draw a footprint along a path: its ends, each change of gear, and others evenly in
// between. They lie closer in a turn.
func Spaced(path []Pose, footprint []r2.Point) []Pose {
	const most = 200
	size := r2.RectFromPoints(footprint...).Size().Norm()
	total := 0.0
	for arc := range Arcs(path) {
		total += arc.Travel(size)
	}
	spacing := total / math.Min(math.Ceil(total/size), most)
	poses, due, gear := path[:1:1], spacing, 0.0
	for arc := range Arcs(path) {
		if ahead, _ := arc.Slip(); ahead != 0 {
			if ahead*gear < 0 && len(poses) < 2*most {
				poses = append(poses, arc.From)
			}
			gear = ahead
		}
		for travel := arc.Travel(size); due < travel-1e-6; due += spacing {
			poses = append(poses, arc.At(due/travel))
		}
		due -= arc.Travel(size)
	}
	return append(poses, path[len(path)-1])
}

// Sketch returns two lines that show a footprint at a pose: its closed outline, and an arrowhead at its origin.
func Sketch(footprint []r2.Point, at Pose) [][]r2.Point {
	size := r2.RectFromPoints(footprint...).Size()
	arm := min(size.X, size.Y) / 4
	arrow := []r2.Point{{X: -arm, Y: arm}, {X: arm}, {X: -arm, Y: -arm}}
	heading := plane.Heading(at.Yaw)
	return [][]r2.Point{
		appendPlaced(nil, slices.Concat(footprint, footprint[:1]), at.Point, heading),
		appendPlaced(nil, arrow, at.Point, heading),
	}
}
