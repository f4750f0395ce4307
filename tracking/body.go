package tracking

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// body is a thing that moves, or that may.
type body struct {
	id int
	course

	born, seen float64 // when it was first and last sighted
	sightings  int
	last       *sighting
	vanished   bool      // a laser has since seen through it
	detected   *sighting // the last that a detector made, or nil
	detectedAt float64
	width      float64 // smoothed

	// rest is where it has been since restSince, give or take its errors.
	rest        *sighting
	restSince   float64
	trail       []r2.Point // some of its latest sightings
	trailTime   float64
	moving      bool
	glintsUntil int // the sighting up to which it may be glass
	departures  int // how often it has left its place of rest
}

// Times in seconds.
const (
	// longestUnseen is how long a body is followed without a sighting.
	longestUnseen = 2
	// A body that has stayed in one place for stopsAfter has stopped. One that has never moved is a fixture sooner.
	stopsAfter   = 2
	settlesAfter = 1
)

func newBody(id int, s *sighting, time float64) *body {
	b := &body{id: id, course: newCourse(s.measurement), born: time, width: s.width, rest: s, restSince: time}
	b.note(s, time)
	return b
}

func (b *body) note(s *sighting, time float64) {
	b.last, b.seen, b.vanished = s, time, false
	b.sightings++
	if len(s.parts) == 1 && s.parts[0].glints {
		b.glintsUntil = b.sightings + 2
	}
	b.extendTrail(s.at, time)
	if s.byLaser() {
		b.width += (s.width - b.width) / 5
	} else {
		b.detected, b.detectedAt = s, time
	}
}

// expected returns where the body should be, and the variance of that. One that has stopped is not looked for far away.
func (b *body) expected(time float64) (at r2.Point, variance float64) {
	if !b.moving && b.seen-b.restSince >= settlesAfter && time-b.seen > 0.3 {
		return b.last.at, 0.1 * 0.1
	}
	return b.now.mean[position], b.now.covariance[position][position]
}

// update takes a sighting.
func (b *body) update(s *sighting, time float64) {
	b.measure(s.measurement)
	b.note(s, time)

	least := 0.1 + 3*math.Sqrt(s.known+s.guessed+b.rest.known+b.rest.guessed)
	changed := true
	if s.byLaser() && b.rest.byLaser() {
		least = 0.2
		changed = b.walksOn() && b.hasLeft(s)
	}
	switch gone := plane.Norm(b.now.mean[position].Sub(b.rest.at)); {
	case changed && gone > least:
		b.moving = true
		b.departures++
		b.rest, b.restSince = s, time
	case time-b.restSince >= stopsAfter && (s.byLaser() && gone < longestStride || b.isSlow()):
		b.moving = false
	}
}

func (b *body) isSlow() bool {
	v := b.now.mean[velocity]
	return v.Dot(v) < 0.1*0.1+4*b.now.covariance[velocity][velocity]
}

// isConfirmed reports whether the body is to be reported. One echo from a place that was free just now may be a stray one,
// but any other may be of something that has always been there. A detector has made that choice already.
func (b *body) isConfirmed() bool { return b.sightings >= 2 || !b.last.fresh }

// isLost reports whether the body has been unseen for too long. A young one is given up sooner.
func (b *body) isLost(time float64) bool {
	patience := min(longestUnseen, 0.25+2*(b.seen-b.born))
	if b.detected != nil && b.sightings == 1 { // a detector may be slow
		patience = longestUnseen / 2
	}
	return time-b.seen > patience
}

// settles reports whether the body should become a fixture.
func (b *body) settles(time float64) bool {
	switch {
	case b.moving || !b.last.byLaser() || b.isDetected(time):
		return false
	case b.isLost(time):
		// However briefly it was seen, it is still there unless a laser has seen it go.
		hasStayed := !b.hasMoved() && b.isConfirmed() && plane.Norm(b.last.at.Sub(b.rest.at)) < markSpacing
		return b.seen-b.restSince >= settlesAfter/2.0 || hasStayed && !b.vanished
	}
	return !b.hasMoved() && b.seen-b.restSince >= settlesAfter
}

func (b *body) isDetected(time float64) bool { return b.detected != nil && time-b.detectedAt < 1 }

// Margins in metres. A laser sees a person's legs, and the body reaches beyond them.
const (
	personRadius = 0.25
	beyondLegs   = 0.15
)

// mayBePerson reports whether the body has been seen to have two legs, or to walk on narrow ones.
func (b *body) mayBePerson() bool {
	return len(b.last.parts) == 2 || b.hasMoved() && b.width <= widestLeg
}

// stillMargin returns how far a still thing may reach beyond its hull. A small one may be a person's feet.
func stillMargin(hull []r2.Point, mayBePerson bool) float64 {
	const twoFeet = 0.45 // metres
	if size := plane.Norm(r2.RectFromPoints(hull...).Size()); size <= twoFeet || mayBePerson && size <= longestStride {
		return beyondLegs
	}
	return 0
}

// track returns the body as it is reported.
func (b *body) track(time float64) Track {
	at, variance := b.expected(time)
	t := Track{ID: idOf(b.id)}
	switch {
	case b.isDetected(time) || !b.last.byLaser():
		t.Footprint = shifted(b.detected.points, at.Sub(b.detected.at))
	case !b.hasMoved():
		t.Footprint = plane.ConvexHull(slices.Clone(b.last.points))
		t.Margin = stillMargin(t.Footprint, b.mayBePerson())
		variance = fixtureSigma * fixtureSigma
	case b.width > widestPerson:
		t.Footprint = shifted(plane.ConvexHull(slices.Clone(b.last.points)), at.Sub(b.last.at))
	default:
		t.Footprint, t.Margin = []r2.Point{at}, max(personRadius, b.width/2)
	}
	if b.last.byLaser() && b.hasMoved() {
		variance += b.shapeSigma() * b.shapeSigma()
	}
	t.Covariance = round(variance)
	if b.moving {
		t.Velocity, t.VelocityCovariance = b.now.mean[velocity], round(b.now.covariance[velocity][velocity])
	}
	return t
}

// shapeSigma returns the error, in metres, of taking a body's centre from its near side. No number of scans removes it.
func (b *body) shapeSigma() float64 {
	if b.mayBePerson() { // legs sway
		return 0.009
	}
	return 0.007
}

func round(variance float64) [4]float64 { return [4]float64{variance, 0, 0, variance} }

func shifted(points []r2.Point, by r2.Point) []r2.Point {
	moved := make([]r2.Point, len(points))
	for i, p := range points {
		moved[i] = p.Add(by)
	}
	return moved
}
