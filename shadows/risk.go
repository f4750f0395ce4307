package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// negligible is a risk that is not worth making tight.
const negligible = 1e-6

// remote is a distance, in standard deviations, from which a box round the path will do for the path. Under every law its risk is negligible.
const remote = 250

// Risk bounds the chance that a disc collides on its way through one point or more, under the field's model.
func (f *Field) Risk(path []r2.Point, radius float64) float64 {
	return f.SweptRisk(rigid.OfDisc(path), radius)
}

// SweptRisk is Risk for the ground that any shape sweeps, grown by a radius.
func (f *Field) SweptRisk(s rigid.Sweep, radius float64) float64 {
	switch {
	case !f.Approximate():
		return rung.Risk(f.risks, f.SweptLevel(s, radius, 0))
	case f.elliptical != nil:
		return f.footprintRisk(s, radius+f.elliptical.margin)
	case f.walls != nil:
		return f.walls.risk(f.model, s, radius)
	}
	return f.blurredRisk(s, radius)
}

// footprintRisk is SweptRisk, for a radius that includes the margin.
func (f *Field) footprintRisk(s rigid.Sweep, radius float64) float64 {
	g, m := f.elliptical, f.model
	toBox := s.Box().ClampPoint(g.centre).Sub(g.centre)
	if least2 := g.beyondCircle2(toBox.Dot(toBox), radius); least2 > remote*remote {
		return m.law().Beyond(least2)
	}
	least2 := math.Inf(1)
	s.Cover(func(p rigid.Patch) (refine bool) {
		const precision = 4 // that the excess must be within the gap
		gap2 := g.patchAtLeast2(p.Polygon, radius+p.Pad)
		if refine = gap2 < least2 && p.Joins && precision*p.Excess > math.Sqrt(gap2)*g.deviation; !refine {
			least2 = min(least2, gap2)
		}
		return refine
	})
	if far := m.law().Beyond(least2); far < negligible && least2 > max(g.radii2[0], gaussianLadder.radii2[0]) {
		return far
	}
	least2 = nearestTo(s, math.Sqrt(g.minor), math.Inf(1), func(p rigid.Patch, bound float64) float64 {
		return g.patchShift2(p.Polygon, radius+p.Pad, bound)
	})
	return g.riskAt(m, least2, func() float64 { return g.chance(m.law(), f.cover(), s, radius, math.Sqrt(least2)) })
}

func (f *Field) cover() [][]r2.Point {
	f.later.findCover.Do(func() { f.later.cover = plane.ConvexCover(f.elliptical.footprint) })
	return f.later.cover
}

// riskAt returns the risk of a path whose least squared Mahalanobis distance is known. It asks for the tight bound if it needs it.
func (l *ladder) riskAt(m Model, least2 float64, tight func() float64) float64 {
	atMost := m.law().Beyond(least2)
	switch level := l.levelAt(least2); {
	case !m.Tight && level > 0:
		return l.bounds[level]
	case !m.Tight || atMost < negligible:
		return atMost
	}
	return min(atMost, tight())
}

// patchAtLeast2 is a quick lower bound on patchShift2, from a circle round the footprint.
func (g *elliptical) patchAtLeast2(polygon []r2.Point, radius float64) float64 {
	return g.beyondCircle2(plane.ToPolygon2(g.centre, g.centre, polygon), radius)
}

func (g *elliptical) beyondCircle2(toCentre2, radius float64) float64 {
	gap := math.Sqrt(toCentre2) - g.outerRadius - radius
	if gap <= 0 {
		return 0
	}
	return gap * gap / g.major
}

// chance is the tight bound. nearest is the least Mahalanobis distance of the ground.
func (g *elliptical) chance(law rays.Law, cover [][]r2.Point, s rigid.Sweep, radius, nearest float64) float64 {
	set := rays.New(law, r2.Point{X: math.Sqrt(g.major), Y: math.Sqrt(g.minor)}, nearest, g.width(radius+s.Shape.HalfWidth()))
	defer set.Release()
	var body []r2.Point
	s.Cover(func(p rigid.Patch) bool {
		if g.patchAtLeast2(p.Polygon, radius+p.Pad+set.Reach()) > 0 {
			return false
		}
		body = g.appendLocal(body[:0], p.Polygon)
		return !set.Add(body, radius+p.Pad, p.Excess, cover...)
	})
	if len(cover) == 1 {
		return set.Chance(nil)
	}
	// Ground that does not touch the footprint's edge collides only if all of it lies inside.
	corner := g.local(s.Corner())
	return set.Chance(func(shift r2.Point) bool { return plane.Inside(corner.Sub(shift), g.footprint) })
}

// width returns about the least width of the footprint and a disc together, in standard deviations.
func (g *elliptical) width(radius float64) float64 {
	return leastWidth(g.footprint, radius, func(n r2.Point) float64 { return math.Sqrt(g.variance(n)) })
}

func leastWidth(footprint []r2.Point, radius float64, deviation func(n r2.Point) float64) float64 {
	const d = math.Sqrt2 / 2
	least := math.Inf(1)
	for _, n := range [4]r2.Point{{X: 1}, {X: d, Y: d}, {Y: 1}, {X: -d, Y: d}} {
		metres := plane.Support(footprint, n) + plane.Support(footprint, n.Mul(-1)) + 2*radius
		least = min(least, metres/deviation(n))
	}
	return least
}
