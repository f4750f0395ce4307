package tracker

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/tracking"
)

type driver struct{ gone bool }

func (d *driver) Gone() bool { return d.gone }

// rig is a node on a simulated clock, with what it has published.
type rig struct {
	*Node
	t      *testing.T
	time   float64
	arrays int
	stamp  float64
	tracks []tracking.Track
	lines  []string
}

func newRig(t *testing.T, optional ...string) *rig {
	r, values := &rig{t: t, time: 100}, config.Defaults()
	values.UseSimTime, values.MaxAge, values.TransformTimeout, values.OptionalSources = true, 2, 0, optional
	r.Node = New(values, rosout.New(func(_ rosout.Level, line string) { r.lines = append(r.lines, line) }), Outputs{
		Tracks: func(h tf.Header, all []tracking.Track) {
			r.arrays, r.stamp, r.tracks = r.arrays+1, h.Stamp.Seconds(), all
		},
		Diagnostics: func(clock.Time, ...health.Status) {},
	})
	for _, frame := range []string{"front", "rear"} {
		testkit.Check(t, r.Frames.Add("map", frame, 0, tf.Identity, true))
	}
	return r
}

func (r *rig) header(frame string, ahead float64) tf.Header {
	return tf.Header{Frame: frame, Stamp: clock.Time(clock.Seconds(r.time + ahead))}
}

// A sensor sends one message.
type sensor func()

// laser sees a drum 2 m ahead, and has a range for all else. Its clock is some seconds ahead.
func (r *rig) laser(d *driver, frame string, ahead float64, elsewhere float32) sensor {
	ranges := slices.Repeat([]float32{elsewhere}, 360)
	if elsewhere == noEcho {
		copy(ranges[177:], []float32{2.1, 2.03, 2, 2, 2.03, 2.1})
	}
	return func() {
		r.Scan(d, input.Scan{Header: r.header(frame, ahead), AngleMin: -math.Pi, AngleIncrement: math.Pi / 180, RangeMax: 10, Ranges: ranges})
	}
}

var noEcho, garbage = float32(math.Inf(1)), float32(math.NaN())

// camera sees someone who walks along y = 5 at 1 m/s, and is at x = 0 at the time 100.
func (r *rig) camera(d *driver, ahead float64) sensor {
	return func() {
		box := input.Detection{Centre: tf.Transform{Translation: r3.Vector{X: r.time - 100, Y: 5}}, Covariance: [3][3]float64{{0.001}, {0, 0.001}}}
		r.Detections(d, r.header("map", ahead), []input.Detection{box})
	}
}

// run lets some sensors send at 10 Hz.
func (r *rig) run(seconds float64, sensors ...sensor) {
	for range int(math.Round(10 * seconds)) {
		r.time += 0.1
		r.Clock.SetSimulated(r.header("", 0).Stamp)
		for _, send := range sensors {
			send()
			r.step()
		}
		r.step()
	}
}

func (r *rig) wantAge(least, most float64) {
	r.t.Helper()
	if age := r.time - r.stamp; age < least-1e-6 || age > most+1e-6 {
		r.t.Errorf("the tracks are %.2f s old; want %v to %v. The log is %q", age, least, most, r.lines)
	}
}

// wantStatus checks the whole node's status, and that the log has said the same.
func (r *rig) wantStatus(level rosout.Level, words ...string) {
	r.t.Helper()
	hasWords := func(text string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	}
	s := r.statuses(r.Clock.Read())[0]
	if s.Level != level || !hasWords(s.Message) || len(words) > 0 && !slices.ContainsFunc(r.lines, hasWords) {
		r.t.Errorf("the status is %v and the log %q; want level %d with %q", s, r.lines, level, words)
	}
}

func (r *rig) hasDrum() bool {
	return slices.ContainsFunc(r.tracks, func(t tracking.Track) bool { return math.Hypot(t.Footprint[0].X-2, t.Footprint[0].Y) < 0.3 })
}

func TestAFailedSourceAgesTheTracksUnlessItIsOptional(t *testing.T) {
	for words, failed := range map[string]func(*rig, *driver) sensor{
		"sent nothing":      func(*rig, *driver) sensor { return func() {} },
		"blind":             func(r *rig, d *driver) sensor { return r.laser(d, "front", 0, garbage) },
		"its clock ahead":   func(r *rig, d *driver) sensor { return r.laser(d, "front", 1.5, noEcho) },
		"its clock behind":  func(r *rig, d *driver) sensor { return r.laser(d, "front", -30, noEcho) },
		"stamp has stopped": func(r *rig, d *driver) sensor { return func() { r.laser(d, "front", 100.95-r.time, noEcho)() } },
	} {
		for _, optional := range []string{"detections", "front", "scan"} {
			r, d := newRig(t, optional), new(driver)
			front, others := r.laser(d, "front", 0, noEcho), []sensor{r.laser(new(driver), "rear", 0, noEcho), r.camera(new(driver), 0)}
			r.run(1, append(others, front)...)
			r.wantAge(0, 0)
			r.wantStatus(rosout.Info)
			r.run(0.8, append(others, failed(r, d))...)
			if optional == "detections" {
				r.wantAge(0.8, 0.8)
				r.wantStatus(rosout.Error, `scan in frame "front" has failed`, words)
			} else {
				r.wantAge(0, 0)
				r.wantStatus(rosout.Warning, `"front" has failed`, words, "optional")
			}
			// Carried forward from the stamp, the walker is where the camera sees them now.
			walker := r.tracks[slices.IndexFunc(r.tracks, func(t tracking.Track) bool { return t.Velocity.X != 0 })]
			if x := walker.Footprint[0].X + walker.Velocity.X*(r.time-r.stamp); math.Abs(x-1.8) > 0.05 || !r.hasDrum() {
				t.Errorf("%s: the walker is at x = %.2f, among %.3v", words, x, r.tracks)
			}
			r.run(0.2, append(others, front)...)
			r.wantAge(0, 0)
			r.wantStatus(rosout.Info)
		}
	}
}

