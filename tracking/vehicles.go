package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// vehicle is a thing with a long straight side, such as a bed or a forklift, that moves or that may. The middle of such
// a side looks the same from one scan to the next, so a vehicle is followed by its ends, and takes all of its echoes at once.
type vehicle struct {
	id     int // 0 until it moves
	filter filter
	now    estimate // the filter's

	// last is how it was last measured, and at how far it had gone by then.
	last *outline
	at   r2.Point
	// rest is its outline at restAt, where it has been since that was seen, give or take its errors.
	rest   *outline
	restAt r2.Point

	hull []r2.Point // as it lies when the vehicle has not gone anywhere
	seen float64
}

func (w *vehicle) moves() bool { return w.id != 0 }

func newVehicle(o *outline) *vehicle {
	w := &vehicle{filter: newFilter(measurement{known: sideSigma * sideSigma}), last: o, rest: o, hull: o.hullWith(), seen: o.view.time}
	w.now = w.filter.estimate()
	return w
}

func (w *vehicle) predict(seconds float64) {
	w.filter.predict(seconds)
	w.now = w.filter.estimate()
}

// footprint returns where the vehicle should be now.
func (w *vehicle) footprint() []r2.Point { return shifted(w.hull, w.now.mean[position]) }

// covers returns a test of whether a place is on the vehicle, or next to it.
func (w *vehicle) covers() func(r2.Point) bool {
	footprint := w.footprint()
	box := r2.RectFromPoints(footprint...).ExpandedByMargin(adjoining)
	return func(at r2.Point) bool {
		return box.ContainsPoint(at) && plane.ToPolygon2(at, at, footprint) <= adjoining*adjoining
	}
}

// claim takes the runs that are mostly on the vehicle, and returns them and the others.
func (w *vehicle) claim(runs []run) (own, others []run) {
	covers := w.covers()
	others = slices.DeleteFunc(runs, func(r run) bool {
		isOwn := (covers(r[0].at) || len(r) > 1 && covers(r[len(r)-1].at) || len(r) > 2 && covers(r[len(r)/2].at)) && shareOf(r, func(p point) bool { return covers(p.at) }) >= 0.5
		if isOwn {
			own = append(own, r)
		}
		return isOwn
	})
	// A face that has just come into view is seen at such a slant that it gives a lone echo or two.
	const depth = 1.2 // metres
	if len(own) == 0 {
		return nil, others
	}
	first, last := own[0][0], own[len(own)-1][len(own[len(own)-1])-1]
	adjoin := func(a, b point) bool { return b.beam == a.beam+1 && plane.Norm(b.at.Sub(a.at)) < depth }
	others = slices.DeleteFunc(others, func(r run) bool { return len(r) <= 2 && (adjoin(r[len(r)-1], first) || adjoin(last, r[0])) })
	return own, others
}

// update takes the vehicle's outline in a scan that is lag seconds old.
func (w *vehicle) update(o *outline, lag float64) {
	const patience = 0.3 // seconds
	behind := w.now.mean[velocity].Mul(lag - o.delay)
	expected := w.now.mean[position].Sub(behind)
	switch {
	case o.view.source == w.last.view.source:
		shift, variance := o.shiftSince(w.last, expected.Sub(w.at), adjoining)
		w.last, w.at = o, w.at.Add(shift)
		w.filter.update(measurement{at: w.at.Add(behind), known: variance, guessed: sideSigma * sideSigma})
		w.now = w.filter.estimate()
		expected = w.at
	case o.view.time-w.last.view.time > patience: // another laser takes over, which sees other parts of it
		w.last, w.at = o, expected
	}
	// What the laser cannot see of it is still there.
	hidden := slices.DeleteFunc(shifted(w.hull, expected), func(corner r2.Point) bool { return !w.moves() || o.view.look(corner).showing != unseen })
	w.hull, w.seen = shifted(o.hullWith(hidden...), expected.Mul(-1)), max(w.seen, o.view.time)
}

// hasLeft reports whether the vehicle has left its place of rest. The visible part of a still thing shifts as the laser
// moves, so only a change of free space shows that.
func (w *vehicle) hasLeft(earlier history) bool {
	const least, far = 0.2, 0.5 // metres
	way, _ := w.last.shiftSince(w.rest, r2.Point{}, math.Inf(1))
	if min(plane.Norm(way), plane.Norm(w.at.Sub(w.restAt))) < least {
		return false
	}
	isVacant := func(at r2.Point) bool { return w.last.view.look(at).showing == free }
	if shareOf(w.last.points, earlier.wasFree) >= 0.5 || shareOf(w.rest.points, isVacant) >= 0.5 {
		return true
	}
	entered := shareOf(w.last.tip(way, least/2), earlier.wasFree) >= 0.5
	vacated := shareOf(w.rest.tip(way.Mul(-1), least/2), isVacant) >= 0.5
	return entered && vacated || (entered || vacated) && plane.Norm(way) >= far
}

