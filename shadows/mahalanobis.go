package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// toSides lowers least to the squared shift that brings a corner to a side of the sweep.
func (g *elliptical) toSides(a, b r2.Point, radius, least float64) float64 {
	side := g.sideOf(a, b)
	for _, p := range g.footprint {
		least = side.lower(p, radius, least)
	}
	return least
}

// toDisc lowers least to the squared shift that brings the footprint to a disc.
func (g *elliptical) toDisc(centre r2.Point, radius, least float64) float64 {
	for i := range g.sides {
		least = g.sides[i].lower(centre, radius, least)
	}
	for _, p := range g.footprint {
		least = g.cornerToDisc(centre.Sub(p), radius, least)
	}
	return least
}

// side is a segment, prepared for finding the cheapest shift of a point towards its line.
type side struct {
	start, along r2.Point
	length       float64
	variance     float64 // across the line
	drift        float64 // how far the cheapest shift across the line moves along it, per unit
}

func (g *elliptical) sideOf(a, b r2.Point) side {
	length := plane.Norm(b.Sub(a))
	if length == 0 {
		return side{length: -1}
	}
	t := b.Sub(a).Mul(1 / length)
	variance := g.variance(t.Ortho())
	return side{a, t, length, variance, (g.minor - g.major) * t.X * t.Y / variance}
}

// lower lowers least to the squared shift that brings a disc at p to the side, between its ends.
func (s *side) lower(p r2.Point, radius, least float64) float64 {
	p = plane.Unturn(p.Sub(s.start), s.along)
	gap := math.Abs(p.Y) - radius
	lands := p.X - math.Copysign(gap, p.Y)*s.drift
	if gap > 0 && lands >= 0 && lands <= s.length {
		return min(least, gap*gap/s.variance)
	}
	return least
}

// cornerToDisc minimises dᵀΣ⁻¹d over |d - c| ≤ radius. With multiplier μ the remainder c - d is
// c/(1+μΣ), and Newton's method on 1/|c - d| approaches μ from below, so stopping early is safe.
func (g *elliptical) cornerToDisc(c r2.Point, radius, least float64) float64 {
	if reach := radius + math.Sqrt(least*g.major); c.Dot(c) >= reach*reach {
		return least
	}
	rest := r2.Point{}
	for mu, i := 0.0, 0; radius > 0 && i < 60; i++ {
		kx, ky := 1/(1+mu*g.major), 1/(1+mu*g.minor)
		rest = r2.Point{X: c.X * kx, Y: c.Y * ky}
		norm := plane.Norm(rest)
		if norm <= radius*(1+1e-12) {
			break
		}
		mu += (norm/radius - 1) * norm * norm / (rest.X*rest.X*g.major*kx + rest.Y*rest.Y*g.minor*ky)
	}
	d := c.Sub(rest)
	return min(least, d.X*d.X/g.major+d.Y*d.Y/g.minor)
}
