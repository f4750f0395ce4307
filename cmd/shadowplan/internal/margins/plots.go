package margins

import (
	"fmt"
	"image/color"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
)

var (
	blue   = color.NRGBA{20, 112, 192, 255}
	orange = color.NRGBA{217, 98, 43, 255}
	green  = color.NRGBA{30, 150, 90, 255}
	olive  = color.NRGBA{170, 160, 20, 255}
	grey   = color.Gray{Y: 130}
	purple = color.NRGBA{150, 60, 170, 255}
)

// leastShown is the foot of the logarithmic axes. Curves are cut off there.
const leastShown = 2e-4

// Plots returns three figures by name, each with a panel per kind of errors.
func (r Report) Plots() map[string][]*figure.Panel {
	plots := map[string][]*figure.Panel{}
	for kind := range r.means {
		plots["once"] = append(plots["once"], r.againstDetour(kind, once))
		plots["replanned"] = append(plots["replanned"], r.againstDetour(kind, replanned))
		plots["stated"] = append(plots["stated"], r.againstStated(kind))
	}
	return plots
}

// series draws a curve with a cross of confidence intervals at each point.
func series(p *figure.Panel, name string, tint color.Color, xs, ys []interval) {
	at := func(x, y float64) r2.Point { return r2.Point{X: x, Y: max(y, leastShown/1e3)} }
	var points []r2.Point
	for i, x := range xs {
		y := ys[i]
		if points = append(points, at(x.value, y.value)); y.value < leastShown {
			break
		}
		if x.value < leastShown {
			continue
		}
		p.Curve("", tint, plotter.NoStep, at(x.low, y.value), at(x.high, y.value))
		p.Curve("", tint, plotter.NoStep, at(x.value, y.low), at(x.value, y.high))
		p.Dots("", tint, draw.CircleGlyph{}, 2, points[i])
	}
	p.Curve(name, tint, plotter.NoStep, points...)
}

func (r Report) againstDetour(kind, mode int) *figure.Panel {
	title := fmt.Sprintf("%s errors, %s (%d worlds)", kinds[kind].Name, modes[mode], r.worlds[kind])
	p := figure.NewPanel(title, "mean detour (m)", "share of trips that collide", 0.95)
	tints := map[string]color.Color{
		byMargin: orange, bySigmas: green, bySigmasAhead: olive, bySoftMargin: purple, byRisk: blue, byWeight: grey, byWeightAhead: color.Black,
	}
	rules := []string{byMargin, bySigmas, bySoftMargin, byRisk, byWeight}
	if mode == replanned { // looking ahead is only for such a trip
		rules = append(rules, bySigmasAhead, byWeightAhead)
	}
	for _, rule := range rules {
		var detours, collided []interval
		for i, s := range settings {
			if s.rule == rule {
				detours = append(detours, r.means[kind].detour(mode, i))
				collided = append(collided, r.means[kind].collided(mode, i))
			}
		}
		series(p, rule, tints[rule], detours, collided)
	}
	p.X.Min = 0
	figure.Logarithmic(&p.Y, leastShown, 1)
	return p
}

func (r Report) againstStated(kind int) *figure.Panel {
	p := figure.NewPanel(kinds[kind].Name+" errors", "mean stated risk of the first plan", "share of trips that collide", 0.95)
	p.Curve("as stated", color.Gray{Y: 150}, plotter.NoStep, r2.Point{X: leastShown, Y: leastShown}, r2.Point{X: 1, Y: 1})
	add := func(name string, tint color.Color, statement, mode int) {
		var stated, collided []interval
		for i, s := range settings {
			if s.rule == byRisk {
				stated = append(stated, r.means[kind].of(func(o []outcome) float64 { return max(o[i].stated[statement], leastShown/1e3) }))
				collided = append(collided, r.means[kind].collided(mode, i))
			}
		}
		series(p, name, tint, stated, collided)
	}
	add(statements[shadowBound], orange, shadowBound, once)
	add(statements[tightBound], blue, tightBound, once)
	add(statements[tightBound]+", replanned", green, tightBound, replanned)
	if kinds[kind].dof > 0 {
		add(statements[tightIfGaussian], purple, tightIfGaussian, once)
	}
	p.Legend.Left = true
	figure.Logarithmic(&p.X, leastShown, 1)
	figure.Logarithmic(&p.Y, leastShown, 1)
	return p
}