func TestASlowSourceIsNotDead(t *testing.T) {
	r := newRig(t)
	front, camera := r.laser(new(driver), "front", 0, noEcho), r.camera(new(driver), -0.4)
	for range 8 {
		r.run(0.1, front, camera)
		r.run(0.9, front)
		r.wantAge(0, 0)
	}
	r.run(1, front)
	r.wantAge(1.9, 2.4)
}

func TestAClockThatIsAheadCostsOnlyItsOwnSource(t *testing.T) {
	for _, cameraFirst := range []bool{true, false} {
		for _, optional := range []string{"map", "other"} {
			r := newRig(t, optional)
			sensors := []sensor{r.laser(new(driver), "front", 0, noEcho), r.camera(new(driver), 1.5)}
			if cameraFirst {
				slices.Reverse(sensors)
			}
			if r.run(0.5, sensors...); !r.hasDrum() {
				t.Errorf("the laser is not used: %q", r.lines)
			}
			if optional == "map" {
				r.wantAge(0, 0)
			} else {
				r.wantAge(2.1, 4)
				r.wantStatus(rosout.Error, "detections", "its clock ahead")
			}
		}
	}
}

func TestOneStampFromTheFutureLosesNothing(t *testing.T) {
	r, d := newRig(t), new(driver)
	r.run(2, r.laser(d, "front", 0, noEcho))
	id := r.tracks[0].ID
	r.run(0.1, r.laser(d, "front", 1e6, noEcho))
	r.run(0.1, r.laser(d, "front", 0, noEcho))
	if r.wantAge(0, 0); r.tracks[0].ID != id {
		t.Errorf("it was %s, and is %s", id, r.tracks[0].ID)
	}
}

func TestADriverThatStartsAgainTakesItsOwnPlace(t *testing.T) {
	for _, killed := range []bool{true, false} {
		r, old := newRig(t), new(driver)
		camera := r.camera(new(driver), 0)
		r.run(2, camera, r.laser(old, "front", 0, noEcho))
		if old.gone = !killed; killed {
			r.run(1, camera)
		}
		restarted := new(driver)
		r.run(1, camera, r.laser(restarted, "front", 0, garbage))
		r.wantStatus(rosout.Error, "front")
		r.run(1, camera, r.laser(restarted, "front", 0, 9)) // it may erase what it saw before
		if r.wantAge(0, 0); r.hasDrum() {
			t.Error("the drum has stayed")
		}
		r.wantStatus(rosout.Info)
	}
}

func TestTwoCamerasInOneFrameAreTwoSources(t *testing.T) {
	r := newRig(t)
	camera := r.camera(new(driver), 0)
	r.run(1, camera, r.camera(new(driver), 0))
	r.run(3, camera)
	r.wantAge(3, 3)
}

func TestALaserThatTFCannotPlaceFailsButAStrayScanDoesNot(t *testing.T) {
	r := newRig(t)
	front, lost := r.laser(new(driver), "front", 0, noEcho), r.laser(new(driver), "nowhere", 0, noEcho)
	r.run(0.1, lost)
	r.run(3, front)
	r.wantAge(0, 0)
	r.run(0.4, front, lost)
	r.wantAge(2.1, 4)
	r.wantStatus(rosout.Error, `"nowhere" has failed`, "no transform")
}

func TestAfterAJumpTheFirstArrayWaitsForEverySource(t *testing.T) {
	r := newRig(t)
	front, camera := r.laser(new(driver), "front", 0, noEcho), r.camera(new(driver), 0)
	r.run(1, front, camera)
	before := r.arrays
	r.time = 50
	if r.run(0.2, camera); r.arrays > before {
		t.Errorf("%.3v is published without the laser", r.tracks)
	}
	if r.run(0.1, front); !r.hasDrum() {
		t.Errorf("the first array is %.3v", r.tracks)
	}
	r.wantAge(0, 0)
}

func TestASlowTrackerSkipsScans(t *testing.T) {
	r := newRig(t)
	front := r.laser(new(driver), "front", 0, noEcho)
	r.run(0.1, front)
	for range 1000 {
		r.time += 0.025
		r.Clock.SetSimulated(r.header("", 0).Stamp)
		front()
	}
	if r.step(); r.arrays != 2 {
		t.Errorf("it has published %d arrays", r.arrays)
	}
	r.wantAge(0, 0)
}
