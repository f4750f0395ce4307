package pedestrians

import (
	"fmt"
	"image/color"
	"slices"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
)

// leastShown is the foot of the logarithmic axes. A share of 0 is drawn there.
const leastShown = 3e-4

// Plots returns the figure of the results, by its name.
func (s Study) Plots() map[string][]*figure.Panel {
	return map[string][]*figure.Panel{"results": {s.againstTime(), s.againstStated()}}
}

func (s Study) againstTime() *figure.Panel {
	all := s.pooled("all", false)
	p := figure.NewPanel(fmt.Sprintf("%d trips", len(all.trips)), "time over the straight run's", "share of trips with a touch", 1.3)
	for i, name := range s.rules {
		t := all.tally(i)
		p.Dots(name, plotutil.Color(i), draw.CircleGlyph{}, 4, r2.Point{X: t.slowdown, Y: max(float64(t.touched)/float64(t.trips), 1.2*leastShown)})
	}
	p.X.Min, p.X.Max = 0.98, p.X.Max+0.3 // room for the legend
	figure.Logarithmic(&p.Y, leastShown, 1)
	return p
}

func (s Study) againstStated() *figure.Panel {
	p := figure.NewPanel("Each plan's first seconds", "mean stated risk", "share that would have collided", 1)
	p.Curve("as stated", color.Gray{Y: 150}, plotter.NoStep, r2.Point{X: leastShown, Y: leastShown}, r2.Point{X: 1, Y: 1})
	for i, r := range slices.DeleteFunc(slices.Clone(s.results), func(r result) bool { return !r.Recorded }) {
		var points []r2.Point
		for _, b := range r.bins() {
			points = append(points, r2.Point{X: max(b.stated, leastShown), Y: max(b.observed, leastShown)})
		}
		p.Curve(r.Name, plotutil.Color(i), plotter.NoStep, points...)
		p.Dots("", plotutil.Color(i), draw.CircleGlyph{}, 2.5, points...)
	}
	p.Legend.Left = true
	figure.Logarithmic(&p.X, leastShown, 1)
	figure.Logarithmic(&p.Y, leastShown, 1)
	return p
}
