package plane

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// ConvexHull returns the corners of the hull, anticlockwise, by Andrew's monotone chain. It reorders
// the points.
func ConvexHull(points []r2.Point) []r2.Point { return AppendHull(nil, points) }

// AppendHull is ConvexHull in the memory of an empty slice.
func AppendHull(hull, points []r2.Point) []r2.Point {
	sortPoints(points)
	points = slices.Compact(points)
	if len(points) < 3 {
		return append(hull, points...)
	}
	hull = appendLeftTurns(hull, points)
	slices.Reverse(points)
	return appendLeftTurns(hull, points)
}

// sortPoints sorts by x and then by y. A swept body has few corners, and an insertion sort is several times as quick on those.
func sortPoints(points []r2.Point) {
	if len(points) > 24 {
		slices.SortFunc(points, func(a, b r2.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
		return
	}
	for i, p := range points {
		for ; i > 0 && (p.X < points[i-1].X || p.X == points[i-1].X && p.Y < points[i-1].Y); i-- {
			points[i] = points[i-1]
		}
		points[i] = p
	}
}

// appendLeftTurns appends one half of the hull of sorted points, without its last corner.
func appendLeftTurns(chain, points []r2.Point) []r2.Point {
	first := len(chain)
	for _, p := range points {
		for n := len(chain); n >= first+2 && chain[n-1].Sub(chain[n-2]).Cross(p.Sub(chain[n-2])) <= 0; n-- {
			chain = chain[:n-1]
		}
		chain = append(chain, p)
	}
	return chain[:len(chain)-1]
}

// Union returns the outline of two convex polygons that both hold a centre. If either has no area, it returns
// the hull of both.
func Union(a, b []r2.Point, centre r2.Point) (outline []r2.Point) {
	if min(len(a), len(b)) < 3 {
		return ConvexHull(slices.Concat(a, b))
	}
	// A corner within the other polygon is hidden. Where two sides cross, there is a new one.
	for _, pair := range [][2][]r2.Point{{a, b}, {b, a}} {
		for _, p := range pair[0] {
			if beyond := Lerp(centre, p, 1+1e-6); !Inside(beyond, pair[1]) {
				outline = append(outline, p)
			}
		}
	}
	for i, p := range a {
		for k, r := range b {
			if q, s := a[(i+1)%len(a)], b[(k+1)%len(b)]; Cross(p, q, r, s) {
				share := r.Sub(p).Cross(s.Sub(r)) / q.Sub(p).Cross(s.Sub(r))
				outline = append(outline, Lerp(p, q, min(max(share, 0), 1)))
			}
		}
	}
	bearing := func(p r2.Point) float64 { return math.Atan2(p.Y-centre.Y, p.X-centre.X) }
	slices.SortFunc(outline, func(p, q r2.Point) int { return cmp.Compare(bearing(p), bearing(q)) })
	return outline
}

// Furthest returns the point that reaches furthest in a direction.
func Furthest(points []r2.Point, n r2.Point) r2.Point {
	furthest := points[0]
	for _, p := range points[1:] {
		if p.Dot(n) > furthest.Dot(n) {
			furthest = p
		}
	}
	return furthest
}

// Support returns how far the points reach in a direction: the greatest of their products with it.
func Support(points []r2.Point, n r2.Point) float64 {
	furthest := math.Inf(-1)
	for _, p := range points {
		if along := p.Dot(n); along > furthest {
			furthest = along
		}
	}
	return furthest
}

// ConvexParts returns a few small convex polygons that together follow the edge of a polygon. A convex
// polygon is one part. A part with very many corners keeps only some of them.
func ConvexParts(polygon []r2.Point) (parts [][]r2.Point) {
	const maxParts, maxCorners = 12, 64
	hullOf := func(points []r2.Point) []r2.Point {
		hull := ConvexHull(slices.Clone(points))
		var kept []r2.Point
		for i := 0; i < len(hull); i += len(hull)/maxCorners + 1 {
			kept = append(kept, hull[i])
		}
		return kept
	}
	if hull := hullOf(polygon); len(polygon) <= 3 || area(polygon) >= 0.98*area(hull) {
		return [][]r2.Point{hull}
	}
	for _, run := range runs(polygon, maxParts) {
		parts = append(parts, hullOf(run))
	}
	return parts
}

// ConvexCover returns one convex polygon that holds all of a polygon and little else, if there is one. Otherwise
// it returns several that together hold all of its edge.
func ConvexCover(polygon []r2.Point) (parts [][]r2.Point) {
	const maxParts = 64
	if hull := ConvexHull(slices.Clone(polygon)); area(polygon) >= 0.9999*area(hull) {
		return [][]r2.Point{hull}
	}
	for _, run := range runs(polygon, maxParts) {
		parts = append(parts, ConvexHull(slices.Clone(run)))
	}
	return parts
}

// runs cuts the edge of a polygon into at most so many runs of sides.
func runs(polygon []r2.Point, most int) (all [][]r2.Point) {
	closed := append(slices.Clone(polygon), polygon[0])
	sides := (len(polygon) + most - 1) / most
	for i := 0; i < len(polygon); i += sides {
		all = append(all, closed[i:min(i+sides+1, len(closed))])
	}
	return all
}

func area(polygon []r2.Point) float64 { return math.Abs(SignedArea(polygon)) }

// SignedArea returns a polygon's area, which is negative if it runs clockwise.
func SignedArea(polygon []r2.Point) float64 {
	twice := 0.0
	for i, p := range polygon[1:] {
		twice += polygon[i].Sub(polygon[0]).Cross(p.Sub(polygon[0]))
	}
	return twice / 2
}

// Centroid returns the mean of some points.
func Centroid(points []r2.Point) r2.Point {
	mean := points[0]
	for _, p := range points {
		mean = mean.Add(p.Sub(points[0]).Mul(1 / float64(len(points))))
	}
	return mean
}

// Across returns the shortest step from the edge of one polygon to that of another, if they do not cross.
func Across(from, to []r2.Point) r2.Point {
	forth, back := cornerToEdge(from, to), cornerToEdge(to, from)
	if back.Dot(back) < forth.Dot(forth) {
		return back.Mul(-1)
	}
	return forth
}

// cornerToEdge returns the shortest step from one of the corners to the edge of a polygon.
func cornerToEdge(corners, polygon []r2.Point) (shortest r2.Point) {
	least := math.Inf(1)
	a := polygon[len(polygon)-1]
	for _, b := range polygon {
		for _, p := range corners {
			if step := Lerp(a, b, ShareNearest(p, a, b)).Sub(p); step.Dot(step) < least {
				shortest, least = step, step.Dot(step)
			}
		}
		a = b
	}
	return shortest
}
