package tracking

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// The visible part of a still thing shifts as the laser moves. These are the rules that tell real motion from that.

// leastChanged is the share of a body's points that must have come or gone, for the laser to have seen it move.
const leastChanged = 0.25

const longestTrail = 5

func (b *body) extendTrail(at r2.Point, time float64) {
	const least, most = 0.09, 0.5 // seconds apart
	switch {
	case time-b.trailTime > most:
		b.trail = b.trail[:0]
	case time-b.trailTime < least && len(b.trail) > 0:
		return
	case len(b.trail) == longestTrail:
		b.trail = slices.Delete(b.trail, 0, 1)
	}
	b.trail, b.trailTime = append(b.trail, at), time
}

// walksOn reports whether each of the last steps has gone the same way. Among the legs of chairs, sightings jump instead, so
// it takes more steps there.
func (b *body) walksOn() bool {
	trail := b.trail[max(len(b.trail)-4, 0):]
	enough := len(trail) >= 3
	if !b.hasMoved() && (b.last.doubtful || b.last.width < thinnestLeg) {
		trail, enough = b.trail, len(b.trail) == longestTrail
	}
	if !enough {
		return false
	}
	way := trail[len(trail)-1].Sub(trail[0])
	for i, to := range trail[1:] {
		if to.Sub(trail[i]).Dot(way) <= 0.4*way.Dot(way)/float64(len(trail)-1) {
			return false
		}
	}
	return true
}

// hasLeft reports whether a laser's sighting shows that the body has entered free space, or has left its own.
func (b *body) hasLeft(s *sighting) bool {
	v, sparse := s.view(), !b.hasMoved() && s.isSparse() && b.rest.isSparse()
	switch {
	case !b.hasMoved() && b.sightings < b.glintsUntil, sparse && s.doubtful:
		return false
	case sparse || v.level != b.rest.view().level:
		return s.fresh
	case !b.moving && plane.Norm(s.at.Sub(b.rest.at)) > longestStride && v.share(taken, b.rest.points) == 1: // they are two things
		return false
	}
	return s.fresh || v.share(free, b.rest.points) >= 2*leastChanged
}

func (b *body) hasMoved() bool { return b.departures > 0 }

// isUnproven reports whether the body has not gone far enough to rule out a jump between two still things.
func (b *body) isUnproven() bool {
	const enough = 3 // departures
	return b.last.byLaser() && b.departures < enough
}

// doubtMotion takes back a motion that the laser has not soon seen again.
func (b *body) doubtMotion(time float64) {
	const patience = 0.9 // seconds
	if b.moving && b.isUnproven() && time-b.restSince > patience {
		b.moving, b.departures = false, 0
	}
}

// miss takes a view that has no sighting of the body. A walker does not vanish in plain view, but a still thing that only
// some beams meet does.
func (b *body) miss(v *view) {
	if b.isUnproven() && v.level == b.last.view().level &&
		(v.look(b.now.mean[position]).showing == free || v.share(free, b.last.points) >= 2*leastChanged) {
		b.moving, b.departures, b.trail, b.vanished = false, 0, nil, true
	}
}
