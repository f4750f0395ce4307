package tracking

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// followVehicles gives each vehicle its runs of a view that is lag seconds old. It returns those that are of no moving one.
func (t *Tracker) followVehicles(l *laser, v *view, runs []run, lag float64) []run {
	runs = bridged(v, runs)
	for _, w := range t.vehicles {
		if !w.moves() {
			continue
		}
		var faces []run
		if faces, runs = w.claim(runs); len(faces) > 0 {
			w.update(outlineOf(v, faces...), lag)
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
		covers := w.covers(adjoining)
		if i := slices.IndexFunc(sides, func(o *outline) bool { return shareOf(o.points, covers) >= 0.5 }); i >= 0 {
			w.update(sides[i], lag)
			sides = slices.Delete(sides, i, i+1)
			if w.hasLeft(l.history) {
				t.setOff(w)
				_, runs = w.claim(runs)
			} else if v.time-w.rest.view.time > stopsAfter && w.isSlow() {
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
		first, middle, last := r[0].at, r[len(r)/2].at, r.last().at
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
	covers := w.covers(adjoining)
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
		case w.seen-w.rest.view.time >= stopsAfter, t.time-w.seen > longestUnseen && w.isSlow():
			t.park(w)
			return true
		}
		return t.time-w.seen > longestUnseen
	})
}

// park makes fixtures of a vehicle's echoes, and of the rest of its footprint, which the laser may not see.
func (t *Tracker) park(w *vehicle) {
	const mostPoints = 300
	v, id := w.last.view, w.id
	add := func(at r2.Point) {
		t.fixtures.add(id, false, &segment{view: v, points: []r2.Point{at}, width: widestPerson})
		id = t.newID()
	}
	for i := 0; i < len(w.last.points); i += len(w.last.points)/mostPoints + 1 {
		add(w.last.points[i])
	}
	for from, to := range plane.Sides(w.footprint()) {
		for along := 0.0; along < plane.Norm(to.Sub(from)); along += adjoining / 2 {
			if at := from.Add(to.Sub(from).Normalize().Mul(along)); v.look(at).showing == unseen {
				add(at)
			}
		}
	}
}
