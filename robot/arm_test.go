package robot_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func randomArm(t *testing.T, rng *rand.Rand) (arm *robot.Arm, radius float64, from, to []float64) {
	spec := robot.ArmSpec{Base: r2.Point{X: 0.1}, Radius: 0.02 * float64(rng.IntN(2))}
	for range 1 + rng.IntN(6) {
		spec.Links = append(spec.Links, 0.1+0.2*rng.Float64())
		from = append(from, 2.2*(2*rng.Float64()-1))
		to = append(to, from[len(from)-1]+0.9*(2*rng.Float64()-1))
	}
	arm, err := robot.NewArm(spec)
	testkit.Check(t, err)
	return arm, spec.Radius, from, to
}

// finePoses calls visit with the joints of 2,001 poses along a motion.
func finePoses(arm *robot.Arm, from, to []float64, visit func([]r2.Point)) {
	q := make([]float64, len(from))
	for step := 0.0; step <= 2000; step++ {
		for i := range q {
			q[i] = from[i] + (to[i]-from[i])*step/2000
		}
		visit(arm.Joints(q))
	}
}

func TestArmLevelsBoundFineSampling(t *testing.T) {
	rng, touched := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 400 {
		arm, radius, from, to := randomArm(t, rng)
		at := plane.Heading(from[0] + rng.NormFloat64()).Mul(0.3 + 0.5*rng.Float64())
		box := r2.RectFromCenterSize(at, r2.Point{X: 0.05, Y: 0.1}).Vertices()
		rings := shadows.Obstacle{}
		for k := 1.0; k <= 30; k++ {
			rings.Shadows = append(rings.Shadows, shadows.Shadow{Polygon: box[:1], Margin: 0.01 * k, Risk: 1 / k})
		}
		fields, err := shadows.Compile(rings, shadows.Obstacle{Footprint: box[:], Covariance: [4]float64{0.004, 0.001, 0.001, 0.001}})
		testkit.Check(t, err)
		got, sampled := make([]int, 2), make([]int, 2)
		arm.Levels(from, to, fields, got)
		finePoses(arm, from, to, func(joints []r2.Point) {
			for i, f := range fields {
				for k := range from {
					sampled[i] = max(sampled[i], f.Level(joints[k], joints[k+1], radius))
				}
			}
		})
		for i := range got {
			if touched += min(sampled[i], 1); got[i] < sampled[i] || got[i] > sampled[i]+1 {
				t.Fatalf("trial %d: levels %v, but sampling finds %v", trial, got, sampled)
			}
		}
	}
	if touched < 300 {
		t.Errorf("only %d motions touched a shadow", touched)
	}
}

func TestArmDoesNotCrossItself(t *testing.T) {
	rng, refused := rand.New(rand.NewPCG(2, 2)), 0
	for trial := range 600 {
		arm, radius, from, to := randomArm(t, rng)
		gap := math.Inf(1)
		finePoses(arm, from, to, func(j []r2.Point) {
			for a := range from {
				for b := a + 2; b < len(from); b++ {
					gap = min(gap, math.Sqrt(plane.Segments2(j[a], j[a+1], j[b], j[b+1]))-2*radius)
				}
			}
		})
		ok := arm.Connects(from, to)
		if ok && gap <= 0 || !ok && gap > 0.002 {
			t.Fatalf("trial %d: Connects is %v with a least gap of %v", trial, ok, gap)
		} else if !ok {
			refused++
		}
	}
	if refused < 30 {
		t.Errorf("only %d motions crossed", refused)
	}
}
