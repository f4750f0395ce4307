package shadows

import (
	"iter"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// negligible is a risk that is not worth making tight.
const negligible = 1e-6

// Risk bounds the chance that a disc collides on its way through one point or more, under the field's model.
func (f *Field) Risk(path []r2.Point, radius float64) float64 {
	switch {
	case !f.Approximate():
		level := 0
		for a, b := range motions(path) {
			level = max(level, f.Level(a, b, radius))
		}
		return f.riskAt(level)
	case f.elliptical != nil:
		return f.elliptical.risk(f.model, path, radius+f.elliptical.margin)
	case f.walls != nil:
		return f.walls.risk(f.model, path, radius)
	}
	return f.blurredRisk(path, radius)
}

// motions yields the ends of each straight motion. A lone point is a motion to itself.
func motions(path []r2.Point) iter.Seq2[r2.Point, r2.Point] {
	return func(yield func(a, b r2.Point) bool) {
		for i := min(1, len(path)-1); i < len(path); i++ {
			if !yield(path[max(i-1, 0)], path[i]) {
				return
			}
		}
	}
}

// risk is Field.Risk, for a radius that includes the margin.
func (g *elliptical) risk(m Model, path []r2.Point, radius float64) float64 {
	law := m.law()
	least2 := math.Inf(1)
	for a, b := range motions(path) {
		least2 = min(least2, g.atLeast2(g.local(a), g.local(b), radius))
	}
	if far := law.Beyond(least2); far < negligible && least2 > max(g.radii2[0], gaussianLadder.radii2[0]) {
		return far
	}

	least2 = math.Inf(1)
	for a, b := range motions(path) {
		if a, b := g.local(a), g.local(b); g.atLeast2(a, b, radius) < least2 {
			least2 = min(least2, g.shift2(a, b, radius, math.Sqrt(plane.ToPolygon2(a, b, g.footprint))-radius))
		}
	}
	atMost := law.Beyond(least2)
	switch level := g.levelAt(least2); {
	case !m.Tight && level > 0:
		return g.bounds[level]
	case !m.Tight || atMost < negligible:
		return atMost
	}
	return min(atMost, g.chance(law, path, radius, math.Sqrt(least2)))
}

// atLeast2 is a quick lower bound on shift2, from a circle round the footprint.
func (g *elliptical) atLeast2(a, b r2.Point, radius float64) float64 {
	gap := math.Sqrt(plane.ToSegment2(g.box.Center(), a, b)) - plane.Norm(g.box.Size())/2 - radius
	if gap <= 0 {
		return 0
	}
	return gap * gap / g.major
}

// chance is the tight bound. nearest is the least Mahalanobis distance of the path.
func (g *elliptical) chance(law rays.Law, path []r2.Point, radius, nearest float64) float64 {
	set := rays.New(law, r2.Point{X: math.Sqrt(g.major), Y: math.Sqrt(g.minor)}, nearest, g.width(radius))
	defer set.Release()
	for a, b := range motions(path) {
		if a, b := g.local(a), g.local(b); !plane.Apart(&g.box, a, b, radius+set.Reach()) {
			for _, part := range g.cover {
				set.Add(a, b, radius, part)
			}
		}
	}
	if len(g.cover) == 1 {
		return set.Chance(nil)
	}
	// A path that does not touch the footprint's edge collides only if its start lies inside.
	start := g.local(path[0])
	return set.Chance(func(shift r2.Point) bool { return plane.Inside(start.Sub(shift), g.footprint) })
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
