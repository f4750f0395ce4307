package raster

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// ClearOf reports whether a convex polygon that is grown by a radius touches no wall. It may be a point or a segment.
func (r *Raster) ClearOf(polygon []r2.Point, radius float64) bool {
	if len(polygon) > 2 {
		if !r.fills(polygon, radius) {
			return true
		}
		if radius == 0 || r.fills(polygon, 0) {
			return false
		}
	}
	for a, b := range plane.Sides(polygon) {
		if !r.Clear(a, b, radius) {
			return false
		}
	}
	return true
}

// fills reports whether a convex polygon touches a wall, once it is grown by a margin along each axis.
func (r *Raster) fills(polygon []r2.Point, margin float64) bool {
	lo, hi := polygon[0], polygon[0]
	for _, p := range polygon[1:] {
		lo.X, hi.X = plane.Widen(lo.X, hi.X, p.X)
		lo.Y, hi.Y = plane.Widen(lo.Y, hi.Y, p.Y)
	}
	left, right := cells(lo.X-margin, hi.X+margin, r.Extent.Min.X, r.Extent.Max.X)
	bottom, top := cells(lo.Y-margin, hi.Y+margin, r.Extent.Min.Y, r.Extent.Max.Y)
	for w := left >> 6; w <= right>>6 && left <= right; w++ {
		mask := between(w, left, right)
		for y := bottom; y <= top; y++ {
			word := r.walls[(y-r.Extent.Min.Y)*r.words+w-r.firstWord] & mask
			if word == 0 {
				continue
			}
			from, to := across(polygon, float64(y)-margin, float64(y+1)+margin)
			if x0, x1 := cells(from-margin, to+margin, 64*w, 64*w+64); from <= to && x0 <= x1 && word&between(w, x0, x1) != 0 {
				return true
			}
		}
	}
	return false
}

// across returns the least and the greatest x of a convex polygon between two heights.
func across(polygon []r2.Point, low, high float64) (from, to float64) {
	from, to = math.Inf(1), math.Inf(-1)
	a := polygon[len(polygon)-1]
	for _, b := range polygon {
		if b.Y >= low && b.Y <= high {
			from, to = plane.Widen(from, to, b.X)
		}
		for _, y := range [2]float64{low, high} {
			if (a.Y < y) != (b.Y < y) {
				from, to = plane.Widen(from, to, a.X+(b.X-a.X)*(y-a.Y)/(b.Y-a.Y))
			}
		}
		a = b
	}
	return from, to
}
