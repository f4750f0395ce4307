package steer

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

func randomPose(rng *rand.Rand, size float64) rigid.Pose {
	return rigid.Pose{Point: r2.Point{X: size * rng.NormFloat64(), Y: size * rng.NormFloat64()}, Yaw: 14 * (rng.Float64() - 0.5)}
}

// checkCurve wants each arc to be one that the robot can drive, and the effort to be theirs.
func checkCurve(t *testing.T, s Steering, a, b rigid.Pose, tolerance float64) {
	t.Helper()
	c := s.Between(a, b)
	way := c.AppendPoses([]rigid.Pose{a}, a, b)
	effort, gear := 0.0, 0
	for arc := range rigid.Arcs(way) {
		ahead, aside := arc.Slip()
		tooTight := math.Abs(arc.Turn)*s.Radius > arc.Length+tolerance
		if math.Abs(aside) > tolerance || tooTight || s.ForwardOnly && ahead < -tolerance || math.Abs(arc.Turn) > rigid.MaxTurn+tolerance {
			t.Fatalf("%+v cannot drive %+v, on the way from %v to %v", s, arc, a, b)
		}
		m := Move{ahead, arc.Turn}
		effort += s.Effort(gear, m)
		gear = m.Gear(gear)
	}
	if way[len(way)-1] != b || math.Abs(effort-c.Effort) > 10*tolerance {
		t.Fatalf("%+v from %v to %v: %v has the effort %v; want %v", s, a, b, way, effort, c.Effort)
	}
}

func TestEveryCurveCanBeDrivenAndEndsAtItsGoal(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 20000 {
		s := Steering{Radius: []float64{0, 0.05, 1, 30}[i%4], ForwardOnly: i%3 == 0, Reversing: 1, Turning: 0.1, Cusp: 0.3}
		a, b := randomPose(rng, 2), randomPose(rng, 2)
		if i%5 == 0 { // round figures make circles touch
			a, b = rigid.Pose{}, rigid.Pose{Point: r2.Point{X: math.Round(b.X), Y: math.Round(b.Y)}, Yaw: math.Round(b.Yaw) * math.Pi / 2}
		}
		checkCurve(t, s, a, b, 1e-6)
		utm := r2.Point{X: 5e5, Y: 5e6}
		checkCurve(t, s, rigid.Pose{Point: a.Add(utm), Yaw: a.Yaw}, rigid.Pose{Point: b.Add(utm), Yaw: b.Yaw}, 1e-5)
	}
}

// A missing word would show as a random way that is shorter than the curve between its ends.
func TestNoWayIsShorterThanTheCurve(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for _, forwardOnly := range []bool{false, true} {
		s, matched := Steering{Radius: 1, ForwardOnly: forwardOnly}, 0
		for range 100_000 {
			at, length, arc := rigid.Pose{}, 0.0, 1.5*rng.Float64()
			for range 2 + rng.IntN(4) {
				step := []float64{arc, arc, math.Pi / 2, 2 * rng.Float64(), 5 * rng.Float64()}[rng.IntN(5)]
				length += step
				if !forwardOnly && rng.IntN(2) == 0 {
					step = -step
				}
				at = at.Drive(step, step*float64(rng.IntN(3)-1))
			}
			curve := Curve{Effort: math.Inf(1)}
			s.offerWords(&curve, rigid.Pose{}, at)
			switch effort := curve.Effort; {
			case effort > length+1e-6:
				t.Fatalf("the curve to %v is %v long, and another way %v", at, effort, length)
			case effort > length-1e-6:
				matched++
			}
		}
		if matched < 5000 {
			t.Errorf("only %d of the ways were shortest ones", matched)
		}
	}
}

func TestKnownCurves(t *testing.T) {
	behind := func(metres float64) rigid.Pose { return rigid.Pose{Point: r2.Point{X: -metres, Y: 1e-3}} }
	for _, c := range []struct {
		Steering
		goal   rigid.Pose
		effort float64
		gear   int
	}{
		{Steering{Radius: 2}, rigid.Pose{Yaw: math.Pi}, 2 * math.Pi, 1},                        // a turn in three points
		{Steering{Radius: 1, ForwardOnly: true}, rigid.Pose{Yaw: math.Pi}, 7 * math.Pi / 3, 1}, // a bulb
		{Steering{Radius: 1, ForwardOnly: true}, behind(1), 1 + 2*math.Pi, 1},
		{Steering{Radius: 1, Reversing: 1}, behind(1), 2, -1},
		{Steering{Radius: 1, Reversing: 1, Cusp: 9}, behind(10), 10 + 2*math.Pi, 1},
		{Steering{Reversing: 1, Turning: 0.1}, behind(0.3), 0.6, -1},
		{Steering{Reversing: 1, Turning: 0.1}, behind(3), 3 + 0.2*math.Pi, 1},
	} {
		curve := c.Between(rigid.Pose{}, c.goal)
		if first, _ := curve.Gears(); math.Abs(curve.Effort-c.effort) > 0.01 || first != c.gear && c.goal.X != 0 {
			t.Errorf("%+v: the curve is %+v", c, curve)
		}
	}
}
