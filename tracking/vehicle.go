package tracking

import (
	"maps"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// vehicle is a thing with a long straight side, such as a bed or a forklift, that moves or that may. The middle of such
// a side looks the same from one scan to the next, so a vehicle is followed by its ends, and takes all of its echoes at once.
type vehicle struct {
	id int // 0 until it moves
	course

	// last is how it was last measured, and at how far it had gone by then.
	last *outline
	at   r2.Point
	// rest is its outline at restAt, where it has been since that was seen, give or take its errors.
	rest   *outline
	restAt r2.Point

	// hulls holds what the lasers of each level see of it, and hull all of that. They lie as if it had not gone anywhere.
	hulls map[int][]r2.Point
	hull  []r2.Point
	seen  float64
}

func (w *vehicle) moves() bool { return w.id != 0 }

func newVehicle(o *outline) *vehicle {
	return &vehicle{
		course: newCourse(measurement{known: sideSigma * sideSigma}),
		last:   o, rest: o, hulls: map[int][]r2.Point{}, hull: o.hullWith(), seen: o.view.time,
	}
}

// footprint returns where the vehicle should be now.
func (w *vehicle) footprint() []r2.Point { return shifted(w.hull, w.now.mean[position]) }

// covers returns a test of whether a place is within a distance of the vehicle.
func (w *vehicle) covers(within float64) func(r2.Point) bool {
	return nearPolygon(w.footprint(), within)
}

// claim takes the runs that are of the vehicle. It returns the faces among them, and the runs that it has left. A scrap
// does not shape the vehicle, which would otherwise grow into the grass or the legs beside it.
func (w *vehicle) claim(runs []run) (faces, others []run) {
	isBeside, isOn := w.covers(adjoining), w.covers(markSpacing)
	others = slices.DeleteFunc(runs, func(r run) bool {
		if !r.isMostly(isBeside) {
			return false
		}
		if plane.Norm(r.last().at.Sub(r[0].at)) <= widestLeg {
			return r.isMostly(isOn)
		}
		faces = append(faces, r)
		return true
	})
	if len(faces) == 0 {
		return nil, others
	}
	// A face that has just come into view is seen at such a slant that it gives a lone echo or two.
	const depth = 1.2 // metres
	first, last := faces[0][0], faces[len(faces)-1].last()
	adjoin := func(a, b point) bool { return b.beam == a.beam+1 && plane.Norm(b.at.Sub(a.at)) < depth }
	return faces, slices.DeleteFunc(others, func(r run) bool { return len(r) <= 2 && (adjoin(r.last(), first) || adjoin(last, r[0])) })
}

// isSlow reports whether the vehicle has about stopped.
func (w *vehicle) isSlow() bool { return plane.Norm(w.now.mean[velocity]) < 0.1 }

// update takes the vehicle's outline in a scan that is lag seconds old.
func (w *vehicle) update(o *outline, lag float64) {
	const patience = 0.3 // seconds
	behind := w.now.mean[velocity].Mul(lag - o.delay)
	expected := w.now.mean[position].Sub(behind)
	switch {
	case o.view.source == w.last.view.source:
		shift, variance := o.shiftSince(w.last, expected.Sub(w.at), adjoining)
		w.last, w.at = o, w.at.Add(shift)
		w.measure(measurement{at: w.at.Add(behind), known: variance, guessed: sideSigma * sideSigma})
		expected = w.at
	case o.view.time-w.last.view.time > patience: // another laser takes over, which sees other parts of it
		w.last, w.at = o, expected
	}
	// What the laser cannot see of it is still there.
	isGone := func(corner r2.Point) bool { return !w.moves() || o.view.look(corner).showing != unseen }
	hidden := slices.DeleteFunc(shifted(w.hulls[o.view.level], expected), isGone)
	w.hulls[o.view.level] = shifted(o.hullWith(hidden...), expected.Mul(-1))
	w.hull, w.seen = plane.ConvexHull(slices.Concat(slices.Collect(maps.Values(w.hulls))...)), max(w.seen, o.view.time)
}

// hasLeft reports whether the vehicle has left its place of rest. The visible part of a still thing shifts as the laser
// moves, so only a change of free space shows that.
func (w *vehicle) hasLeft(earlier history) bool {
	const least, far = 0.2, 0.5 // metres
	way, _ := w.last.shiftSince(w.rest, r2.Point{}, math.Inf(1))
	if min(plane.Norm(way), plane.Norm(w.at.Sub(w.restAt))) < least {
		return false
	}
	if shareOf(w.last.points, earlier.wasFree) >= 0.5 || w.last.view.share(free, w.rest.points) >= 0.5 {
		return true
	}
	entered := shareOf(w.last.tip(way, least/2), earlier.wasFree) >= 0.5
	vacated := w.last.view.share(free, w.rest.tip(way.Mul(-1), least/2)) >= 0.5
	return entered && vacated || (entered || vacated) && plane.Norm(way) >= far
}

func (w *vehicle) track() Track {
	return Track{
		ID: idOf(w.id), Footprint: w.footprint(), Covariance: round(w.now.covariance[position][position] + fixtureSigma*fixtureSigma),
		Velocity: w.now.mean[velocity], VelocityCovariance: round(w.now.covariance[velocity][velocity]),
	}
}
