package trip

import (
	"cmp"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// These are for a disc or a robot on wheels.

// Near returns, in rising order, the obstacles that the robot may come within a gap of, on the way through some waypoints.
func (w *World) Near(waypoints [][]float64, gap float64) []int32 {
	box := r2.EmptyRect()
	for arc := range rigid.Arcs(rigid.PosesOf(waypoints)) {
		box = box.Union(w.round(arc))
	}
	return cmp.Or(w.Core, w).Extents.Overlapping(box.ExpandedByMargin(gap), nil)
}

// round returns a box that holds the centre of a disc on a motion, or all of a body on wheels.
func (w *World) round(arc rigid.Arc) r2.Rect {
	return plane.Span(arc.From.Point, arc.To.Point).ExpandedByMargin(w.Reach() + 2*arc.Bulge(0))
}

// DeepenNear is Deepen for all the obstacles. Of many, it looks only at those near the motion. It guides a search, and prices nothing,
// since a robot on wheels says only of the disc within it how far it reaches.
func (w *World) DeepenNear(a, b []float64, levels []int) {
	const many = 32
	extents := cmp.Or(w.Core, w).Extents
	if len(levels) <= many || extents == nil {
		w.Deepen(a, b, 0, levels)
		return
	}
	var memory [64]int32
	for _, i := range extents.Overlapping(w.round(rigid.Between(rigid.PoseOf(a), rigid.PoseOf(b))), memory[:]) {
		w.Deepen(a, b, int(i), levels[i:i+1])
	}
}
