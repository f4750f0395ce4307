package robot

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/shadows"
)

// findInsets returns the body, and then ever smaller ones, down to the overlap that a start may have with a wall.
func (p *Polygon) findInsets() []*rigid.Shape {
	const step = 0.01 // metres
	insets := []*rigid.Shape{p.shape}
	for overlap := step; overlap <= min(maxOverlap, p.core.radius/2)+step/2; overlap += step {
		if inset := p.shape.Inset(overlap); inset != nil {
			insets = append(insets, inset)
		}
	}
	return insets
}

// Escapes implements roadmap.Escaper. The cells that the body stands on are free, and it may overlap another wall as a
// disc may. The motion goes at most 1 cm deeper into that wall, and is clear of all once the body has left its place.
func (p *Polygon) Escapes(from, to []float64) bool {
	arc := arcOf(from, to)
	if p.Walls() == nil || !p.contains(arc) {
		return false
	}
	walls := p.Walls().StoodOn(p.shape.At(arc.From), 0)
	fits := slices.IndexFunc(p.insets(), func(s *rigid.Shape) bool { return misses(walls, s, arc.Part(0, 0)) })
	out := min(1, 2*p.shape.Reach/max(arc.Travel(p.shape.Reach), 1e-9))
	return fits >= 0 && misses(walls, p.insets()[fits], arc.Part(0, out)) && misses(walls, p.shape, arc.Part(out, 1))
}

// Recedes implements planner.Leaver. A motion does if no part of it goes deeper than the body is. At the last level
// that says nothing, so the core must move away from the middle of the obstacle.
func (p *Polygon) Recedes(from []float64, o *shadows.Field) func(to []float64) bool {
	levelOf := func(to []float64) int {
		return o.SweptLevel(rigid.Sweep{Shape: p.shape, Path: rigid.PosesOf([][]float64{from, to})}, p.spec.TrackingError, 0)
	}
	coreAt := func(q []float64) r2.Point { return rigid.PoseOf(q).Place(p.centre) }
	standing, centre := levelOf(from), coreAt(from)
	return func(to []float64) bool {
		if standing < len(o.Risks()) {
			return levelOf(to) <= standing
		}
		return rung.Risk(o.Risks(), o.Level(centre, coreAt(to), 0)) < 1 && coreAt(to).Sub(centre).Dot(centre.Sub(o.Bounds().Center())) >= 0
	}
}
