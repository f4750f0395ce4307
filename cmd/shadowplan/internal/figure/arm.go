package figure

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/scene"
)

// armSweeps draws the arm along the shortest and along the safest path.
func armSweeps(s *scene.Scene, arm *robot.Arm, paths []planner.Path) (panels []*Panel) {
	titles, indices := extremes(paths)
	sweeps := make([][][]r2.Point, len(titles))
	region := r2.EmptyRect()
	for _, f := range s.Fields {
		region = region.Union(f.Bounds())
	}
	for k, i := range indices {
		way := paths[i].Waypoints
		for j, a := range way {
			b := way[min(j+1, len(way)-1)]
			steps := max(1, math.Ceil(40*arm.Distance(a, b)/max(paths[i].Length, 1e-9)))
			for step := range int(steps) {
				q := slices.Clone(a)
				for d := range q {
					q[d] += (b[d] - a[d]) * float64(step) / steps
				}
				sweeps[k] = append(sweeps[k], arm.Joints(q))
				region = region.Union(r2.RectFromPoints(arm.Joints(q)...))
			}
		}
	}
	for k, poses := range sweeps {
		p := newMap(titles[k], "x (m)", "y (m)", region)
		p.shadows(s.Fields)
		tint := shade.Path(indices[k], len(paths))
		tint.A = 110
		p.stroke(tint, 1, poses...)
		p.stroke(endTints[0], 2.5, poses[0])
		p.stroke(endTints[1], 2.5, poses[len(poses)-1])
		p.Dots("start", endTints[0], draw.CircleGlyph{}, 2.5, poses[0]...)
		p.Dots("goal", endTints[1], draw.CircleGlyph{}, 2.5, poses[len(poses)-1]...)
		p.Legend.Left = true
		panels = append(panels, p)
	}
	return panels
}
