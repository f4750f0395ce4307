package bench

import (
	"slices"

	"github.com/golang/geo/r2"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg/draw"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
)

// Plots returns the paper's three figures by name, each with a panel per world: run time and front
// size against ε, and the baseline against its rival per query. A triangle marks a lower bound.
func (e *Experiment) Plots(runs []Run) map[string][]*figure.Panel {
	plots := map[string][]*figure.Panel{}
	for len(runs) > 0 {
		n := 1
		for n < len(runs) && runs[n].World == runs[0].World {
			n++
		}
		times, sizes := e.overEps(runs[:n])
		plots["time"] = append(plots["time"], times)
		plots["size"] = append(plots["size"], sizes)
		plots["queries"] = append(plots["queries"], e.perQuery(runs[:n]))
		runs = runs[n:]
	}
	return plots
}

// logarithmic also leaves room above the data, for the legend.
func logarithmic(axis *plot.Axis, headroom float64) {
	if axis.Min > axis.Max { // it has no data
		axis.Min, axis.Max = 1, 1
	}
	figure.Logarithmic(axis, axis.Min/2, axis.Max*headroom)
}

func (e *Experiment) overEps(runs []Run) (times, sizes *figure.Panel) {
	times = figure.NewPanel(runs[0].World+" (triangle: lower bound)", "ε", "median time (s)", 1)
	sizes = figure.NewPanel(runs[0].World, "ε", "median paths, over the runs that finished", 1)
	for i, v := range e.Variants {
		var timeCurve, sizeCurve []r2.Point
		for _, g := range groups(runs) {
			if g[0].Variant != v.Name {
				continue
			}
			timeCurve = append(timeCurve, r2.Point{X: g[0].Eps, Y: g.median(seconds)})
			times.Dots("", plotutil.Color(i), glyph(g.medianIsBound()), 3.5, timeCurve[len(timeCurve)-1])
			if done := g.finished(); len(done) > 0 {
				size := done.median(func(r Run) float64 { return float64(max(r.Paths, 1)) })
				sizeCurve = append(sizeCurve, r2.Point{X: g[0].Eps, Y: size})
			}
		}
		times.Curve(v.Name, plotutil.Color(i), plotter.NoStep, timeCurve...)
		sizes.Curve(v.Name, plotutil.Color(i), plotter.NoStep, sizeCurve...)
		sizes.Dots("", plotutil.Color(i), glyph(false), 3, sizeCurve...)
	}
	logarithmic(&times.Y, 30)
	logarithmic(&sizes.Y, 3)
	return times, sizes
}

func glyph(bound bool) draw.GlyphDrawer {
	if bound {
		return draw.TriangleGlyph{}
	}
	return draw.CircleGlyph{}
}

func (e *Experiment) perQuery(runs []Run) *figure.Panel {
	p := figure.NewPanel(runs[0].World+", per query and ε (triangle: lower bound)", "with aggregation (s)", "baseline (s)", 1)
	box := r2.EmptyRect()
	for i, v := range e.Variants {
		for _, r := range runs {
			isRival := func(o Run) bool { return o.Variant == v.Rival && o.Query == r.Query && o.Eps == r.Eps }
			j := slices.IndexFunc(runs, isRival)
			if r.Variant == v.Name && j >= 0 {
				at := r2.Point{X: runs[j].Seconds, Y: r.Seconds}
				p.Dots("", plotutil.Color(i), glyph(!r.Complete || !runs[j].Complete), 2.5, at)
				box = box.Union(r2.RectFromPoints(at, r2.Point{X: at.Y, Y: at.X}))
			}
		}
		if v.Rival != "" {
			p.Curve(v.Name+" against "+v.Rival, plotutil.Color(i), plotter.NoStep)
		}
	}
	if !box.IsEmpty() {
		p.Curve("equal", plotutil.Color(6), plotter.NoStep, box.Lo(), box.Hi())
	}
	p.Legend.Top = false
	logarithmic(&p.X, 2)
	logarithmic(&p.Y, 2)
	return p
}
