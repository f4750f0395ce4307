package markers

import (
	"image/color"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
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
	for i, points := range s.robotLines() {
		all = append(all, line("robot", i, points, tripLevel+0.01, 0.05, black))
	}
	return all
}

func (s Scene) robotLines() [][]r2.Point {
	switch {
	case s.Robot == nil:
		return nil
	case s.Footprint != nil:
		return rigid.Sketch(s.Footprint, rigid.Pose(*s.Robot))
	}
	const leastVisible = 0.05
	outline := circle(s.Robot.Point, max(s.Radius, leastVisible), s.Robot.Yaw)
	return [][]r2.Point{outline, {s.Robot.Point, outline[0]}}
}

// bodies draws a polygon along the selected path.
func (s Scene) bodies() []Marker {
	if s.Footprint == nil || s.Answer.Selected < 0 {
		return nil
	}
	var path []rigid.Pose
	for _, p := range s.Answer.Paths[s.Answer.Selected].Waypoints {
		path = append(path, rigid.Pose(p))
	}
	m := Marker{Namespace: "body", Kind: LineList, Scale: 0.02, Colour: navy}
	for _, pose := range rigid.Spaced(path, s.Footprint) {
		for _, points := range rigid.Sketch(s.Footprint, pose) {
			for i, to := range points[1:] {
				m.add(selectedLevel+0.02, points[i], to)
			}
		}
	}
	return []Marker{m}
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
