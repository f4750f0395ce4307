package markers

import (
	"image/color"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

var (
	green   = color.NRGBA{0, 140, 70, 255}
	magenta = color.NRGBA{200, 0, 120, 255}
	black   = color.NRGBA{20, 20, 20, 255}
)

// trip draws the start as a dot, each goal as a target, and the robot as its outline with its heading.
func (s Scene) trip() (all []Marker) {
	if s.Answer != nil && len(s.Answer.Trip) > 0 {
		all = append(all, dot("start", 0, s.Answer.Trip[0].Point, green))
		for i, goal := range s.Answer.Trip[1:] {
			ring := line("goal", 2*i, circle(goal.Point, 0.3, 0), tripLevel, 0.06, magenta)
			all = append(all, ring, dot("goal", 2*i+1, goal.Point, magenta))
		}
	}
	if s.Robot != nil {
		const leastVisible = 0.05
		outline := circle(s.Robot.Point, max(s.Radius, leastVisible), s.Robot.Yaw)
		all = append(all,
			line("robot", 0, outline, tripLevel+0.01, 0.05, black),
			line("robot", 1, []r2.Point{s.Robot.Point, outline[0]}, tripLevel+0.01, 0.05, black),
		)
	}
	return all
}

func dot(namespace string, id int, at r2.Point, colour color.NRGBA) Marker {
	m := Marker{Namespace: namespace, ID: id, Kind: Triangles, Scale: 1, Colour: colour}
	m.add(tripLevel, triangulate(circle(at, 0.14, 0)[1:])...)
	return m
}

// circle returns a closed line that begins at a bearing.
func circle(centre r2.Point, radius, bearing float64) (points []r2.Point) {
	const sides = 32
	for i := range sides + 1 {
		points = append(points, centre.Add(plane.Heading(bearing+2*math.Pi*float64(i)/sides).Mul(radius)))
	}
	return points
}
