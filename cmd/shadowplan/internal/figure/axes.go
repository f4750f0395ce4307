package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Logarithmic gives an axis that scale, between two values above 0.
func Logarithmic(axis *plot.Axis, least, most float64) {
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = plot.TickerFunc(func(least, most float64) []plot.Tick {
		return slices.DeleteFunc(plot.LogTicks{Prec: -1}.Ticks(least, most), func(t plot.Tick) bool { return t.Value < least || t.Value > most })
	})
	axis.Min, axis.Max = least, most
}

// leastRisk is the least that a risk axis shows. Gaussian tails would otherwise squeeze the rest together.
const leastRisk = 1e-7

// riskFront is Front with a logarithmic axis of risk, and a line at the limit. A path whose risk is 0, or too
// small to show, lies on a baseline below the last decade.
func riskFront(title, x string, points []r2.Point, selected int, limit, weight float64) *Panel {
	least := 0.01
	for _, p := range append(slices.Clip(points), r2.Point{Y: limit}) {
		if p.Y >= leastRisk {
			least = min(least, p.Y)
		}
	}
	lastDecade := math.Floor(math.Log10(least))
	baseline := plot.Tick{Value: math.Pow(10, lastDecade-1)}
	shown := slices.Clone(points)
	for i, p := range points {
		if p.Y >= leastRisk {
			continue
		}
		shown[i].Y = baseline.Value
		if p.Y > 0 {
			baseline.Label = fmt.Sprint("<", leastRisk)
		} else if baseline.Label == "" {
			baseline.Label = "0"
		}
	}
	p := Front(title, x, "risk", shown, selected)
	if limit >= leastRisk && len(points) > 0 {
		p.level("max_risk", limit)
	}
	ticks := plot.LogTicks{Prec: -1}.Ticks(math.Pow(10, lastDecade), 1)
	ticks = slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value > 1 || t.Value < 5*baseline.Value })
	for i, t := range ticks {
		if t.Label != "" { // whose value may be a little off its decade
			ticks[i].Label = fmt.Sprintf("%.1g", t.Value)
		}
	}
	foot := ticks[0].Value
	if baseline.Label != "" {
		ticks, foot = append(ticks, baseline), baseline.Value
	}
	if weight > 0 && selected >= 0 && points[selected].Y <= limit {
		p.asGoodAs(points[selected], weight, foot)
	}
	Logarithmic(&p.Y, foot/1.5, 1.5)
	p.Y.Tick.Marker = plot.ConstantTicks(ticks)
	return p
}

// asGoodAs draws the curve on which cost + weight × risk is that of a point, down to a least risk. It leaves the axes as they are.
func (p *Panel) asGoodAs(point r2.Point, weight, least float64) {
	var curve []r2.Point
	for risk := least; risk <= 1; risk *= 1.1 {
		curve = append(curve, r2.Point{X: point.X + weight*(point.Y-risk), Y: risk})
	}
	x := p.X
	p.Curve("as good as the selected", color.NRGBA{20, 112, 192, 255}, plotter.NoStep, curve...)
	p.X = x
}
