package tracking

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Glass gives an echo only to the beams that meet it nearly square on. That glint keeps pace with a robot that drives
// along the pane, and must not be taken for a walker.

// pane says from where a piece of glass gives an echo. It is zero for other things.
type pane struct {
	facing r2.Point // the direction of a beam that meets it square on
	within float64  // radians
}

// answers reports whether a beam in a direction is sure to get an echo.
func (p pane) answers(beam r2.Point) bool {
	return p == pane{} || math.Abs(p.facing.Cross(beam.Normalize())) <= 0.8*p.within
}

// takePanes remembers the runs that are glints, and returns the others. It marks those that may yet prove to be.
func (t *Tracker) takePanes(v *view, runs []run, earlier history) []run {
	const most = 20 // runs that are tried
	tried := 0
	return slices.DeleteFunc(runs, func(r run) bool {
		if tried == most || !r.isShapedLikeGlint(v) {
			return false
		}
		tried++
		s := newSegment(v, r)
		s.pane = pane{plane.Centroid(s.points).Sub(v.laser()).Normalize(), math.Abs(v.step) * float64(len(r)) / 2}
		has, may := earlier.keptPace(s)
		for i := range r {
			r[i].glints = may
		}
		isAt := func(b *body) bool {
			return b.last.byLaser() && plane.Norm(b.now.mean[position].Sub(s.centre)) < longestStride/2
		}
		isWalker := func(b *body) bool { return isAt(b) && (len(b.last.parts) == 2 || !b.isUnproven()) }
		if !has || slices.ContainsFunc(t.bodies, isWalker) {
			return false
		}
		t.bodies = slices.DeleteFunc(t.bodies, isAt)
		t.fixtures.add(t.newID(), false, s)
		return true
	})
}

// isShapedLikeGlint reports whether a run is narrow and flat, faces the laser, and has nothing before its ends.
func (r run) isShapedLikeGlint(v *view) bool {
	const (
		widest = 0.25  // radians
		rough  = 0.015 // metres
	)
	first, last := r[0], r.last()
	return len(r) >= 3 && math.Abs(v.step)*float64(len(r)) <= widest && math.Abs(first.distance-last.distance) <= 3*rough &&
		math.Abs(r.bulge()) <= rough && !v.mayHide(first, -1) && !v.mayHide(last, 1)
}

// keptPace reports whether a segment was as far behind as the laser was, in each of the latest views that can tell.
// may says that its front was, as it is where a pane begins.
func (h history) keptPace(s *segment) (has, may bool) {
	const least, enough = 0.09, 2 // metres that the laser has gone, and views
	views := 0
	across := s.pane.facing.Ortho()
	for i := len(h) - 1; i >= 0 && views < enough; i-- {
		gone := across.Mul(across.Dot(s.view.laser().Sub(h[i].laser())))
		if plane.Norm(gone) < least {
			continue
		}
		front, back := plane.Furthest(s.points, gone), plane.Furthest(s.points, gone.Mul(-1))
		advanced := h[i].look(front.Sub(gone)).showing == taken && h[i].look(front).showing == free
		if may = may || advanced; !advanced || h[i].look(back.Sub(gone)).showing != taken {
			break
		}
		views++
	}
	return views == enough, may
}
