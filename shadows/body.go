package shadows

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Body is a convex part of an obstacle, with its nested shadows. It tells a roadmap where paths will bend.
// It may be larger than the part, so risks are never taken from it.
type Body struct {
	// layers[k] is what a shape must miss to stay at level k or below. Deeper levels have none.
	layers []layer
	// spread is the covariance xx, xy, yy, of which a layer holds some standard deviations.
	spread [3]float64
}

// layer is a convex polygon that is grown by a margin and by an ellipse.
type layer struct {
	polygon            []r2.Point
	margin, deviations float64
}

// Levels returns the level of a shape that touches the body's innermost shadow.
func (b *Body) Levels() int { return len(b.layers) }

// Core returns the corners of the polygon within the innermost shadow. Callers must not change them.
func (b *Body) Core() []r2.Point { return b.layers[len(b.layers)-1].polygon }

// Support returns how far the shadows that are deeper than a level reach in the direction of a unit vector.
// The level must be below Levels.
func (b *Body) Support(level int, n r2.Point) float64 {
	l := &b.layers[level]
	variance := b.spread[0]*n.X*n.X + 2*b.spread[1]*n.X*n.Y + b.spread[2]*n.Y*n.Y
	return plane.Support(l.polygon, n) + l.margin + l.deviations*math.Sqrt(max(0, variance))
}

// maxBodies is the most that one obstacle has. Its other shadows get no vertices of their own.
const maxBodies = 32

// Bodies returns the obstacle's convex parts. Callers must not change them.
func (f *Field) Bodies() []Body {
	f.later.findBodies.Do(func() { f.later.bodies = f.findBodies() })
	return f.later.bodies
}

func (f *Field) findBodies() (bodies []Body) {
	if f.elliptical != nil {
		c, own := f.source.Covariance, f.model.RobotSigma*f.model.RobotSigma
		for _, part := range plane.ConvexParts(f.source.Footprint) {
			b := Body{spread: [3]float64{c[0] + own, c[1], c[3] + own}, layers: make([]layer, len(f.elliptical.radii2))}
			for level, radius := range f.elliptical.radii {
				b.layers[level] = layer{polygon: part, margin: f.source.Margin, deviations: radius}
			}
			bodies = append(bodies, b)
		}
		return bodies
	}
	var parts [][]r2.Point
	for i, r := range f.regions { // riskiest first, and so from the inside out
		if r.shape == i {
			parts = plane.ConvexParts(r.polygon)
		}
		for _, part := range parts {
			bodies = addLayer(bodies, layer{polygon: part, margin: r.margin}, r.level)
		}
	}
	return bodies
}

// addLayer puts a shadow round the first body that it holds, or starts a body with it.
func addLayer(bodies []Body, l layer, level int) []Body {
	i := slices.IndexFunc(bodies, func(b Body) bool { return l.holds(b.layers[0]) })
	switch {
	case i >= 0:
		for k := range level {
			bodies[i].layers[k] = l
		}
	case len(bodies) < maxBodies:
		bodies = append(bodies, Body{layers: slices.Repeat([]layer{l}, level)})
	}
	return bodies
}

// holds compares two layers without ellipses, in eight directions.
func (l layer) holds(inner layer) bool {
	const d = math.Sqrt2 / 2
	for _, n := range [8]r2.Point{{X: 1}, {X: d, Y: d}, {Y: 1}, {X: -d, Y: d}, {X: -1}, {X: -d, Y: -d}, {Y: -1}, {X: d, Y: -d}} {
		if plane.Support(l.polygon, n)+l.margin < plane.Support(inner.polygon, n)+inner.margin-1e-9 {
			return false
		}
	}
	return true
}
