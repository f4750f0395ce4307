package shadows

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// region is an explicit shadow.
type region struct {
	level   int
	box     r2.Rect // around the polygon
	margin  float64
	isBox   bool // the polygon is its box
	shape   int  // the first region of a run with this same polygon
	polygon []r2.Point
}

// byRisk returns the shadows of a risk above 0, riskiest first.
func byRisk(shadows []Shadow) []Shadow {
	shadows = slices.DeleteFunc(slices.Clone(shadows), func(s Shadow) bool { return s.Risk == 0 })
	slices.SortStableFunc(shadows, func(a, b Shadow) int { return cmp.Compare(b.Risk, a.Risk) })
	return shadows
}

func (f *Field) setRegions() {
	shadows := byRisk(f.source.Shadows)
	if f.SharesError() {
		f.sharp = shadows
		shadows = byRisk(f.model.blurred(shadows))
	}
	f.regions = make([]region, len(shadows))
	for i, s := range slices.Backward(shadows) {
		if len(f.risks) == 0 || s.Risk > f.risks[len(f.risks)-1] {
			f.risks = append(f.risks, s.Risk)
		}
		f.regions[i] = region{
			level:   len(f.risks),
			box:     r2.RectFromPoints(s.Polygon...),
			margin:  s.Margin,
			isBox:   isBox(s.Polygon),
			shape:   i,
			polygon: s.Polygon,
		}
	}
	f.bounds = r2.EmptyRect()
	f.perGroup = len(shadows)/64 + 1
	for i := range f.regions {
		r := &f.regions[i]
		if i > 0 && slices.Equal(r.polygon, f.regions[i-1].polygon) {
			r.shape = f.regions[i-1].shape
		}
		if i%f.perGroup == 0 {
			f.groups = append(f.groups, r2.EmptyRect())
		}
		grown := r.box.ExpandedByMargin(r.margin)
		f.groups[i/f.perGroup] = f.groups[i/f.perGroup].Union(grown)
		f.bounds = f.bounds.Union(grown)
	}
}

func isBox(p []r2.Point) bool {
	return len(p) == 4 &&
		(p[0].X == p[1].X && p[1].Y == p[2].Y && p[2].X == p[3].X && p[3].Y == p[0].Y ||
			p[0].Y == p[1].Y && p[1].X == p[2].X && p[2].Y == p[3].Y && p[3].X == p[0].X)
}

// deepest returns the level of a swept disc, given a level that it is known to reach, and that it can
// only touch the groups whose bits are set.
func (f *Field) deepest(groups uint64, known int, a, b r2.Point, radius float64) int {
	measured, distance2 := -1, 0.0 // the shape last measured, and its squared distance
	for ; groups != 0; groups &= groups - 1 {
		first := bits.TrailingZeros64(groups) * f.perGroup
		for i := first; i < first+f.perGroup; i++ {
			if i >= len(f.regions) || f.regions[i].level <= known {
				return known
			}
			r := &f.regions[i]
			reach := r.margin + radius
			if r.shape != measured {
				if plane.Apart(&r.box, a, b, reach) {
					continue
				}
				if r.isBox && (reach == 0 || !plane.Apart(&r.box, a, b, 0)) {
					return r.level
				}
				measured = r.shape
				distance2 = plane.ToPolygon2(a, b, r.polygon)
			}
			if distance2 <= reach*reach {
				return r.level
			}
		}
	}
	return known
}
