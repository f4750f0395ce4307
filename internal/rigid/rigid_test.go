package rigid_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestABadFootprintIsRefusedWithItsCause(t *testing.T) {
	for _, c := range []struct {
		corners [][2]float64
		want    string
	}{
		{nil, "has 0 different corners"},
		{[][2]float64{{0, 0}, {1, 0}, {1, 0}, {0, 0}}, "has 2 different corners"},
		{[][2]float64{{0, 0}, {1, 1}, {3, 3}}, "no area"},
		{[][2]float64{{1, 1}, {-1, -1}, {-1, 1}, {1, -1}}, "crosses itself: the side from [1, 1] to [-1, -1] meets that from [-1, 1] to [1, -1]"},
		{[][2]float64{{0, 0}, {2, 0}, {2, 2}, {1, 0}, {0, 2}}, "crosses itself"}, // a corner on a side
		{[][2]float64{{0, 0}, {2, 0}, {1, 0}, {1, 1}}, "crosses itself"},         // a side that folds back
		{[][2]float64{{0, 0}, {1, 0}, {0, math.NaN()}}, "finite"},
		{[][2]float64{{0, 0}, {600, 0}, {0, 280}}, "within 100 m"},
		{make([][2]float64, 257), "the limit is 256"},
	} {
		_, err := rigid.NewShape(plane.FromPairs(c.corners))
		testkit.WantError(t, err, c.want)
	}
}

func TestTheConvexPartsFillTheShapeAndTheCoreLiesWithin(t *testing.T) {
	rng, footprints := rand.New(rand.NewPCG(1, 1)), slices.Clone(testkit.Footprints)
	for range 300 {
		footprints = append(footprints, testkit.Star(rng))
	}
	closedWithStraightCorners := [][2]float64{{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 1}, {0, 0}}
	for _, footprint := range append(footprints, plane.FromPairs(closedWithStraightCorners)) {
		s, err := rigid.NewShape(footprint)
		testkit.Check(t, err)
		total := 0.0
		for _, part := range s.Parts {
			total += plane.SignedArea(plane.ConvexHull(slices.Clone(part)))
		}
		centre, radius := s.Core()
		toEdge := plane.Norm(plane.Across([]r2.Point{centre}, footprint))
		if math.Abs(total-math.Abs(plane.SignedArea(footprint))) > 1e-9 || !plane.Inside(centre, footprint) || radius <= 0 || radius > toEdge+1e-12 {
			t.Fatalf("%v has the parts %v, and a core of %v at %v", footprint, s.Parts, radius, centre)
		}
	}
	cart, _ := rigid.NewShape(testkit.Cart)
	if centre, radius := cart.Core(); centre != (r2.Point{}) || math.Abs(radius-0.28) > 1e-12 {
		t.Errorf("the cart has a core of %v at %v", radius, centre)
	}
}

func TestStepsStayOnTheArcAndCornersUndoThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for i := range 300 {
		path := []rigid.Pose{{Yaw: 7 * rng.Float64()}}
		for k, radius := range []float64{math.Exp(2 * rng.NormFloat64()), float64(i % 2), -0.7} {
			turn := 3 * (rng.Float64() - 0.5)
			path = append(path, path[k].Drive(radius*turn, turn))
		}
		dense := path[:1:1]
		for arc := range rigid.Arcs(path) {
			steps := float64(arc.Steps())
			for k := range arc.Steps() {
				part := arc.Part(float64(k)/steps, float64(k+1)/steps)
				if off := plane.Norm(part.At(0.5).Sub(plane.Lerp(part.From.Point, part.To.Point, 0.5))); off > rigid.ChordError {
					t.Fatalf("a step of %+v is %v off", arc, off)
				}
				dense = append(dense, part.To)
			}
		}
		same := func(a, b rigid.Pose) bool { return rigid.Between(a, b).Travel(1) < 1e-9 }
		if corners := rigid.Corners(dense); !slices.EqualFunc(corners, path, same) {
			t.Fatalf("%v came back as %v", path, corners)
		}
	}
}
