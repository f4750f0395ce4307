package rigid

import (
	"math"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Sweep is the ground that a shape covers on a path of one pose or more. docs/internals/bounds.md proves its bounds.
type Sweep struct {
	Shape *Shape
	Path  []Pose
	// Drift, if not nil, holds for each pose where an observer is, who moves evenly in between. The ground is as
	// that observer sees it.
	Drift []r2.Point
}

// Patch is a piece of the ground: a convex polygon that is grown by Pad. It holds all that one part of the shape
// sweeps on a stretch of the path, and stands out from that by at most Excess. On a straight stretch it is exact.
type Patch struct {
	Polygon     []r2.Point
	Pad, Excess float64
	// Joins says that it is for several motions.
	Joins bool
}

// leastExcess is how closely, in metres, a patch is ever fitted.
const leastExcess = 2e-5

// stretch is the motion of one convex part, from one moment to another.
type stretch struct {
	part   []r2.Point
	arc    Arc
	drifts [2]r2.Point
	pad    float64 // of every patch
}

func (s *stretch) halves() [2]stretch {
	first, second := *s, *s
	first.arc.To, first.drifts[1] = s.arc.At(0.5), plane.Lerp(s.drifts[0], s.drifts[1], 0.5)
	first.arc.Turn /= 2
	first.arc.Length /= 2
	second.arc = Arc{first.arc.To, s.arc.To, first.arc.Turn, first.arc.Length}
	second.drifts[0] = first.drifts[1]
	return [2]stretch{first, second}
}

// sweeper holds the memory of one sweep. A patch is good until the next is made.
type sweeper struct {
	reach         float64
	corners, hull []r2.Point
}

var sweepers = sync.Pool{New: func() any { return new(sweeper) }}

// OfDisc returns the sweep of a disc's centre through one point or more.
func OfDisc(path []r2.Point) Sweep { return Sweep{Shape: Dot, Path: Unturned(path...)} }

// Corner returns a point of the ground.
func (s Sweep) Corner() r2.Point {
	return Pose{s.seen(0), s.Path[0].Yaw}.Place(s.Shape.Outline[0])
}

// Box returns one that holds all of the ground.
func (s Sweep) Box() r2.Rect {
	lo, hi, bulge := s.seen(0), s.seen(0), 0.0
	for i := 1; i < len(s.Path); i++ {
		at := s.seen(i)
		lo.X, hi.X = plane.Widen(lo.X, hi.X, at.X)
		lo.Y, hi.Y = plane.Widen(lo.Y, hi.Y, at.Y)
		if s.Path[i].Yaw != s.Path[i-1].Yaw { // an arc is at most half a circle
			bulge = max(bulge, plane.Norm(s.Path[i].Sub(s.Path[i-1].Point))/2+ChordError)
		}
	}
	return plane.Span(lo, hi).ExpandedByMargin(s.Shape.Reach + bulge)
}

// seen returns the place of a pose, as the observer sees it.
func (s Sweep) seen(i int) r2.Point {
	if s.Drift != nil {
		return s.Path[i].Sub(s.Drift[i])
	}
	return s.Path[i].Point
}

func (s Sweep) sweeper() *sweeper {
	w := sweepers.Get().(*sweeper)
	w.reach = s.Shape.Reach
	return w
}

// stretch returns the motion between two poses that follow each other, or are the same.
func (s Sweep) stretch(part []r2.Point, from, to int) stretch {
	motion := stretch{part: part, arc: Between(s.Path[from], s.Path[to])}
	if s.Drift != nil {
		motion.drifts = [2]r2.Point{s.Drift[from], s.Drift[to]}
	}
	motion.pad = min(motion.arc.Bulge(0), ChordError)
	return motion
}

// standing returns the part at one end of a stretch.
func (w *sweeper) standing(s *stretch, end int) Patch {
	at := [2]Pose{s.arc.From, s.arc.To}[end]
	w.corners = appendPlaced(w.corners[:0], s.part, at.Sub(s.drifts[end]), plane.Heading(at.Yaw))
	return Patch{Polygon: w.corners, Pad: s.pad}
}

// patch returns the hull of the part at both ends of a stretch, grown by how far its corners bulge in between.
func (w *sweeper) patch(s *stretch) Patch {
	w.standing(s, 0)
	w.corners = appendPlaced(w.corners, s.part, s.arc.To.Sub(s.drifts[1]), plane.Heading(s.arc.To.Yaw))
	bulge := s.arc.Bulge(w.reach)
	return Patch{Polygon: w.hullOfCorners(), Pad: s.pad + bulge, Excess: 2*bulge + w.reach*math.Abs(s.arc.Turn)/2}
}

func (w *sweeper) hullOfCorners() []r2.Point {
	if len(w.corners) <= 2 {
		return w.corners
	}
	w.hull = plane.AppendHull(w.hull[:0], w.corners)
	return w.hull
}

// Cover visits patches that together hold all of the ground. If visit returns true, two closer ones take that patch's place.
//
// It begins with one for the whole path, so ground that is far from what the caller measures costs little.
func (s Sweep) Cover(visit func(Patch) (refine bool)) {
	w := s.sweeper()
	defer sweepers.Put(w)
	for _, part := range s.Shape.Parts {
		s.coverRun(w, part, 0, len(s.Path)-1, visit)
	}
}

// coverRun covers the motions from one pose of the path to another.
func (s Sweep) coverRun(w *sweeper, part []r2.Point, first, last int, visit func(Patch) bool) {
	if last-first <= 1 {
		w.cover(new(s.stretch(part, first, last)), visit)
		return
	}
	if p, furthest := s.run(w, part, first, last); visit(p) {
		s.coverRun(w, part, first, furthest, visit)
		s.coverRun(w, part, furthest, last, visit)
	}
}

// run returns one patch for several motions, and the pose at which to divide them. In it the part goes straight and keeps its
// first yaw. It is grown by as far as that puts any point from its true place.
func (s Sweep) run(w *sweeper, part []r2.Point, first, last int) (p Patch, furthest int) {
	from, to := s.seen(first), s.seen(last)
	var aside2, bulge, turn, turned float64
	furthest = (first + last) / 2
	for i := first + 1; i <= last; i++ {
		if distance2 := plane.ToSegment2(s.seen(i), from, to); distance2 > aside2 && i < last {
			aside2, furthest = distance2, i
		}
		if s.Path[i].Yaw != s.Path[i-1].Yaw {
			arc := Between(s.Path[i-1], s.Path[i])
			turn += arc.Turn
			bulge, turned = max(bulge, arc.Bulge(0)+ChordError), max(turned, math.Abs(turn))
		}
	}
	heading := plane.Heading(s.Path[first].Yaw)
	w.corners = appendPlaced(appendPlaced(w.corners[:0], part, from, heading), part, to, heading)
	pad := math.Sqrt(aside2) + bulge + w.reach*turned
	const allRound = 8 // a turn's patch stands out at a few places, and this one everywhere
	return Patch{Polygon: w.hullOfCorners(), Pad: pad, Excess: allRound * pad, Joins: true}, min(max(furthest, first+(last-first)/8), last-(last-first)/8)
}

func (w *sweeper) cover(s *stretch, visit func(Patch) bool) {
	if visit(w.patch(s)) {
		halves := s.halves()
		w.cover(&halves[0], visit)
		w.cover(&halves[1], visit)
	}
}

// Measure is a value of a piece of ground that can only fall as the piece grows, such as its distance to something.
type Measure struct {
	// Of measures a patch. It may return the bound in place of any greater value.
	Of func(p Patch, bound float64) float64
	// A patch is close enough once its Excess is within Precision, and its value within Slack of one that a pose has.
	Precision, Slack float64
}

// Least returns no more than the measure of the ground, or a bound if that is less. It works by branch and bound: a pose
// gives a value that the ground reaches, and a patch one that it does not pass.
func (s Sweep) Least(m Measure, bound float64) float64 {
	b := bounder{Measure: m, least: bound, reached: bound}
	w := s.sweeper()
	defer sweepers.Put(w)
	for _, part := range s.Shape.Parts {
		b.run(s, w, part, 0, len(s.Path)-1)
	}
	return b.least
}

type bounder struct {
	Measure
	least   float64 // what will be reported
	reached float64 // what the ground is known to reach
}

// run takes the motions from one pose of a path to another. It passes over them together, if they cannot lower the least.
func (b *bounder) run(s Sweep, w *sweeper, part []r2.Point, first, last int) {
	if last-first <= 1 {
		b.refine(w, new(s.stretch(part, first, last)), true)
		return
	}
	p, middle := s.run(w, part, first, last)
	if b.Of(p, b.least) >= b.least {
		return
	}
	b.reach(w.standing(new(s.stretch(part, middle, middle)), 0)) // a good bound spares what is far from the least
	b.run(s, w, part, first, middle)
	b.run(s, w, part, middle, last)
}

// settles takes the value of a stretch, if its patch is close enough.
func (b *bounder) settles(value, excess float64) bool {
	if value < b.least && excess > leastExcess && (excess > b.Precision || value < b.reached-b.Slack) {
		return false
	}
	b.least = min(b.least, value)
	return true
}

func (b *bounder) reach(p Patch) {
	if value := b.Of(p, b.least); value < b.least {
		b.least, b.reached = value, value
	}
}

func (b *bounder) refine(w *sweeper, s *stretch, whole bool) {
	p := w.patch(s)
	value, excess := b.Of(p, b.least), p.Excess
	if b.settles(value, excess) {
		return
	}
	if whole {
		b.reach(w.standing(s, 0))
		b.reach(w.standing(s, 1))
	}
	halves := s.halves()
	b.reach(w.standing(&halves[0], 1))
	for i := 0; i < 2 && value < b.least; i++ {
		b.refine(w, &halves[i], false)
	}
}
