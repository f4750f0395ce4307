// Package figure draws the planner's pictures.
package figure

import (
	"image/color"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/internal/shade"
)

// Panel is one plot of a figure.
type Panel struct {
	*plot.Plot
	Width     float64 // as a multiple of the figure's height
	sameScale bool    // a unit is as long on both axes
}

// NewPanel returns an empty panel.
func NewPanel(title, x, y string, width float64) *Panel {
	p := plot.New()
	p.Title.Text = title
	p.X.Label.Text, p.Y.Label.Text = x, y
	for _, f := range []*font.Font{
		&p.Title.TextStyle.Font, &p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font,
		&p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font,
	} {
		f.Variant = "Sans"
	}
	p.Legend.Top, p.Legend.TextStyle.Font.Size = true, 10
	return &Panel{Plot: p, Width: width}
}

// newMap returns a panel that shows a region undistorted.
func newMap(title, x, y string, region r2.Rect) *Panel {
	region = region.ExpandedByMargin(max(region.Size().Norm()*0.02, 1e-3))
	p := NewPanel(title, x, y, min(max(region.X.Length()/region.Y.Length(), 0.8), 1.8))
	p.X.Min, p.X.Max = region.X.Lo, region.X.Hi
	p.Y.Min, p.Y.Max = region.Y.Lo, region.Y.Hi
	p.sameScale = true
	return p
}

// painter draws in data coordinates without widening the axes.
type painter func(c draw.Canvas, at func([]r2.Point) []vg.Point)

func (f painter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	f(c, func(points []r2.Point) []vg.Point {
		out := make([]vg.Point, len(points))
		for i, q := range points {
			out[i] = vg.Point{X: x(q.X), Y: y(q.Y)}
		}
		return out
	})
}

// stroke draws polylines.
func (p *Panel) stroke(tint color.Color, width vg.Length, lines ...[]r2.Point) {
	p.Add(painter(func(c draw.Canvas, at func([]r2.Point) []vg.Point) {
		for _, line := range lines {
			c.StrokeLines(draw.LineStyle{Color: tint, Width: width}, c.ClipLinesXY(at(line))...)
		}
	}))
}

func (p *Panel) fill(tint color.Color, polygon []r2.Point) {
	p.Add(painter(func(c draw.Canvas, at func([]r2.Point) []vg.Point) {
		c.FillPolygon(tint, c.ClipPolygonXY(at(polygon)))
	}))
}

func xys(points []r2.Point) plotter.XYs {
	out := make(plotter.XYs, len(points))
	for i, p := range points {
		out[i] = plotter.XY(p)
	}
	return out
}

// Dots draws a glyph at each point, and lists it in the legend if it has a name.
func (p *Panel) Dots(name string, tint color.Color, shape draw.GlyphDrawer, radius vg.Length, points ...r2.Point) {
	s := &plotter.Scatter{XYs: xys(points), GlyphStyle: draw.GlyphStyle{Color: tint, Shape: shape, Radius: radius}}
	if len(points) == 0 {
		return
	}
	p.Add(s)
	if name != "" {
		p.Legend.Add(name, s)
	}
}

// Curve draws a line through the points, and lists it in the legend if it has a name.
func (p *Panel) Curve(name string, tint color.Color, step plotter.StepKind, points ...r2.Point) {
	l := &plotter.Line{XYs: xys(points), StepStyle: step, LineStyle: draw.LineStyle{Color: tint, Width: 1.2}}
	if len(points) > 0 {
		p.Add(l)
	}
	if name != "" {
		p.Legend.Add(name, l)
	}
}

// level draws a dashed line across the panel, and lists it in the legend.
func (p *Panel) level(name string, y float64) {
	l := plotter.NewFunction(func(float64) float64 { return y })
	l.Color, l.Dashes, l.Samples = color.Gray{Y: 90}, []vg.Length{4, 3}, 2
	p.Add(l)
	p.Legend.Add(name, l)
}

var grey = color.Gray{Y: 190}

// Front returns a panel of a trade-off, coloured like its paths. A selected index of -1 marks none.
func Front(title, x, y string, points []r2.Point, selected int) *Panel {
	p := NewPanel(title, x, y, 1)
	p.Curve("", grey, plotter.PostStep, points...)
	for i, point := range points {
		p.Dots("", shade.Path(i, len(points)), draw.CircleGlyph{}, 2.8, point)
	}
	if selected >= 0 {
		p.Dots("selected", color.Black, draw.RingGlyph{}, 6, points[selected])
	}
	return p
}

// routes draws paths from shortest to safest, with their ends.
func (p *Panel) routes(paths [][]r2.Point, selected int, width vg.Length) {
	for i, path := range paths {
		p.stroke(shade.Path(i, len(paths)), width, path)
	}
	if selected >= 0 {
		p.stroke(color.Black, 4, paths[selected])
		p.stroke(shade.Path(selected, len(paths)), 2.2, paths[selected])
	}
	if len(paths) > 0 {
		p.Dots("start", color.Black, draw.CircleGlyph{}, 4, paths[0][0])
		p.Dots("goal", color.Black, draw.PyramidGlyph{}, 5, paths[0][len(paths[0])-1])
	}
}
