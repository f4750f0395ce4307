package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// chance is the tight bound for some passages, in an empty set of whitened errors. docs/internals/bounds.md has the proof.
func (s *spreading) chance(set *rays.Set, passages []passage) float64 {
	defer set.Release()
	for _, p := range passages {
		s.addPiece(set, p, 0)
	}
	return set.Chance(nil)
}

// addPiece adds the whitened errors that collide during a passage. They lie within a slack of the hull of those that
// collide at its two ends. A passage is halved until that is small.
func (s *spreading) addPiece(set *rays.Set, p passage, halvings int) {
	distance := s.atLeast(p)
	if distance > set.Reach() {
		return
	}
	whitenings := [2]whitening{s.whitening(p.ages[0]), s.whitening(p.ages[1])}
	slack := s.slack(p, &whitenings, set.Reach())
	if slack > set.Tolerance(distance)/2 && halvings < maxHalvings {
		for _, half := range p.halves() {
			s.addPiece(set, half, halvings+1)
		}
		return
	}
	set.AddConvex(func(n r2.Point) r2.Point {
		var furthest [2]r2.Point
		for end := range whitenings {
			w := &whitenings[end]
			furthest[end] = w.apply(p.ends[end].Add(s.furthest(&p, w.normal(n))))
		}
		if furthest[0].Dot(n) > furthest[1].Dot(n) {
			return furthest[0].Add(n.Mul(slack))
		}
		return furthest[1].Add(n.Mul(slack))
	})
}

// slack bounds how far outside that hull a colliding error lies, if it is no longer than reach.
func (s *spreading) slack(p passage, w *[2]whitening, reach float64) float64 {
	var extent, travel [2]float64 // along each axis: how far out a colliding error is, and how far it moves
	for i := range extent {
		first, second := w[0][i].Dot(p.ends[0]), w[1][i].Dot(p.ends[1])
		extent[i] = max(math.Abs(first), math.Abs(second)) + plane.Norm(w[0][i])*(s.outerRadius+p.reach)
		travel[i] = math.Abs(second-first) + plane.Norm(w[1][i].Sub(w[0][i]))*(s.outerRadius+p.reach)
	}
	sag, shear := s.unevenness(p)
	return sag*min(reach, math.Hypot(extent[0], extent[1])) + shear/4*min(travel[0], travel[1])
}
