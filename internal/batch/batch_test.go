package batch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// randomPoints lie on a coarse lattice half of the time, so that many coincide or line up.
func randomPoints(rng *rand.Rand, n int) []r2.Point {
	points, coarse := make([]r2.Point, n), rng.IntN(2) == 0
	for i := range points {
		if points[i] = (r2.Point{X: 4 * rng.Float64(), Y: 4 * rng.Float64()}); coarse {
			points[i] = r2.Point{X: math.Floor(points[i].X), Y: math.Floor(points[i].Y)}
		}
	}
	return points
}

func segmentsThrough(points []r2.Point) *Segments {
	s := new(Segments)
	for i, to := range points[1:] {
		s.Add(points[i], to)
	}
	return s
}

func TestTheKernelsAgreeWithTheirTwinsAndWithPlaneGeometry(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		points, polygon := randomPoints(rng, 1+rng.IntN(20)), randomPoints(rng, 1+rng.IntN(6))
		limits := []float64{4, 1, rng.Float64(), 0}[:1+rng.IntN(4)]
		s := segmentsThrough(points)
		s.Measure(polygon)
		s.Rank(limits)

		distances, counts := make([]values, len(s.groups)), make([]ranks, len(s.groups))
		toSidesPortable(s.groups, s.sides, distances)
		withinPortable(distances, limits, counts)
		if !slices.Equal(s.distances, distances) || !slices.Equal(s.counts, counts) {
			t.Fatalf("%v to %v: got %v and %v, and the portable twins %v and %v", points, polygon, s.distances, s.counts, distances, counts)
		}
		for i, to := range points[1:] {
			want := math.Inf(1)
			for c, d := range plane.Sides(polygon) {
				want = min(want, plane.Segments2(points[i], to, c, d))
			}
			within := slices.DeleteFunc(slices.Clone(limits), func(limit float64) bool { return s.Distance2(i) > limit })
			if math.Abs(s.Distance2(i)-want) > 1e-12 || s.Within(i) != len(within) {
				t.Fatalf("%v, %v to %v: got %v and %d, want %v and %d", points[i], to, polygon, s.Distance2(i), s.Within(i), want, len(within))
			}
		}
	}
}

func TestAPolygonAgreesWithPlaneGeometry(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	for range 5000 {
		corners, other := randomPoints(rng, 1+rng.IntN(12)), randomPoints(rng, 1+rng.IntN(10))
		shift := r2.Point{X: float64(rng.IntN(5))}
		for i := range other {
			other[i] = other[i].Mul(0.5).Add(shift)
		}
		p := NewPolygon(corners)
		if got, want := p.Distance2(other...), plane.Polygons2(other, corners); math.Abs(got-want) > 1e-12 {
			t.Fatalf("%v to %v: got %v, want %v", other, corners, got, want)
		}
	}
}

// BenchmarkKernels measures segments against a box, and ranks them among 30 levels.
func BenchmarkKernels(b *testing.B) {
	points, box := randomPoints(rand.New(rand.NewPCG(1, 2)), 2001), plane.Square(r2.Point{X: 5, Y: 2}, 0.25).Vertices()
	s, limits := segmentsThrough(points), make([]float64, 30)
	s.Measure(box[:])
	s.Rank(limits)
	for name, run := range map[string]func(){
		"distance/chosen":   func() { toSides(s.groups, s.sides, s.distances) },
		"distance/portable": func() { toSidesPortable(s.groups, s.sides, s.distances) },
		"distance/one_by_one": func() {
			for i, to := range points[1:] {
				plane.ToPolygon2(points[i], to, box[:])
			}
		},
		"distance/sides_at_once": func() {
			p := NewPolygon(box[:])
			for i := range points[1:] {
				p.Distance2(points[i : i+2]...)
			}
		},
		"level/chosen":   func() { within(s.distances, limits, s.counts) },
		"level/portable": func() { withinPortable(s.distances, limits, s.counts) },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				run()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*s.count), "ns/segment")
		})
	}
}
