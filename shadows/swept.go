package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// levelPrecision returns how closely, in metres, the ground of a turning body is fitted before a level may be one too high.
// That is about half the distance between two levels.
func (f *Field) levelPrecision() float64 {
	const least = 0.004
	if f.elliptical == nil {
		return least
	}
	return max(0.07*math.Sqrt(f.elliptical.minor), least)
}

// SweptLevel is [Field.Level] for the ground that a polygon sweeps, grown by a radius. It returns a known level if
// that is deeper. It is never below the true level. It is exact on straight motions, and at most one above on turns,
// unless the edges of two shadows lie within 0.3 mm.
func (f *Field) SweptLevel(s rigid.Sweep, radius float64, known int) int {
	if known == len(f.risks) {
		return known
	}
	shallowness := func(p rigid.Patch, bound float64) float64 {
		return -float64(f.patchLevel(p.Polygon, radius+p.Pad, int(-bound)))
	}
	return int(-s.Least(rigid.Measure{Of: shallowness, Precision: f.levelPrecision(), Slack: 1}, float64(-known)))
}

// Within reports quickly whether a disc that is swept from a to b may go deeper than a level.
func (f *Field) Within(a, b r2.Point, radius float64, level int) bool {
	if level == len(f.risks) {
		return false
	}
	g := f.elliptical
	if g == nil {
		return !plane.Apart(&f.bounds, a, b, radius)
	}
	radius += g.margin + g.reach(level)
	return plane.ToSegment2(g.centre, a, b) <= (radius+g.outerRadius)*(radius+g.outerRadius) && !plane.Apart(&g.box, g.local(a), g.local(b), radius)
}

// patchLevel returns the level of a convex polygon that is grown by a radius, or a known level if that is deeper.
func (f *Field) patchLevel(polygon []r2.Point, radius float64, known int) int {
	switch g := f.elliptical; {
	case known == len(f.risks):
		return known
	case g != nil:
		return g.levelAt(g.patchShift2(polygon, radius+g.margin, math.Nextafter(g.radii2[known], math.Inf(1))))
	case f.walls != nil:
		return f.walls.level(known, polygon, radius)
	}
	for a, b := range plane.Sides(polygon) {
		if !plane.Apart(&f.bounds, a, b, radius) {
			known = f.deepest(^uint64(0), known, a, b, radius)
		}
	}
	for i := 0; len(polygon) > 2 && i < len(f.regions) && f.regions[i].level > known; i++ {
		if r := &f.regions[i]; r.shape == i && plane.Inside(r.polygon[0], polygon) { // no side touches a shadow that lies within
			return r.level
		}
	}
	return known
}

// patchShift2 is shift2 for a convex, anticlockwise polygon in the global frame, or a bound if that is less.
func (g *elliptical) patchShift2(polygon []r2.Point, radius, bound float64) float64 {
	var memory [8]r2.Point
	polygon = g.appendLocal(memory[:0], polygon)
	nearest := max(0, math.Sqrt(g.filled.Distance2(polygon...))-radius)
	if least := nearest * nearest / g.major; least >= bound || nearest == 0 || g.major == g.minor {
		return min(bound, least)
	}
	for a, b := range plane.Sides(polygon) {
		reach := math.Sqrt(bound * g.major)
		if plane.Apart(&g.box, a, b, radius+reach) || len(polygon) > 2 && g.isBehind(a, b) {
			continue
		}
		if gap := max(0, math.Sqrt(g.filled.Distance2(a, b))-radius); gap < reach {
			bound = min(bound, g.shift2(a, b, radius, gap))
		}
	}
	return bound
}

// isBehind reports whether all of the footprint lies to the left of a side. That side of an anticlockwise polygon faces away, so
// the first contact is with another.
func (g *elliptical) isBehind(a, b r2.Point) bool {
	outwards := a.Sub(b).Ortho()
	return plane.Support(g.footprint, outwards) < a.Dot(outwards)
}

// nearestTo returns no more than the least of a distance over some ground, and nearly that for an error of some size.
func nearestTo(s rigid.Sweep, sigma, bound float64, distance func(p rigid.Patch, bound float64) float64) float64 {
	return s.Least(rigid.Measure{Of: distance, Precision: max(sigma/30, rigid.ChordError), Slack: math.Inf(1)}, bound)
}
