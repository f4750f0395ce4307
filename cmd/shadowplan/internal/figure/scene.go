package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/scene"
	"github.com/shadowplan/shadowplan/shadows"
)

// Scene returns the world with its shadows and paths, and then the front.
func Scene(s *scene.Scene, r planner.Choice, o planner.Options) (panels []*Panel) {
	cost, weight := "length (m)", o.RiskWeight
	switch body := s.Roadmap().Space().(type) {
	case *robot.Disc:
		panels = append(panels, floorPlan(s, body, r.Paths, r.Selected))
	case *robot.Arm:
		panels = armSweeps(s, body, r.Paths)
		cost = "length (rad)"
	case *robot.CRISP:
		panels = cavityViews(s, body, r.Paths)
		cost = "length (weighted m)"
	}
	var front []r2.Point
	for _, p := range r.Paths {
		point := r2.Point{X: p.Length, Y: p.Risk}
		if p.Times != nil {
			point.X, cost = p.Times[len(p.Times)-1], "time of arrival (s)"
			weight = o.RiskWeight / o.Speed
		}
		front = append(front, point)
	}
	title := frontTitle(len(front), r.Complete)
	if r.Reason != "" {
		title += "\nSelected: " + strings.Replace(r.Reason, ", once", ",\nonce", 1)
	}
	return append(panels, riskFront(title, cost, front, r.Selected, o.MaxRisk, weight))
}

func frontTitle(paths int, complete bool) string {
	if !complete {
		return fmt.Sprintf("Trade-off so far (paths: %d)", paths)
	}
	return fmt.Sprintf("Trade-off (paths: %d)", paths)
}

func floorPlan(s *scene.Scene, disc *robot.Disc, paths []planner.Path, selected int) *Panel {
	region := disc.Bounds()
	if s.Map != nil {
		region = r2.EmptyRect() // a map is often mostly unknown
		for v := range s.Roadmap().Graph().Vertices() {
			region = region.AddPoint(plane.Point(s.Roadmap().Config(v)))
		}
		region = region.ExpandedByMargin(region.Size().Norm() * 0.04)
	}
	if s.Polygon != nil && selected >= 0 {
		region = region.Union(bodyBounds(s.Polygon, paths[selected].Waypoints))
	}
	p := newMap("Shadows by risk, and paths from short (purple) to safe (green)", "x (m)", "y (m)", region)
	p.forecasts(s.Fields, s.Request.PredictionHorizon)
	p.shadows(s.Fields)
	if s.Map != nil {
		p.walls(s.Map, s.WallThreshold)
	}
	if s.Polygon != nil && selected >= 0 {
		p.bodies(s.Polygon, paths[selected].Waypoints)
	}
	lines := make([][]r2.Point, len(paths))
	for i, path := range paths {
		for _, q := range path.Waypoints {
			lines[i] = append(lines[i], plane.Point(q))
		}
	}
	p.routes(lines, selected, 1.1)
	if selected >= 0 && paths[selected].Times != nil {
		p.Title.Text = "Shadows now and predicted, and paths from soon (purple) to safe (green)"
		p.timeMarks(lines[selected], paths[selected].Times, s.Request.PredictionHorizon)
	}
	return p
}

func (p *Panel) shadows(fields []*shadows.Field) {
	var outlines []shadows.Shadow
	for _, f := range fields {
		outlines = append(outlines, f.At(0).Outlines(30)...)
	}
	slices.SortStableFunc(outlines, func(a, b shadows.Shadow) int { return cmp.Compare(a.Risk, b.Risk) })
	for _, o := range outlines {
		p.fill(shade.Risk(o.Risk), o.Polygon)
		if len(o.Polygon) < 3 {
			p.stroke(shade.Risk(o.Risk), 1, o.Polygon)
		}
	}
}

// walls draws each run of occupied or unknown cells in a row as one box.
func (p *Panel) walls(m *roadmap.Map, threshold int) {
	// A cell is unknown (-1), free (0) or a wall (1).
	kind := func(c int8) int8 { return min(c, 0) + min(max(c, 0)/int8(threshold), 1) }
	tints := map[int8]color.Gray{1: {Y: 40}, -1: {Y: 215}}
	corner := func(x, y float64) r2.Point {
		return plane.Turn(r2.Point{X: x, Y: y}.Mul(m.Resolution), plane.Heading(m.Yaw)).Add(m.Origin)
	}
	for y := range m.Height {
		row := m.Cells[y*m.Width:][:m.Width]
		for x, end := 0, 0; x < m.Width; x = end {
			for end < m.Width && kind(row[end]) == kind(row[x]) {
				end++
			}
			if tint, ok := tints[kind(row[x])]; ok {
				x0, x1 := float64(x), float64(end)
				y0, y1 := float64(y), float64(y)+1.3 // overlapping hides the seams
				p.fill(tint, []r2.Point{corner(x0, y0), corner(x1, y0), corner(x1, y1), corner(x0, y1)})
			}
		}
	}
}

// endTints colour a body at the start and at the goal.
var endTints = [2]color.Gray{{Y: 110}, {Y: 0}}

// extremes names the shortest and the safest path.
func extremes(paths []planner.Path) (titles []string, indices []int) {
	for k, name := range []string{"Shortest", "Safest"}[:min(2, len(paths))] {
		i := k * (len(paths) - 1)
		titles = append(titles, fmt.Sprintf("%s: length %.3g, risk %.3g", name, paths[i].Length, paths[i].Risk))
		indices = append(indices, i)
	}
	return titles, indices
}
