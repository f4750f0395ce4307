package tf

import (
	"math"
	"testing"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

func at(x, y, yaw float64) Transform {
	return Transform{r3.Vector{X: x, Y: y}, quat.Number{Real: math.Cos(yaw / 2), Kmag: math.Sin(yaw / 2)}}
}

func TestLookup(t *testing.T) {
	var b Buffer
	for _, s := range []struct {
		parent, child string
		at            clock.Time
		Transform
	}{
		{"map", "odom", 30, at(4, 0, -3)}, {"/map", "odom", 10, at(0, 0, 3)}, {"odom", "base", 10, at(1, 0, 0)}, {"odom", "base", 20, at(1, 0, 0)},
		{"map", "dock", 0, at(0, 5, math.Pi/2)}, {"a", "b", 0, Identity}, {"b", "a", 0, Identity},
	} {
		testkit.Check(t, b.Add(s.parent, s.child, s.at, s.Transform, s.at == 0))
	}
	for _, c := range []struct {
		target, source string
		at             clock.Time
		want           Transform
	}{
		{"map", "odom", 15, at(1, 0, 3+(2*math.Pi-6)/4)}, // the short way round
		{"map", "base", 0, at(1, 0, math.Pi)},            // the latest time that both links have
		{"dock", "base", 20, at(-5, -1, math.Pi/2)},
		{"map", "/map", 99, Identity},
		{"base", "odom", 12, at(-1, 0, 0)},
	} {
		got, err := b.Lookup(c.target, c.source, c.at)
		if p := (r3.Vector{X: 1, Y: 2}); err != nil || !(got.Apply(p).Distance(c.want.Apply(p)) < 1e-12) {
			t.Errorf("%+v: got %v, %v", c, got, err)
		}
	}
	failure := func(source string, at clock.Time) error {
		_, err := b.Lookup("map", source, at)
		return err
	}
	testkit.WantError(t, failure("base", 21), `"base"`, "not at")
	testkit.WantError(t, failure("a", 0), "no transform")
	b.ForgetMotion()
	testkit.WantError(t, failure("odom", 0), "no transform")
	testkit.Check(t, failure("dock", 5))
	testkit.WantError(t, b.Add("map", "x", 0, at(math.NaN(), 0, 0), false), "position")
}

func TestHistoryIsBounded(t *testing.T) {
	var b Buffer
	for second := range clock.Time(1000) {
		testkit.Check(t, b.Add("map", "base", second*1e9, Identity, false))
	}
	if n := len(b.frames["base"].samples); n > 32 {
		t.Errorf("%d samples are kept", n)
	}
}

func TestABadSampleLeavesTheHistory(t *testing.T) {
	b := Buffer{Clock: clock.New(true, func(clock.Jump) {})}
	b.Clock.SetSimulated(100e9)
	wantX := func(x float64) {
		t.Helper()
		if got, err := b.Lookup("map", "base", 0); err != nil || got.Translation.X != x {
			t.Errorf("the pose is %v, %v; want x = %v", got, err, x)
		}
	}
	testkit.Check(t, b.Add("map", "base", 100e9, at(1, 0, 0), false))
	testkit.WantError(t, b.Add("map", "base", 5e9, at(2, 0, 0), false), "older")
	testkit.WantError(t, b.Add("map", "base", 101e9, Transform{}, false), "length 0")
	testkit.WantError(t, b.Add("map", "base", 101e9, Transform{Rotation: quat.Number{Real: 1, Kmag: 1}}, false), "length 1.41")
	wantX(1)

	testkit.Check(t, b.Add("map", "base", 1e18, at(3, 0, 0), false))
	testkit.Check(t, b.Add("map", "base", 101e9, at(4, 0, 0), false))
	wantX(4)
}
