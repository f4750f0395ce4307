package tracking

import (
	"cmp"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// fixture is a thing that stands still. It is the points at which the laser has seen it, from any side.
type fixture struct {
	id          int
	marks       []mark
	box         r2.Rect
	hull        []r2.Point // nil after a change
	mayBePerson bool
	seen        float64
}

type mark struct {
	at     r2.Point
	misses int // scans in a row that have seen through it
}

// Distances in metres.
const (
	// markSpacing is how near to a mark a point adds nothing.
	markSpacing = 0.06
	// adjoining is how near two things are one. No robot fits between them.
	adjoining = 0.25
	// fixtureSigma is the standard deviation of a fixture's place.
	fixtureSigma = 0.03
)

// maxMisses is how many scans in a row erase a mark. A dark surface loses a return now and then.
const maxMisses = 3

func (f *fixture) add(points ...r2.Point) {
	for _, p := range points {
		if !f.isNear(p, markSpacing/2) {
			f.marks = append(f.marks, mark{at: p})
			f.box, f.hull = f.box.AddPoint(p), nil
		}
	}
}

func (f *fixture) points() []r2.Point {
	points := make([]r2.Point, len(f.marks))
	for i, m := range f.marks {
		points[i] = m.at
	}
	return points
}

func (f *fixture) isNear(p r2.Point, distance float64) bool {
	return !plane.Apart(&f.box, p, p, distance) &&
		slices.ContainsFunc(f.marks, func(m mark) bool { return m.at.Sub(p).Dot(m.at.Sub(p)) <= distance*distance })
}

// canTake reports whether some points adjoin the fixture, and leave it small enough.
func (f *fixture) canTake(points []r2.Point) bool {
	if !slices.ContainsFunc(points, func(p r2.Point) bool { return f.isNear(p, adjoining) }) {
		return false
	}
	for _, p := range points {
		if slices.ContainsFunc(f.marks, func(m mark) bool { return plane.Norm(m.at.Sub(p)) > largestThing }) {
			return false
		}
	}
	return true
}

// erase drops some marks.
func (f *fixture) erase(gone func(mark) bool) {
	before := len(f.marks)
	if f.marks = slices.DeleteFunc(f.marks, gone); len(f.marks) < before {
		f.box, f.hull = r2.EmptyRect(), nil
		for _, m := range f.marks {
			f.box = f.box.AddPoint(m.at)
		}
	}
}

func (f *fixture) track() Track {
	if f.hull == nil {
		f.hull = plane.ConvexHull(f.points())
	}
	return Track{ID: idOf(f.id), Footprint: f.hull, Margin: stillMargin(f.hull, f.mayBePerson), Covariance: round(fixtureSigma * fixtureSigma)}
}

// fixtures is the memory of what stands still.
type fixtures []*fixture

// look erases what a view sees through. It takes out and returns the fixtures that have begun to move.
func (all *fixtures) look(v *view) (stirred []*fixture) {
	*all = slices.DeleteFunc(*all, func(f *fixture) bool {
		if plane.Apart(&f.box, v.laser, v.laser, maxRange) {
			return false
		}
		missed := 0
		for i := range f.marks {
			m := &f.marks[i]
			if m.misses++; !v.seesThrough(m.at) {
				m.misses = 0
			}
			if m.misses >= maxMisses-1 {
				missed++
			}
		}
		if v.time-f.seen < 0.5 && 2*missed > len(f.marks) {
			stirred = append(stirred, f)
			return true
		}
		f.erase(func(m mark) bool { return m.misses >= maxMisses })
		return len(f.marks) == 0
	})
	return stirred
}

// dropExplained returns the points that are on no fixture.
func (all fixtures) dropExplained(points []point, time float64) []point {
	var last *fixture // neighbouring points are mostly on the same one
	return slices.DeleteFunc(points, func(p point) bool {
		if last == nil || !last.isNear(p.at, markSpacing) {
			i := slices.IndexFunc(all, func(f *fixture) bool { return f.isNear(p.at, markSpacing) })
			if i < 0 {
				return false
			}
			last = all[i]
		}
		last.seen = time
		return true
	})
}

// extend adds some points to a fixture that they adjoin, and reports whether there is one.
func (all *fixtures) extend(points []r2.Point, time float64) bool {
	i := slices.IndexFunc(*all, func(f *fixture) bool { return f.canTake(points) })
	if i < 0 {
		return false
	}
	f := (*all)[i]
	f.add(points...)
	f.seen = time
	// The points may be the bridge to a later fixture, which is then the same thing.
	*all = slices.DeleteFunc(*all, func(other *fixture) bool {
		if other.id <= f.id || !other.canTake(points) || !f.canTake(other.points()) {
			return false
		}
		f.add(other.points()...)
		return true
	})
	return true
}

// add makes a fixture of a body, unless that is a part of one.
func (all *fixtures) add(b *body) {
	if all.extend(b.last.points, b.seen) {
		return
	}
	f := &fixture{id: b.id, box: r2.EmptyRect(), mayBePerson: b.mayBePerson(), seen: b.seen}
	f.add(b.last.points...)
	if len(*all) >= limits.Fixtures {
		oldest := slices.MinFunc(*all, func(a, b *fixture) int { return cmp.Compare(a.seen, b.seen) })
		*all = slices.DeleteFunc(*all, func(f *fixture) bool { return f == oldest })
	}
	*all = append(*all, f)
}