func (w *vehicle) track() Track {
	return Track{
		ID: idOf(w.id), Footprint: w.footprint(), Covariance: round(w.now.covariance[position][position] + fixtureSigma*fixtureSigma),
		Velocity: w.now.mean[velocity], VelocityCovariance: round(w.now.covariance[velocity][velocity]),
	}
}

// followVehicles gives each vehicle its runs of a view that is lag seconds old. It returns those that are of no moving one.
func (t *Tracker) followVehicles(l *laser, v *view, runs []run, lag float64) []run {
	runs = bridged(v, runs)
	for _, w := range t.vehicles {
		if !w.moves() {
			continue
		}
		var own []run
		if own, runs = w.claim(runs); len(own) > 0 {
			w.update(outlineOf(v, own...), lag)
			if w.hasLeft(l.history) {
				w.rest, w.restAt = w.last, w.at
			}
		}
	}
	sides := sidesAmong(v, runs)
	for _, w := range t.vehicles {
		if w.moves() || w.last.view.source != v.source {
			continue
		}
		covers := w.covers()
		if i := slices.IndexFunc(sides, func(o *outline) bool { return shareOf(o.points, covers) >= 0.5 }); i >= 0 {
			w.update(sides[i], lag)
			sides = slices.Delete(sides, i, i+1)
			if w.hasLeft(l.history) {
				t.setOff(w)
				_, runs = w.claim(runs)
			} else if v.time-w.rest.view.time > stopsAfter && plane.Norm(w.now.mean[velocity]) < 0.1 {
				w.rest, w.restAt = w.last, w.at // the laser may see it from another side by now
			}
		}
	}
	for _, o := range sides {
		if len(t.vehicles) < mostVehicles {
			t.vehicles = append(t.vehicles, newVehicle(o))
		}
	}
	return runs
}

// Each scan is searched for so many sides, and so many are followed.
const mostSides, mostVehicles = 30, 90

// sidesAmong returns the outlines of the nearest runs that have a long straight side.
func sidesAmong(v *view, runs []run) (sides []*outline) {
	const longest = 10 // metres; more is a wall
	for _, r := range runs {
		first, middle, last := r[0].at, r[len(r)/2].at, r[len(r)-1].at
		if span := plane.Norm(middle.Sub(first)) + plane.Norm(last.Sub(middle)); span > widestPerson && span < longest && !r.isStray(v) {
			if o := outlineOf(v, r); plane.Norm(o.side) > widestPerson {
				sides = append(sides, o)
			}
		}
	}
	slices.SortStableFunc(sides, func(a, b *outline) int { return cmp.Compare(a.distance, b.distance) })
	return sides[:min(len(sides), mostSides)]
}

// setOff makes a vehicle a track. It replaces the fixtures and the bodies that were parts of it, and takes the oldest id.
func (t *Tracker) setOff(w *vehicle) {
	covers := w.covers()
	w.id, w.rest, w.restAt = t.newID(), w.last, w.at
	before := slices.Clone(t.fixtures.all)
	t.fixtures.erase(func(m *mark) bool { return m.level == w.last.view.level && covers(m.at) })
	for _, f := range before {
		if len(f.marks) == 0 {
			w.id = min(w.id, f.id)
		}
	}
	t.bodies = slices.DeleteFunc(t.bodies, func(b *body) bool {
		isPart := b.last.byLaser() && shareOf(b.last.points, covers) >= 0.5
		if isPart {
			w.id = min(w.id, b.id)
		}
		return isPart
	})
}

// retireVehicles drops the vehicles that are lost, and makes fixtures of those that have stopped.
func (t *Tracker) retireVehicles() {
	const glimpse = 0.5 // seconds for which one that has not moved is looked for
	t.vehicles = slices.DeleteFunc(t.vehicles, func(w *vehicle) bool {
		switch {
		case !w.moves():
			return t.time-w.seen > glimpse
		case w.seen-w.rest.view.time >= stopsAfter:
			t.park(w)
			return true
		}
		return t.time-w.seen > longestUnseen
	})
}

// park makes fixtures of a vehicle's echoes, and of the rest of its footprint, which the laser may not see.
func (t *Tracker) park(w *vehicle) {
	v, id := w.last.view, w.id
	add := func(points ...r2.Point) {
		t.fixtures.add(id, false, &segment{view: v, points: points, width: widestPerson})
		id = t.newID()
	}
	for _, p := range w.last.points {
		add(p)
	}
	for from, to := range plane.Sides(w.footprint()) {
		for along := 0.0; along < plane.Norm(to.Sub(from)); along += adjoining / 2 {
			if at := from.Add(to.Sub(from).Normalize().Mul(along)); v.look(at).showing == unseen {
				add(at)
			}
		}
	}
}
