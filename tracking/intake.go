package tracking

import (
	"cmp"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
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
		absorb(b, still[:min(len(still), 2*mostFollowed)])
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
