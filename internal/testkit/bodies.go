package testkit

import (
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Footprints of robots.
var (
	// Cart is 1.2 m by 0.56 m, about its middle.
	Cart = plane.FromPairs([][2]float64{{0.6, 0.28}, {-0.6, 0.28}, {-0.6, -0.28}, {0.6, -0.28}})
	// Car has its origin near its back.
	Car = plane.FromPairs([][2]float64{{0.9, 0.2}, {0.7, 0.3}, {-0.15, 0.3}, {-0.15, -0.3}, {0.7, -0.3}, {0.9, -0.2}})
	// Fork is concave, and its origin lies between its tines.
	Fork = plane.FromPairs([][2]float64{{0.5, 0.3}, {-0.6, 0.3}, {-0.6, -0.3}, {0.5, -0.3}, {0.5, -0.2}, {-0.2, -0.2}, {-0.2, 0.2}, {0.5, 0.2}})
	// Ell is concave, lopsided and clockwise.
	Ell = plane.FromPairs([][2]float64{{-0.4, -0.2}, {-0.4, 0.5}, {-0.1, 0.5}, {-0.1, 0.15}, {0.6, 0.15}, {0.6, -0.2}})

	Footprints = [][]r2.Point{Cart, Car, Fork, Ell}
)

// Star returns a random polygon that does not cross itself, and is seldom convex.
func Star(rng *rand.Rand) []r2.Point {
	corners, centre := make([]r2.Point, 4+rng.IntN(9)), r2.Point{X: 0.3 * rng.NormFloat64(), Y: 0.1 * rng.NormFloat64()}
	for i := range corners {
		bearing := 2 * math.Pi * (float64(i) + 0.8*rng.Float64()) / float64(len(corners))
		corners[i] = centre.Add(plane.Heading(bearing).Mul(0.15 + 0.6*rng.Float64()))
	}
	return corners
}

// Placed returns a footprint at x, y and yaw.
func Placed(footprint []r2.Point, q []float64) []r2.Point {
	sin, cos := math.Sincos(q[2])
	placed := make([]r2.Point, len(footprint))
	for i, p := range footprint {
		placed[i] = r2.Point{X: q[0] + cos*p.X - sin*p.Y, Y: q[1] + sin*p.X + cos*p.Y}
	}
	return placed
}

// Between returns poses on the straight way between waypoints of x, y and yaw. No point within a metre of the origin moves
// more than a step from one to the next. A fourth value, such as a time, is interpolated too.
func Between(waypoints [][]float64, step float64) [][]float64 {
	poses := waypoints[:1:1]
	for i, b := range waypoints[1:] {
		a := waypoints[i]
		travel := 0.0
		for d := range a {
			travel += math.Abs(b[d] - a[d])
		}
		steps := math.Ceil(travel / step)
		for k := 1.0; k <= steps; k++ {
			q := make([]float64, len(a))
			for d := range q {
				q[d] = a[d] + (b[d]-a[d])*k/steps
			}
			poses = append(poses, q)
		}
	}
	return poses
}

// Gap returns the distance from a polygon to the nearest cell of 65 or more, up to a limit. It tries each cell. The floor must not be turned.
func (f Floor) Gap(polygon []r2.Point, limit float64) float64 {
	box := r2.RectFromPoints(polygon...).ExpandedByMargin(limit + f.Resolution)
	index := func(at, origin float64, cells int) int { return min(max(int((at-origin)/f.Resolution), 0), cells-1) }
	least2 := limit * limit
	for y := index(box.Y.Lo, f.Origin.Y, f.Height); y <= index(box.Y.Hi, f.Origin.Y, f.Height); y++ {
		for x := index(box.X.Lo, f.Origin.X, f.Width); x <= index(box.X.Hi, f.Origin.X, f.Width); x++ {
			if f.Cells[y*f.Width+x] >= 65 {
				centre := r2.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Mul(f.Resolution).Add(f.Origin)
				square := plane.Square(centre, f.Resolution/2).Vertices()
				least2 = min(least2, plane.Polygons2(polygon, square[:]))
			}
		}
	}
	return math.Sqrt(least2)
}
