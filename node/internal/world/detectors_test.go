package world

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

func box(id string, x float64) input.Detection {
	return input.Detection{ID: id, Centre: tf.Transform{Translation: r3.Vector{X: x, Y: 1}}, Size: r3.Vector{X: 1, Y: 1, Z: 1}}
}

// simulated returns a world at 100 s of simulated time, with two cameras at the origin.
func simulated(t *testing.T) *World {
	values := config.Defaults()
	values.UseSimTime, values.TransformTimeout = true, 0
	w := start(t, values)
	setTime(w, 100)
	for _, frame := range []string{"front", "rear"} {
		testkit.Check(t, w.Frames.Add("map", frame, 0, tf.Identity, true))
	}
	return w
}

func setTime(w *World, seconds float64) { w.Clock.SetSimulated(clock.Time(clock.Seconds(seconds))) }

func see(w *World, from camera, frame string, boxes ...input.Detection) {
	w.Detections(from, tf.Header{Frame: frame}, boxes)
}

func wantIDs(t *testing.T, w *World, want ...string) {
	t.Helper()
	var got []string
	for _, o := range w.Sync().Obstacles {
		got = append(got, o.ID())
	}
	if !slices.Equal(got, want) {
		t.Errorf("the obstacles are %q, want %q", got, want)
	}
}

func TestABadDetectionDoesNotCostTheGoodOnes(t *testing.T) {
	pixels, nowhere, negative := box("bad", 320), box("bad", 2), box("bad", 2)
	pixels.Size.X, nowhere.Frame, negative.Covariance[1][1] = 80, "nowhere", -3
	for _, c := range []struct {
		bad   input.Detection
		cause string
		ids   []string
	}{
		{box("bad", math.NaN()), "no depth", []string{"good"}},
		{input.Detection{ID: "bad"}, "no depth", []string{"good"}},
		{pixels, "pixels", []string{"good"}},
		{nowhere, `"nowhere"`, []string{"good"}},
		{negative, "fallback_sigma", []string{"bad", "good"}},
	} {
		w := simulated(t)
		see(w, "a", "front", c.bad, box("good", 5))
		wantIDs(t, w, c.ids...)
		if d := w.Sync().Dropped; d.Count != 2-len(c.ids) || !strings.Contains(d.Last, c.cause) || !strings.Contains(d.Last, `"bad"`) {
			t.Errorf("%s is reported as %+v", c.cause, d)
		}
	}

	w := simulated(t)
	see(w, "a", "front", box("good", 5))
	see(w, "a", "front", pixels) // it does not show that there is nothing
	wantIDs(t, w, "good")
	testkit.WantError(t, w.Sync().Problem(), "pixels")
}

func TestABoxThatLosesItsDepthStaysForAWhile(t *testing.T) {
	w := simulated(t)
	see(w, "a", "front", box("person", 1), box("", 2))
	for _, now := range []float64{102, 104.9} {
		setTime(w, now)
		see(w, "a", "front", box("person", math.NaN()), box("", math.NaN()))
		wantIDs(t, w, "person")
	}
	setTime(w, 105.1)
	see(w, "a", "front", box("person", math.NaN()))
	wantIDs(t, w)
}

func TestEachSourceKeepsItsOwnUntilItHasGone(t *testing.T) {
	w := simulated(t)
	see(w, "a", "front", box("crate", 1))
	see(w, "a", "rear")
	see(w, "gone soon", "front", box("crate", 2))
	wantIDs(t, w, "crate", "detection/crate")
	see(w, "restarted", "front")
	wantIDs(t, w, "crate")

	setTime(w, 200)
	wantIDs(t, w, "crate") // nothing has spoken since
	see(w, "a", "rear", box("post", 3))
	wantIDs(t, w, "post")
	if d := w.Sync().Dropped; d.Count != 2 || !strings.Contains(d.Last, "has gone") {
		t.Errorf("it is reported as %+v", d)
	}
}

func TestTooManySourcesAreRefusedUntilSomeHaveGone(t *testing.T) {
	w := simulated(t)
	for i := range limits.Detectors {
		see(w, camera(rune('a'+i)), "front")
	}
	see(w, "late", "front", box("crate", 1))
	if s := w.Sync(); s.Refused != 1 || len(s.Obstacles) != 0 {
		t.Errorf("%d refused, and %d obstacles", s.Refused, len(s.Obstacles))
	}
	setTime(w, 200)
	see(w, "late", "front", box("crate", 1))
	wantIDs(t, w, "crate")
}

func TestABoxIsTurnedByItsHypothesis(t *testing.T) {
	at, quarter := r3.Vector{X: 6, Y: 4}, quat.Number{Real: math.Sqrt2 / 2, Kmag: math.Sqrt2 / 2}
	for _, c := range []struct {
		centre, hypothesis tf.Transform
		alongX, alongY     bool
	}{
		{tf.Identity, tf.Transform{Translation: at, Rotation: quarter}, false, true},
		{tf.Transform{Translation: at, Rotation: quarter}, tf.Identity, false, true},
		{tf.Transform{Rotation: quarter}, tf.Transform{Translation: at, Rotation: quarter}, false, true},
		{tf.Transform{Translation: at}, tf.Transform{Rotation: quat.NaN()}, true, false},
		{tf.Transform{Translation: at}, tf.Transform{Translation: at, Rotation: quarter}, true, true}, // either may be meant
	} {
		w := simulated(t)
		see(w, "a", "map", input.Detection{Centre: c.centre, Hypothesis: c.hypothesis, Size: r3.Vector{X: 6, Y: 0.2, Z: 1}})
		beam := w.Sync().Obstacles[0]
		covers := func(x, y float64) bool {
			return beam.Level(r2.Point{X: x, Y: y}, r2.Point{X: x, Y: y}, 0) == len(beam.Risks())
		}
		if covers(8.9, 4) != c.alongX || covers(6, 1.1) != c.alongY || !covers(6, 4) || covers(7, 5) {
			t.Errorf("%+v gives %v", c, beam.Obstacle().Footprint)
		}
	}
}
