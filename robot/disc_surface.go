package robot

import (
	"cmp"
	"slices"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/batch"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// surface holds the points of the walls round an obstacle, row by row.
type surface struct {
	points   []r2.Point
	measured batch.Segments
	piece    []r2.Point // scratch
}

var surfaces = sync.Pool{New: func() any { return new(surface) }}

// sighting is a point of a wall, with its squared distance from a body.
type sighting struct {
	point     r2.Point
	distance2 float64
}

func (s sighting) isBeside(p r2.Point) bool {
	step := p.Sub(s.point)
	return step.Dot(step) <= s.distance2/4
}

// nearestTo returns the points that are nearer to a core than any beside them, from the nearest on.
func (w *surface) nearestTo(core []r2.Point) (places []sighting) {
	all := &w.measured
	all.Reset()
	for _, p := range w.points {
		all.Add(p, p)
	}
	all.Measure(core)
	for i, p := range w.points {
		s, beaten := sighting{p, all.Distance2(i)}, false
		// A point beside this one is found soonest by going outwards in the list.
		for before, after := i-1, i+1; !beaten && (before >= 0 || after < len(w.points)); before, after = before-1, after+1 {
			beaten = before >= 0 && s.isBeside(w.points[before]) && all.Distance2(before) <= s.distance2 ||
				after < len(w.points) && s.isBeside(w.points[after]) && all.Distance2(after) < s.distance2
		}
		if !beaten {
			places = append(places, s)
		}
	}
	slices.SortStableFunc(places, func(a, b sighting) int { return cmp.Compare(a.distance2, b.distance2) })
	return places
}

// pieceAt returns the hull of the points beside one. Those in the middle of a straight run are left out at once.
func (w *surface) pieceAt(s sighting) wallPiece {
	w.piece = w.piece[:0]
	for _, p := range w.points {
		if !s.isBeside(p) {
			continue
		}
		if n := len(w.piece); n >= 2 && plane.ToSegment2(w.piece[n-1], w.piece[n-2], p) < 1e-20 {
			w.piece = w.piece[:n-1]
		}
		w.piece = append(w.piece, p)
	}
	return plane.ConvexHull(w.piece)
}
