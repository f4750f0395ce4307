package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
)

// randomPlan has waits, slow motions, corners and reversals. It begins along x.
func randomPlan(rng *rand.Rand, speed float64) Trajectory {
	plan, heading := Standing(rigid.Pose{}), 0.0
	for range 1 + rng.IntN(6) {
		if rng.IntN(4) == 0 {
			plan.Add(plan.End(), plan.Arrival()+2*rng.Float64())
		}
		plan.Drive(speed*[]float64{1, 1, 0.5}[rng.IntN(3)], rigid.Pose{Point: plan.End().Add(plane.Heading(heading).Mul(0.1 + 3*rng.Float64()))})
		heading += []float64{0, 0.3, -1, math.Pi}[rng.IntN(4)]
	}
	return plan
}

func checkLimits(t *testing.T, seed uint64, v Vehicle, driven Trajectory) {
	t.Helper()
	points := rigid.Points(driven.Poses)
	// A tick's mean velocity is half a gain ahead, and corners may take one before a ramp and one after it.
	if excess := testkit.Overexertion(points, driven.Times, v.Velocity, v.Acceleration, v.tick(), math.Inf(1)); excess > 2.5*v.gain() {
		t.Fatalf("seed %d: %+v changes its velocity by %.3g m/s too much on %v", seed, v, excess, driven)
	}
	for i, to := range points[1:] {
		if seconds := driven.Times[i+1] - driven.Times[i]; !(seconds > 0) || plane.Norm(to.Sub(points[i])) > v.Speed*seconds+1e-8 {
			t.Fatalf("seed %d: motion %d of %v is too fast", seed, i, driven)
		}
	}
}

func TestAPlanIsFollowedWithinTheLimits(t *testing.T) {
	followed := 0
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		v := Vehicle{Speed: 0.3 + 1.5*rng.Float64(), Acceleration: []float64{0.05, 0.5, 2.5, 100}[seed%4]}
		v.Velocity.X = v.Speed * []float64{0, rng.Float64(), 1}[seed%3]
		plan := randomPlan(rng, v.Speed)
		driven, ok := v.Follow(plan, math.Inf(1))
		if !ok {
			if v.Velocity.X == 0 {
				t.Fatalf("seed %d: a robot at rest cannot follow %v", seed, plan)
			}
			continue
		}
		followed++
		checkLimits(t, seed, v, driven)
		if driven.End() != plan.End() || math.Abs(rigid.Length(driven.Poses)-rigid.Length(plan.Poses)) > 1e-6 {
			t.Fatalf("seed %d: %v leaves the way of %v", seed, driven, plan)
		}
		if late := driven.Arrival() - plan.Arrival(); v.Acceleration == 100 && math.Abs(late) > 0.2 {
			t.Fatalf("seed %d: a brisk robot is %v s late", seed, late)
		}
	}
	if followed < 1600 {
		t.Errorf("only %d plans were followed", followed)
	}
}

func TestARobotBrakesAndVeersWithinTheLimits(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 2))
		v := Vehicle{Speed: 1, Acceleration: 0.2 + 2*rng.Float64(), Velocity: plane.Heading(7 * rng.Float64()).Mul(rng.Float64())}
		braking := v.Brake(rigid.Pose{})
		checkLimits(t, seed, v, braking)
		if want := v.Velocity.Mul(plane.Norm(v.Velocity) / 2 / v.Acceleration); plane.Norm(braking.End().Sub(want)) > 1e-9 {
			t.Fatalf("seed %d: it stops at %v; want %v", seed, braking.End(), want)
		}
		veer, velocity, ok := v.Veer(rigid.Pose{}, r2.Point{X: 10}, 10)
		checkLimits(t, seed, v, veer)
		if v.Velocity = velocity; !ok || !v.CanBegin(AtSpeed([]rigid.Pose{veer.End(), {Point: r2.Point{X: 10}}}, 1)) {
			t.Fatalf("seed %d: it ends at the velocity %v after %v", seed, velocity, veer)
		}
	}
}

func TestTrackingAPlanLosesLessTimeAtACorner(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 3))
		v := Vehicle{Speed: 1, Acceleration: 1 + 2*rng.Float64(), Velocity: r2.Point{X: 1}}
		corner := r2.Point{X: 1 + rng.Float64()}
		plan := AtSpeed(rigid.Unturned(r2.Point{}, corner, corner.Add(plane.Heading(0.8+0.7*rng.Float64()).Mul(5))), v.Speed)
		tracked, _ := v.Track(plan, 4)
		checkLimits(t, seed, v, tracked)
		followed, _ := v.Follow(plan, 4)
		missed := func(driven Trajectory) float64 {
			return plane.Norm(driven.Until(3.5).End().Sub(plan.Until(3.5).End().Point))
		}
		if missed(tracked) > missed(followed)/2 {
			t.Fatalf("seed %d: it misses its place by %.3g m, and by %.3g m if it keeps to the way", seed, missed(tracked), missed(followed))
		}
	}
}
