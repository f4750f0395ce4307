package figure

import (
	"image/color"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/robot"
)

// bodies draws a robot along a path, with a line from its origin to its front.
func (p *Panel) bodies(body *robot.Polygon, waypoints [][]float64) {
	poses := rigid.Spaced(rigid.PosesOf(waypoints), body.Footprint())
	for i, pose := range poses {
		lines := rigid.Sketch(body.Footprint(), pose)
		p.fill(color.NRGBA{10, 35, 110, 22}, lines[0])
		if i == 0 || i == len(poses)-1 {
			p.stroke(endTints[min(i, 1)], 1.6, lines...)
		} else {
			p.stroke(color.NRGBA{10, 35, 110, 190}, 0.6, lines...)
		}
	}
}

// bodyBounds returns a box around a robot on all of a path.
func bodyBounds(body *robot.Polygon, waypoints [][]float64) r2.Rect {
	box := r2.EmptyRect()
	for _, q := range waypoints {
		box = box.Union(r2.RectFromPoints(body.Outline(q)...))
	}
	return box
}
