package figure

import (
	"image/color"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/scene"
)

var regionTints = []color.NRGBA{{235, 140, 110, 130}, {225, 190, 80, 130}, {150, 160, 170, 130}, {130, 190, 200, 130}}

// cavityViews draws the cavity from two sides, with the tubes at each waypoint of the shortest and
// the safest path.
func cavityViews(s *scene.Scene, crisp *robot.CRISP, paths []planner.Path) (panels []*Panel) {
	const dotsPerRegion = 1500
	for _, view := range []struct {
		title, across string
		axis          r3.Vector
	}{{"Cavity and tubes, along y", "x (mm)", r3.Vector{X: 1}}, {"Along x", "y (mm)", r3.Vector{Y: 1}}} {
		region := r2.EmptyRect()
		project := func(points []r3.Vector, stride int) (flat []r2.Point) {
			for i := 0; i < len(points); i += stride {
				flat = append(flat, r2.Point{X: points[i].Dot(view.axis), Y: points[i].Z}.Mul(1e3))
				region = region.AddPoint(flat[len(flat)-1])
			}
			return flat
		}
		var dots [][]r2.Point
		for _, cloud := range s.Clouds {
			dots = append(dots, project(cloud.Points(), len(cloud.Points())/dotsPerRegion+1))
		}
		region.Y.Hi += region.Y.Length() * 0.2 // room for the legend
		p := newMap(view.title, view.across, "z (mm)", region)
		first := len(panels) == 0
		for i, cloud := range s.Clouds {
			p.Dots("", regionTints[i%len(regionTints)], draw.CircleGlyph{}, 1, dots[i]...)
			if first {
				p.Curve(cloud.ID(), regionTints[i%len(regionTints)], plotter.NoStep)
			}
		}
		titles, indices := extremes(paths)
		for k, i := range indices {
			tint := shade.Path(i, len(paths))
			var tips []r2.Point
			for _, q := range paths[i].Waypoints {
				camera, snare := crisp.Shape(q)
				p.stroke(color.NRGBA{tint.R, tint.G, tint.B, 140}, 0.8, project(camera, 1), project(snare, 1))
				tips = append(tips, project(camera[len(camera)-1:], 1)...)
			}
			p.Dots("", tint, draw.CircleGlyph{}, 2.2, tips...)
			if !first {
				p.Curve(titles[k], tint, plotter.NoStep)
			}
		}
		for k, q := range [][]float64{s.Request.Start, s.Request.Goal} {
			camera, snare := crisp.Shape(q)
			p.stroke(endTints[k], 2, project(camera, 1), project(snare, 1))
		}
		panels = append(panels, p)
	}
	return panels
}
