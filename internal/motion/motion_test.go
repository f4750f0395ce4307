package motion

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

func anyVehicle(rng *rand.Rand) Vehicle {
	v := Vehicle{Speed: 0.3 + rng.Float64(), Acceleration: 0.3 + 2*rng.Float64(), Smooth: true}
	v.Wheeled, v.TurnRate, v.TurnAcceleration = rng.IntN(3) > 0, 0.5+rng.Float64(), 1+2*rng.Float64()
	return v
}

// check fails unless the mean velocities of a trajectory's motions keep to a vehicle's limits, from rest on.
func check(t *testing.T, v Vehicle, driven Trajectory) {
	t.Helper()
	const spare = 1e-6
	var before r2.Point
	last := 0.0
	for i, to := range driven.Poses[1:] {
		arc, seconds := rigid.Between(driven.Poses[i], to), driven.Times[i+1]-driven.Times[i]
		velocity := to.Sub(arc.From.Point).Mul(1 / seconds)
		_, aside := arc.Slip()
		switch {
		case plane.Norm(velocity) > v.Speed+spare, plane.Norm(velocity.Sub(before)) > 1.02*v.Acceleration*(seconds+last)/2+spare:
			t.Fatalf("%+v goes from the velocity %v to %v in %v s", v, before, velocity, (seconds+last)/2)
		case v.Wheeled && (math.Abs(aside) > spare || math.Abs(arc.Turn) > v.TurnRate*seconds+spare || math.Abs(arc.Turn)*v.Radius > arc.Length+spare):
			t.Fatalf("%+v cannot drive %+v in %v s", v, arc, seconds)
		}
		before, last = velocity, seconds
	}
}

func TestAWayIsDrivenWithinTheLimitsToRestAtItsEnd(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		v, at := anyVehicle(rng), rigid.Pose{}
		var arcs []rigid.Arc
		for range 5 {
			arcs = append(arcs, Straight(at, at.Drive(0.05+2*rng.Float64(), 2*rng.NormFloat64()).Point)...)
			at = arcs[len(arcs)-1].To
		}
		arcs = Rounded(arcs, func(rigid.Arc) bool { return rng.IntN(2) == 0 })
		var way *Way
		for i := range arcs {
			way = v.Before(arcs[len(arcs)-1-i], 0, way)
		}
		p, ok := v.Begin(State{Pose: way.From}, way)
		driven := Standing(way.From)
		for range 6 {
			p.Drive(float64(rng.IntN(3))/2, 1, &driven)
		}
		p.Drive(1, math.Inf(1), &driven)
		if !ok || driven.End().Point != at.Point {
			t.Fatalf("seed %d: it ends at %v; want %v", seed, driven.End(), at)
		}
		driven.Add(driven.End(), driven.Arrival()+1e-3)
		check(t, v, driven)
	}
}

func TestAStraightWayTakesTheTextbooksTime(t *testing.T) {
	v := Vehicle{Speed: 1, Acceleration: 0.5, Smooth: true}
	for length, want := range map[float64]float64{10: 12, 0.5: 2} {
		p, _ := v.Begin(State{}, v.Before(Straight(rigid.Pose{}, r2.Point{X: length})[1], 0, nil))
		if got := p.Drive(1, math.Inf(1), nil); math.Abs(got-want) > 1e-9 {
			t.Errorf("%v m take %v s; want %v", length, got, want)
		}
	}
}

func TestSteeringKeepsToTheLimitsAndComesRound(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		v, s, driven := anyVehicle(rng), State{}, Standing(rigid.Pose{})
		if v.Wheeled && seed%2 == 0 {
			v.Radius = 0.5
		}
		var yaw float64
		for _, ticks := range []int{3, 6, 2, 150} {
			yaw = 6 * rng.Float64()
			speed := v.Speed * []float64{1, 1, 0.5}[rng.IntN(3)]
			for range ticks {
				s = v.Steer(s, yaw, speed, Tick)
				driven.Add(s.Pose, driven.Arrival()+Tick)
			}
		}
		if !v.Wheeled {
			driven.Poses = rigid.Unturned(rigid.Points(driven.Poses)...)
		}
		if check(t, v, driven); math.Abs(rigid.Wrap(s.Yaw-yaw)) > 0.01 {
			t.Fatalf("seed %d: its yaw is %v; want %v", seed, s.Yaw, yaw)
		}
	}
}

func TestALinkLeadsExactlyToItsPoseWithoutSliding(t *testing.T) {
	v, linked := Vehicle{Speed: 1, Acceleration: 1, Wheeled: true, TurnRate: 1}, 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 3))
		gear := float64(1 - 2*int(seed%2))
		to := rigid.Pose{Point: r2.Point{X: gear * (1 + rng.Float64()), Y: 0.5 * rng.NormFloat64()}, Yaw: 0.5 * rng.NormFloat64()}
		at := rigid.Pose{}
		arcs := v.Link(State{Speed: gear}, to, gear, false)
		for _, arc := range arcs {
			if ahead, aside := arc.Slip(); arc.From != at || math.Abs(aside) > 1e-9 || ahead*gear <= 0 {
				t.Fatalf("seed %d: an arc is %+v", seed, arc)
			}
			at = arc.To
		}
		if arcs != nil && at == to {
			linked++
		}
	}
	if linked < 150 {
		t.Errorf("only %d poses are reached", linked)
	}
}
