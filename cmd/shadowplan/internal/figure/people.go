package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/shade"
	"github.com/shadowplan/shadowplan/shadows"
)

// forecasts draws each moving obstacle's shadow at a few times up to the horizon, and writes the time in it.
func (p *Panel) forecasts(fields []*shadows.Field, horizon float64) {
	for _, t := range slices.Backward(shade.Times(horizon)) {
		for _, f := range fields {
			if outline := f.Predicted(t); outline != nil {
				p.fill(shade.Future(t/horizon, 40), outline)
				p.stroke(shade.Future(t/horizon, 255), 0.6, append(outline, outline[0]))
				p.label(fmt.Sprint(t), shade.Future(t/horizon, 255), r2.RectFromPoints(outline...).Center(), 0)
			}
		}
	}
}

// timeMarks shows where a path is at those times.
func (p *Panel) timeMarks(path []r2.Point, times []float64, horizon float64) {
	for _, t := range shade.Times(horizon) {
		if i := slices.IndexFunc(times, func(at float64) bool { return at >= t }); i > 0 {
			at := plane.Lerp(path[i-1], path[i], (t-times[i-1])/math.Max(times[i]-times[i-1], 1e-9))
			p.Dots("", color.Black, draw.CircleGlyph{}, 3.5, at)
			p.Dots("", color.White, draw.CircleGlyph{}, 2.3, at)
			p.label(fmt.Sprint(t, " s"), color.Black, at, 10)
		}
	}
}

// label writes a text above a point.
func (p *Panel) label(words string, tint color.Color, point r2.Point, above vg.Length) {
	style := p.Legend.TextStyle
	style.Color, style.XAlign, style.YAlign = tint, text.XCenter, text.YCenter
	style.Font.Size = 9
	p.Add(painter(func(c draw.Canvas, at func([]r2.Point) []vg.Point) {
		if where := at([]r2.Point{point})[0]; c.Contains(where) {
			c.FillText(style, where.Add(vg.Point{Y: above}), words)
		}
	}))
}
