package rigid

import (
	"math"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Sweep is the ground that a shape covers on a path of one pose or more. docs/polygon.md proves its bounds.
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
	corner := s.Path[0].Place(s.Shape.Outline[0])
	if s.Drift != nil {
		return corner.Sub(s.Drift[0])
	}
	return corner
}

// each visits the stretch of each part on each arc.
func (s Sweep) each(visit func(*sweeper, stretch)) {
	w := sweepers.Get().(*sweeper)
	defer sweepers.Put(w)
	w.reach = s.Shape.Reach
	for i := min(1, len(s.Path)-1); i < len(s.Path); i++ {
		motion := stretch{arc: Between(s.Path[max(i-1, 0)], s.Path[i])}
		if s.Drift != nil {
			motion.drifts = [2]r2.Point{s.Drift[max(i-1, 0)], s.Drift[i]}
		}
		motion.pad = min(motion.arc.Bulge(0), ChordError)
		for _, motion.part = range s.Shape.Parts {
			visit(w, motion)
		}
	}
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
	polygon := w.corners
	if len(polygon) > 2 {
		w.hull = plane.AppendHull(w.hull[:0], polygon)
		polygon = w.hull
	}
	bulge := s.arc.Bulge(w.reach)
	return Patch{Polygon: polygon, Pad: s.pad + bulge, Excess: 2*bulge + w.reach*math.Abs(s.arc.Turn)/2}
}

// Cover visits patches that together hold all of the ground. If visit returns true, two closer ones take that patch's place.
func (s Sweep) Cover(visit func(Patch) (refine bool)) {
	s.each(func(w *sweeper, motion stretch) { w.cover(&motion, visit) })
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
	if len(s.Path) > 2 && s.Shape != Dot { // a good bound spares the turns that are far from the least
		s.each(func(w *sweeper, motion stretch) { b.reach(w.standing(&motion, 1)) })
	}
	s.each(func(w *sweeper, motion stretch) { b.refine(w, &motion, true) })
	return b.least
}

type bounder struct {
	Measure
	least   float64 // what will be reported
	reached float64 // what the ground is known to reach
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
