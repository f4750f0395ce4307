package tracking

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// fixture is a thing that stands still. It is the marks at which lasers have seen it, from any side.
type fixture struct {
	id     int
	marks  []*mark
	bounds octagon
	// hull is that of the first so many marks.
	hull        []r2.Point
	inHull      int
	mayBePerson bool
	// fading says that much of it has been seen until lately, and is now seen through. It may have set off.
	fading bool
}

// Distances in metres.
const (
	// adjoining is how near two things are one. No robot fits between them.
	adjoining = 0.25
	// fixtureSigma is the standard deviation of a fixture's place.
	fixtureSigma = 0.03
)

// octagon holds some points between its sides. It is a box, and another that is turned by 45°.
type octagon struct{ upright, turned r2.Rect }

func octagonOf(points ...r2.Point) octagon {
	o := octagon{r2.EmptyRect(), r2.EmptyRect()}
	for _, p := range points {
		o = o.with(p)
	}
	return o
}

func (o octagon) with(p r2.Point) octagon {
	return octagon{o.upright.AddPoint(p), o.turned.AddPoint(r2.Point{X: p.X + p.Y, Y: p.X - p.Y}.Mul(1 / math.Sqrt2))}
}

// fitsWith reports whether two things are small enough to be one track.
func (o octagon) fitsWith(other octagon) bool {
	a, b := o.upright.Union(other.upright).Size(), o.turned.Union(other.turned).Size()
	return max(a.X, a.Y, b.X, b.Y) <= largestThing
}

func (f *fixture) track() Track {
	if f.inHull < len(f.marks) {
		points := slices.Grow(slices.Clip(f.hull), len(f.marks)-f.inHull)
		for _, m := range f.marks[f.inHull:] {
			points = append(points, m.at)
		}
		f.hull, f.inHull = plane.ConvexHull(points), len(f.marks)
	}
	return Track{ID: idOf(f.id), Footprint: f.hull, Margin: stillMargin(f.hull, f.mayBePerson), Covariance: round(fixtureSigma * fixtureSigma)}
}

// distanceTo returns about how far a place is from the fixture.
func (f *fixture) distanceTo(at r2.Point) float64 {
	box := &f.bounds.upright
	return plane.Norm(r2.Point{X: max(box.X.Lo-at.X, at.X-box.X.Hi, 0), Y: max(box.Y.Lo-at.Y, at.Y-box.Y.Hi, 0)})
}

// fixtures is the memory of what stands still.
type fixtures struct {
	all  []*fixture
	grid markGrid
}

// erase drops some marks, and the fixtures that have none left.
func (fs *fixtures) erase(gone func(*mark) bool) {
	fs.all = slices.DeleteFunc(fs.all, func(f *fixture) bool {
		before := len(f.marks)
		f.marks = slices.DeleteFunc(f.marks, func(m *mark) bool {
			if !gone(m) {
				return false
			}
			fs.grid.remove(m)
			return true
		})
		if len(f.marks) < before {
			f.bounds, f.hull, f.inHull = octagonOf(), nil, 0
			for _, m := range f.marks {
				f.bounds = f.bounds.with(m.at)
			}
		}
		return len(f.marks) == 0
	})
}

// tooNear returns the marks that are too near for a view's laser to measure.
func (fs *fixtures) tooNear(v *view) (places []r2.Point) {
	within := v.nearest + markSpacing/2
	for _, f := range fs.all {
		if f.distanceTo(v.laser()) > within {
			continue
		}
		for _, m := range f.marks {
			if m.level == v.level && plane.Norm(m.at.Sub(v.laser())) <= within {
				places = append(places, m.at)
			}
		}
	}
	return places
}

// check erases what a view sees through. If very much is in range, the fixtures take turns: it begins with
// the one at an index, and returns that for the next time.
func (fs *fixtures) check(v *view, first int) (next int) {
	const lately, most = 0.5, 2000 // seconds, and marks
	checked := 0
	for range fs.all {
		f := fs.all[first%len(fs.all)]
		if checked > most {
			break
		}
		if first++; f.distanceTo(v.laser()) > v.furthest {
			continue
		}
		checked += len(f.marks)
		left := 0
		for _, m := range f.marks {
			if m.check(v); m.doubt >= sureMiss && v.time-m.hit < lately {
				left++
			}
		}
		f.fading = 3*left > len(f.marks)
	}
	next = first % max(len(fs.all), 1)
	fs.erase(func(m *mark) bool { return m.isGone(v.time) })
	return next
}

