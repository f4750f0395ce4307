package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// Scan takes a laser's scan. One that is refused changes nothing. One in which the laser is blind only lets the time pass:
// see [Tracker.Blindness].
func (t *Tracker) Scan(s Scan) error {
	if err := s.check(); err != nil {
		return err
	}
	lag, err := t.advance(s.Time)
	if err != nil {
		return err
	}
	l := t.laserOf(&s)
	if v := t.viewOf(l, &s); l.blindness == nil {
		t.takeIn(l, v, lag)
		l.learn(v)
	}
	t.retire()
	t.fixtures.limit(s.Robot)
	return nil
}

// Blindness returns nil if a laser could see in its last scan, and otherwise how it is known that it could not. The tracks
// then lack whatever has come into its view.
func (t *Tracker) Blindness(source string) error {
	for _, l := range t.lasers {
		if l.source == source {
			return l.blindness
		}
	}
	return nil
}

// laserOf returns the laser that a scan is from.
func (t *Tracker) laserOf(s *Scan) *laser {
	const sameHeight = 0.02 // metres
	if i := slices.IndexFunc(t.lasers, func(l *laser) bool { return l.source == s.Source }); i >= 0 {
		return t.lasers[i]
	}
	t.lastLevel++
	l := &laser{source: s.Source, height: s.Height, level: t.lastLevel}
	for _, other := range t.lasers {
		if l.height != 0 && other.height != 0 && math.Abs(l.height-other.height) <= sameHeight {
			l.level = other.level
		}
	}
	if len(t.lasers) == limits.Detectors {
		oldest := slices.MinFunc(t.lasers, func(a, b *laser) int { return cmp.Compare(a.timing.last, b.timing.last) })
		t.lasers = slices.DeleteFunc(t.lasers, func(l *laser) bool { return l == oldest })
	}
	t.lasers = append(t.lasers, l)
	return l
}

// viewOf works out what each beam of a scan proves and where it lies, and whether its laser is blind.
func (t *Tracker) viewOf(l *laser, s *Scan) *view {
	l.timing.note(s.Time)
	l.history.forgetBefore(s.Time)
	v := l.read(s, t.ownBody(s))
	v.sweep = l.timing.sweepOf(s, func(candidate *sweep) float64 { return t.fit(v, candidate) })
	c := t.walls.align(v)
	v.sweep = v.corrected(c)
	v.shade(t.fixtures.tooNear(v))
	missed := l.checkSilence(v, &t.walls)
	if l.blindness = l.whyBlind(s, v, t.walls.grid != nil, missed); l.blindness == nil {
		t.walls.accept(c)
	}
	return v
}

// ownBody returns a test of whether a place is on the robot, at the time of a scan.
func (t *Tracker) ownBody(s *Scan) func(r2.Point) bool {
	const margin = 0.04 // metres, for the noise of the ranges
	if len(t.RobotFootprint) == 0 {
		return func(at r2.Point) bool { return plane.Norm(at.Sub(s.Robot)) <= t.RobotRadius+margin }
	}
	heading, box := plane.Heading(s.RobotYaw), r2.RectFromPoints(t.RobotFootprint...).ExpandedByMargin(margin)
	return func(at r2.Point) bool {
		at = plane.Unturn(at.Sub(s.Robot), heading)
		return box.ContainsPoint(at) && plane.ToPolygon2(at, at, t.RobotFootprint) <= margin*margin
	}
}

// fit returns about which share of a view's echoes would lie on walls and fixtures, if a sweep were the true one.
func (t *Tracker) fit(v *view, candidate *sweep) float64 {
	const samples = 60
	c, onWalls := t.walls.bestFit(candidate.laser(), v.echoes(candidate, samples))
	aligned := candidate.corrected(c)
	points, onMarks := v.echoes(&aligned, samples), 0.0
	for _, p := range points {
		if t.fixtures.markAt(p.at, v.level) != nil {
			onMarks++
		}
	}
	return (onWalls + onMarks) / samples
}

// takeIn updates the tracks with a view that is lag seconds old.
func (t *Tracker) takeIn(l *laser, v *view, lag float64) {
	l.nextFixture = t.fixtures.check(v, l.nextFixture)
	runs := runsOf(v, t.walls.dropExplained(v.echoes(&v.sweep, v.beams)))
	runs = t.followVehicles(l, v, runs, lag)
	var rest []point
	for _, r := range t.takePanes(v, runs, l.history) {
		for _, p := range r {
			if !t.fixtures.explains(p, v) {
				rest = append(rest, p)
			}
		}
	}
	followed, still := t.sortOut(segmentsOf(v, rest), l.history)
	sightings := sightingsOf(followed, lag)
	for _, b := range t.associate(sightings) {
		absorb(b, followed)
		absorb(b, still)
	}
	for _, b := range t.bodies {
		if b.last.byLaser() && b.last.view() != v {
			b.miss(v)
		}
	}
	for _, s := range followed {
		s.taken = s.taken || s.fresh == 0 && t.fixtures.extend(s) != nil
	}
	t.addBodies(sightings, mostFollowed)
	t.addFixtures(slices.Concat(followed, still))
	t.passOnIDs()
}

// mostFollowed is how many segments of a scan may be of bodies, and how many bodies the lasers follow.
const mostFollowed = 150

// sortOut splits segments, nearest first, into those that may be of something that moves, and those that are taken to
// stand still: what is too thin for a leg and has been seen before, and what is too dense or too much to follow, as in grass.
func (t *Tracker) sortOut(segments []*segment, earlier history) (followed, still []*segment) {
	const side, densest = 0.5, 8 // metres, and segments in such a square
	crowd := map[cell]int{}
	for _, s := range segments {
		crowd[cellOf(s.centre, side)]++
	}
	slices.SortFunc(segments, func(a, b *segment) int { return cmp.Compare(a.spacing, b.spacing) })
	tried := 0
	for _, s := range segments {
		if tried == mostFollowed || crowd[cellOf(s.centre, side)] > densest {
			still = append(still, s)
			continue
		}
		tried++
		if earlier.judge(s) {
			still = append(still, s)
			continue
		}
		s.doubtful = s.doubtful || t.fixtures.adjoining(s, func(f *fixture) bool { return !f.fading }) != nil
		followed = append(followed, s)
	}
	return followed, still
}

// addFixtures remembers the segments that are still free. The first are the nearest.
func (t *Tracker) addFixtures(segments []*segment) {
	for _, s := range segments {
		if !s.taken && len(t.fixtures.all) < 2*limits.Fixtures {
			t.fixtures.add(t.newID(), false, s)
		}
	}
}

// passOnIDs gives the id of each fixture that has set off to the young body beside it.
func (t *Tracker) passOnIDs() {
	for _, f := range t.fixtures.all {
		if !f.fading {
			continue
		}
		for _, b := range t.bodies {
			if b.id > f.id && t.time-b.born < 1 && f.distanceTo(b.rest.at) <= personRadius+adjoining {
				b.id, f.id = f.id, t.newID()
				b.sightings++
			}
		}
	}
}
