package rigid_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
)

// randomSweep returns a long drive, perhaps as a walker sees it, and some points of its ground.
func randomSweep(rng *rand.Rand, shape *rigid.Shape, drifts bool) (s rigid.Sweep, ground []r2.Point) {
	s = rigid.Sweep{Shape: shape, Path: []rigid.Pose{{Yaw: 7 * rng.Float64()}}}
	drift := []r2.Point{{}}
	for i := range 1 + rng.IntN(20) {
		length, turn := float64(rng.IntN(3))*rng.NormFloat64(), float64(rng.IntN(2))*2*(rng.Float64()-0.5)
		s.Path, drift = append(s.Path, s.Path[i].Drive(length, turn)), append(drift, drift[i])
		if drifts {
			drift[i+1] = drift[i].Add(plane.Heading(1).Mul(rng.Float64()))
			s.Drift = drift
		}
		for share := 0.0; share <= 1; share += 0.125 {
			for _, corner := range shape.Outline {
				at := rigid.Between(s.Path[i], s.Path[i+1]).At(share).Place(corner)
				ground = append(ground, at.Sub(plane.Lerp(drift[i], drift[i+1], share)))
			}
		}
	}
	return s, ground
}

func TestPatchesHoldAllTheGroundHoweverFarTheyAreRefined(t *testing.T) {
	cart, err := rigid.NewShape(testkit.Cart)
	testkit.Check(t, err)
	rng := rand.New(rand.NewPCG(3, 1))
	for trial := range 600 {
		s, ground := randomSweep(rng, []*rigid.Shape{cart, rigid.Dot}[trial%2], trial%3 == 0)
		held, refinements := make([]bool, len(ground)), rng.IntN(12)
		s.Cover(func(p rigid.Patch) (refine bool) {
			if refinements--; refinements >= 0 && p.Joins {
				return true
			}
			for i, at := range ground {
				held[i] = held[i] || math.Sqrt(plane.ToPolygon2(at, at, p.Polygon)) <= p.Pad+1e-9
			}
			return false
		})
		place, least := r2.Point{X: 4 * rng.NormFloat64(), Y: 4 * rng.NormFloat64()}, math.Inf(1)
		for i, at := range ground {
			if least = min(least, plane.Norm(at.Sub(place))); !held[i] || !s.Box().ExpandedByMargin(1e-9).ContainsPoint(at) {
				t.Fatalf("trial %d: %v is in no patch, or outside the box", trial, at)
			}
		}
		gap := func(p rigid.Patch, _ float64) float64 {
			return math.Sqrt(plane.ToPolygon2(place, place, p.Polygon)) - p.Pad
		}
		if got := s.Least(rigid.Measure{Of: gap, Precision: 0.01, Slack: 0.01}, math.Inf(1)); got > least+1e-9 || got < least-0.7 {
			t.Fatalf("trial %d: the least distance is %v, and that of the samples %v", trial, got, least)
		}
	}
}
