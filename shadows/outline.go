package shadows

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Outlines returns polygons for drawing at most so many of the shadows, evenly spread, from the
// least risky to the most. They are pictures only: curves are cut by chords, and a grown polygon
// crosses itself at inner corners, so fill it by the non-zero rule. A heavy tail is drawn no further
// out than a Gaussian one, or it would cover the floor.
func (f *Field) Outlines(most int) []Shadow {
	count, faint := len(f.regions), 0
	if f.elliptical != nil {
		faint = slices.IndexFunc(f.elliptical.radii2, func(radius2 float64) bool { return radius2 <= gaussianLadder.radii2[0] })
		count = len(f.risks) - faint
	}
	outlines := make([]Shadow, min(count, most))
	for k := range outlines {
		i := faint + k*(count-1)/max(len(outlines)-1, 1)
		if f.elliptical != nil {
			outlines[k] = Shadow{Polygon: f.elliptical.outline(f.elliptical.radii2[i]), Risk: f.risks[i]}
			continue
		}
		r := f.regions[count-1-i]
		outlines[k] = Shadow{Polygon: r.polygon, Risk: f.risks[r.level-1]}
		if r.margin > 0 {
			outlines[k].Polygon = grow(r.polygon, func(n r2.Point) r2.Point { return n.Mul(r.margin) })
		}
	}
	return outlines
}

// outline returns the footprint grown by the ellipse of a squared Mahalanobis radius.
func (g *elliptical) outline(radius2 float64) []r2.Point {
	polygon := grow(g.footprint, func(normal r2.Point) r2.Point {
		support := r2.Point{X: g.major * normal.X, Y: g.minor * normal.Y}
		return support.Mul(math.Sqrt(radius2 / g.variance(normal))).Add(normal.Mul(g.margin))
	})
	for i, p := range polygon {
		polygon[i] = g.world(p)
	}
	return polygon
}

// grow walks around the polygon, and moves each point by the offset of its outward normal.
func grow(polygon []r2.Point, offset func(normal r2.Point) r2.Point) (outline []r2.Point) {
	points := slices.Compact(slices.Clone(polygon))
	if n := len(points); n > 1 && points[0] == points[n-1] {
		points = points[:n-1]
	}
	n, area := len(points), 0.0
	for i, p := range points {
		area += p.Sub(points[0]).Cross(points[(i+1)%n].Sub(points[0]))
	}
	if area < 0 {
		slices.Reverse(points)
	}
	for i, p := range points {
		in := p.Sub(points[(i+n-1)%n])
		out := points[(i+1)%n].Sub(p)
		from := math.Atan2(-in.X, in.Y)
		turn := math.Atan2(in.Cross(out), in.Dot(out))
		if n <= 2 {
			turn = 2 * math.Pi / float64(n)
		}
		steps := max(1, math.Ceil(turn/(math.Pi/12)))
		for s := 0.0; s <= steps; s++ {
			outline = append(outline, p.Add(offset(plane.Heading(from+turn*s/steps))))
		}
	}
	return outline
}

// Predicted returns a polygon for drawing where a moving obstacle will be in so many seconds. That is its footprint
// grown by one standard deviation, or its riskiest shadow. It is nil for an obstacle that stands still.
func (f *Field) Predicted(seconds float64) []r2.Point {
	if !f.Moves() || len(f.risks) == 0 {
		return nil
	}
	then := f.At(seconds)
	if then.elliptical != nil {
		return then.elliptical.outline(1)
	}
	outlines := then.Outlines(2)
	return outlines[len(outlines)-1].Polygon
}
