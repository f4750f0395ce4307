package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// match is a sighting that may be of a body.
type match struct {
	body     *body
	sighting int
	cost     float64
}

// matches returns the sightings within each body's gate, likeliest first.
func (t *Tracker) matches(sightings []*sighting) (all []match) {
	const (
		gate     = 16   // squared standard deviations
		slack    = 0.08 // metres, for the errors that the filter does not know of
		furthest = 1.5  // metres
	)
	for _, b := range t.bodies {
		at, variance := b.expected(t.time)
		for i, s := range sightings {
			offset, spread := s.at.Sub(at).Add(b.now.mean[velocity].Mul(s.lag)), variance+s.known+s.guessed+slack*slack
			if distance2 := offset.Dot(offset); distance2 < gate*spread && distance2 < furthest*furthest+gate*s.known && b.mayJump(s, distance2) {
				all = append(all, match{b, i, distance2/spread + 2*math.Log(spread)})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b match) int { return cmp.Compare(a.cost, b.cost) })
	return all
}

// mayJump reports whether a sighting at a squared distance from where the body should be may be of it. A sliver that has
// not moved is as likely a stray echo, and must not take the leg of someone who passes.
func (b *body) mayJump(s *sighting, distance2 float64) bool {
	const near = 0.3 // metres
	return distance2 <= near*near || b.hasMoved() || !s.byLaser() || !b.last.byLaser() || min(s.width, b.last.width) >= thinnestLeg
}

// associate gives each body its likeliest sighting that is still free, and returns the bodies that have one.
func (t *Tracker) associate(sightings []*sighting) (updated []*body) {
	for _, m := range t.matches(sightings) {
		s := sightings[m.sighting]
		if s.isTaken() || slices.Contains(updated, m.body) {
			continue
		}
		s.take()
		s.moveBy(m.body.now.mean[velocity].Mul(s.lag))
		m.body.update(s, t.time)
		updated = append(updated, m.body)
	}
	return updated
}

// absorb takes the segments that are further parts of a body.
func absorb(b *body, segments []*segment) {
	reach := max(0.3, b.last.width/2+0.1)
	for _, s := range segments {
		isOtherLeg := len(b.last.parts) == 1 && b.last.parts[0].isLeg() && s.isLeg() && plane.Norm(s.centre.Sub(b.last.at)) < longestStride
		if isOtherLeg || plane.Norm(s.centre.Sub(b.now.mean[position])) < reach {
			s.taken = true
		}
	}
}