// markAt returns the mark that an echo from a place is of, or nil.
func (fs *fixtures) markAt(at r2.Point, level int) *mark {
	return fs.grid.find(at, markSpacing, func(m *mark) bool { return m.level == level })
}

// explains reports whether an echo is of a fixture, which it then confirms.
func (fs *fixtures) explains(p point, v *view) bool {
	m := fs.markAt(p.at, v.level)
	if m != nil {
		m.confirm(v.time, p.distance)
	}
	return m != nil
}

// adjoining returns a fixture that adjoins a segment and passes a test, or nil.
func (fs *fixtures) adjoining(s *segment, test func(*fixture) bool) *fixture {
	var refused *fixture // neighbouring marks are mostly of one fixture
	for i := 0; i < len(s.points); i += max(len(s.points)/2-1, 1) {
		m := fs.grid.find(s.points[i], adjoining, func(m *mark) bool {
			if m.fixture != refused && test(m.fixture) {
				return true
			}
			refused = m.fixture
			return false
		})
		if m != nil {
			return m.fixture
		}
	}
	return nil
}

// extend adds a segment to a fixture that it adjoins, and returns that or nil.
func (fs *fixtures) extend(s *segment) *fixture {
	bounds := octagonOf(s.points...)
	f := fs.adjoining(s, func(f *fixture) bool { return !f.fading && f.bounds.fitsWith(bounds) })
	if f == nil {
		return nil
	}
	fs.mark(f, s)
	// The segment may be the bridge to another fixture, which is then the same thing.
	if other := fs.adjoining(s, func(other *fixture) bool { return other != f && !other.fading && f.bounds.fitsWith(other.bounds) }); other != nil {
		return fs.merge(f, other)
	}
	return f
}

// merge makes one fixture of two, with the older id.
func (fs *fixtures) merge(f, other *fixture) *fixture {
	if len(f.marks) < len(other.marks) {
		f, other = other, f
	}
	for _, m := range other.marks {
		f.take(m)
	}
	f.id, f.mayBePerson = min(f.id, other.id), f.mayBePerson || other.mayBePerson
	fs.all = slices.DeleteFunc(fs.all, func(f *fixture) bool { return f == other })
	return f
}

func (f *fixture) take(m *mark) {
	m.fixture, f.marks, f.bounds = f, append(f.marks, m), f.bounds.with(m.at)
}

// add makes one fixture of some segments, unless they are a part of one.
func (fs *fixtures) add(id int, mayBePerson bool, parts ...*segment) {
	f := fs.extend(parts[0])
	if f == nil {
		f = &fixture{id: id, bounds: octagonOf(), mayBePerson: mayBePerson}
	}
	isNew := len(f.marks) == 0
	for _, s := range parts {
		fs.mark(f, s)
	}
	if isNew && len(f.marks) > 0 {
		fs.all = append(fs.all, f)
	}
}

// mark gives a fixture a mark at each of a segment's points that is not beside one.
func (fs *fixtures) mark(f *fixture, s *segment) {
	if fs.grid == nil {
		fs.grid = markGrid{}
	}
	v := s.view
	isLike := func(m *mark) bool { return m.level == v.level && (m.pane == pane{}) == (s.pane == pane{}) }
	for _, p := range s.points {
		if fs.grid.find(p, markSpacing/2, isLike) == nil {
			m := &mark{at: p, level: v.level, width: s.leastWidth(), reach: plane.Norm(p.Sub(v.laser())), pane: s.pane, hit: v.time}
			f.take(m)
			fs.grid.add(m)
		}
	}
}

// limit forgets the fixtures that are furthest from a place, if there are too many or they have too many marks.
func (fs *fixtures) limit(at r2.Point) {
	marks := 0
	for _, f := range fs.all {
		marks += len(f.marks)
	}
	if len(fs.all) <= limits.Fixtures && marks <= limits.Marks {
		return
	}
	nearest := slices.SortedFunc(slices.Values(fs.all), func(a, b *fixture) int { return cmp.Compare(a.distanceTo(at), b.distanceTo(at)) })
	for len(nearest) > limits.Fixtures || marks > limits.Marks {
		f := nearest[len(nearest)-1]
		nearest, marks = nearest[:len(nearest)-1], marks-len(f.marks)
		for _, m := range f.marks {
			fs.grid.remove(m)
		}
		f.marks = nil
	}
	fs.all = slices.DeleteFunc(fs.all, func(f *fixture) bool { return f.marks == nil })
}
