package tracking_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/tracking"
)

func TestTheMapIsLeftOutUnderAnImperfectPose(t *testing.T) {
	for seed := range uint64(20) {
		h := newHall(t, seed)
		h.Robot.Point, h.Robot.Command.Velocity = r2.Point{X: 3, Y: 4}, r2.Point{X: 0.5, Y: 0.1}
		bias, yawBias := plane.Heading(7*h.Rand.Float64()).Mul(0.15), 0.05*float64(int(seed%3)-1)
		jitter := func([]tracking.Track) {
			h.poseError = bias.Add(r2.Point{X: h.Rand.NormFloat64(), Y: h.Rand.NormFloat64()}.Mul(0.03))
			h.yawError = yawBias + 0.01*h.Rand.NormFloat64()
		}
		jitter(nil)
		h.run(t, 10, func(tracks []tracking.Track) {
			if jitter(nil); len(tracks) > 0 {
				t.Fatalf("seed %d: an empty hall has the tracks %.3v", seed, tracks)
			}
		})
		// A box keeps still though the pose does not, and it lies where it does from the robot.
		box := plane.Square(h.Robot.Add(r2.Point{X: 2.5, Y: -1}), 0.25)
		h.Things = append(h.Things, boxes(box)...)
		h.run(t, 4, jitter)
		track := only(t, h.run(t, period, nil))
		if off := centre(track).Sub(h.poseError).Sub(box.Center()); moves(track) || plane.Norm(off) > 0.1 {
			t.Errorf("seed %d: the box is %.2v off, with the velocity %v", seed, off, track.Velocity)
		}
	}
}

func TestTheRobotsOwnBodyIsLeftOut(t *testing.T) {
	h := newHall(t, 1)
	h.Things = boxes(plane.Square(h.Robot.Add(r2.Point{X: -0.15, Y: 0.08}), 0.03))
	if tracks := h.run(t, 2, nil); len(tracks) > 0 {
		t.Errorf("a strut is tracked: %.3v", tracks)
	}
	h.tracker.RobotRadius = 0
	only(t, h.run(t, 2, nil))
}

func TestTwoLegsAreOnePerson(t *testing.T) {
	for seed := range uint64(40) {
		h := newHall(t, seed)
		w := crossing(h.Rand, h.Robot.Point)
		w.Velocity = w.Velocity.Mul(0.8)
		h.People = []*sim.Person{w}
		first := only(t, h.run(t, 0.8, nil))
		h.run(t, 4, func(tracks []tracking.Track) {
			track := only(t, tracks)
			if track.ID != first.ID || plane.Norm(centre(track).Sub(w.At)) > 0.25 || plane.Norm(track.Velocity.Sub(w.Velocity)) > 0.6 || track.Margin != 0.25 {
				t.Fatalf("seed %d: the track is %.3v, and the person %.3v", seed, track, *w)
			}
		})
	}
}

func TestTwoPeopleSideBySideAreTwo(t *testing.T) {
	h := newHall(t, 1)
	h.People = []*sim.Person{{At: r2.Point{X: 2, Y: 5.6}, Velocity: r2.Point{X: 1}}, {At: r2.Point{X: 2, Y: 6.35}, Velocity: r2.Point{X: 1}, Phase: 2}}
	ids := map[string]bool{}
	h.run(t, 8, func(tracks []tracking.Track) {
		for _, track := range tracks {
			ids[track.ID] = true
		}
	})
	if len(ids) != 2 {
		t.Errorf("the ids are %v", ids)
	}
}

func TestAPersonWhoStopsAndGoesOnKeepsTheId(t *testing.T) {
	for _, standsFirst := range []bool{false, true} {
		h := newHall(t, 1)
		w := &sim.Person{At: r2.Point{X: 4, Y: 3}}
		h.People = []*sim.Person{w}
		if !standsFirst {
			w.Velocity = r2.Point{X: 1}
		}
		first := only(t, h.run(t, 2, nil))
		w.Velocity = r2.Point{}
		standing := only(t, h.run(t, 4, nil))
		w.Velocity = r2.Point{X: 0.8, Y: -0.2}
		last := only(t, h.run(t, 1.5, nil))
		if moves(standing) || !moves(last) || standing.ID != first.ID || last.ID != first.ID || standing.Margin < 0.1 {
			t.Errorf("the tracks are %.3v, %.3v and %.3v", first, standing, last)
		}
	}
}

func TestAnIdLastsThroughAnOcclusion(t *testing.T) {
	for seed := range uint64(20) {
		h := newHall(t, seed)
		h.Things = boxes(plane.Rect([4]float64{6.6, 6.5, 7.4, 7})) // it hides 1.6 m of the way
		w := &sim.Person{At: r2.Point{X: 3, Y: 8}, Velocity: r2.Point{X: 1.2}, Cylinder: seed%2 == 0, Phase: float64(seed)}
		h.People = []*sim.Person{w}
		h.run(t, 1, nil)
		var ids []string
		h.run(t, 5, func(tracks []tracking.Track) {
			person := only(t, slices.DeleteFunc(tracks, func(track tracking.Track) bool { return !moves(track) }))
			ids = slices.Compact(append(ids, person.ID))
		})
		if len(ids) != 1 {
			t.Errorf("seed %d: the ids are %v", seed, ids)
		}
	}
}

func TestAStillBoxHasNoVelocityAndIsRemembered(t *testing.T) {
	for seed := range uint64(20) {
		h := newHall(t, seed)
		h.Laser.View, h.Robot.Point, h.Robot.Command.Velocity = math.Pi, r2.Point{X: 2, Y: 5}, r2.Point{X: 0.8}
		box := r2.RectFromCenterSize(r2.Point{X: 6, Y: 6.2}, r2.Point{X: 0.3 + 0.8*h.Rand.Float64(), Y: 0.3 + 0.8*h.Rand.Float64()})
		h.Things = boxes(box)
		h.run(t, 8, func(tracks []tracking.Track) {
			if slices.ContainsFunc(tracks, moves) {
				t.Fatalf("seed %d: the box moves: %.3v", seed, tracks)
			}
		})
		h.Robot.Command.Velocity = r2.Point{}
		behind := only(t, h.run(t, period, nil))
		if seen := r2.RectFromPoints(behind.Footprint...); !box.ExpandedByMargin(0.07).Contains(seen) || !seen.ExpandedByMargin(0.1).Contains(box) {
			t.Errorf("seed %d: the box %v is seen as %v", seed, box, seen)
		}
		h.Things = nil
		if later := only(t, h.run(t, 30, nil)); later.ID != behind.ID {
			t.Errorf("seed %d: it was %s, and is %s", seed, behind.ID, later.ID)
		}
		h.Robot.Yaw = math.Pi
		if tracks := h.run(t, 0.5, nil); len(tracks) > 0 {
			t.Errorf("seed %d: the laser sees through %.3v", seed, tracks)
		}
	}
}

func TestAPersonWhoBrushesPastABoxLeavesItAlone(t *testing.T) {
	h := newHall(t, 1)
	box := plane.Rect([4]float64{6.5, 7, 7.5, 7.5})
	h.Things = boxes(box)
	before := only(t, h.run(t, 2, nil))
	h.People = []*sim.Person{{At: r2.Point{X: 4, Y: 6.75}, Velocity: r2.Point{X: 1}}}
	tracks := h.run(t, 6, nil)
	if len(tracks) != 2 || tracks[0].ID != before.ID || !box.ExpandedByMargin(0.07).Contains(r2.RectFromPoints(tracks[0].Footprint...)) || !moves(tracks[1]) {
		t.Errorf("the tracks are %.3v", tracks)
	}
}

func TestALateMapExplainsTheWalls(t *testing.T) {
	for _, late := range []float64{period, 2} {
		h := newHall(t, 1)
		h.tracker.SetWalls(nil)
		if tracks := h.run(t, late, nil); len(tracks) < 20 || slices.ContainsFunc(tracks, moves) {
			t.Fatalf("without a map, the walls are %.3v", tracks)
		}
		h.tracker.SetWalls(h.grid)
		if tracks := slices.Concat(h.tracker.Tracks(), h.run(t, 2, nil)); len(tracks) > 0 {
			t.Errorf("with a map after %v s, there are %.3v", late, tracks)
		}
	}
}

func TestAStillDetectionHasNoVelocity(t *testing.T) {
	moving := 0
	for seed := range uint64(20) {
		h := newHall(t, seed)
		off := lastingError(h.Rand, 0.1, 0.6)
		for i := range 300 {
			testkit.Check(t, h.tracker.Detections(period*float64(i), []tracking.Detection{detect(off(), 0.1)}))
			if slices.ContainsFunc(h.tracker.Tracks(), moves) {
				moving++
			}
		}
	}
	if moving > 0 {
		t.Errorf("it moves in %d of 6000 arrays", moving)
	}
}

func TestALaserAndASlowerDetectorSeeOnePerson(t *testing.T) {
	h := newHall(t, 1)
	w := &sim.Person{At: r2.Point{X: 3, Y: 3}, Velocity: r2.Point{X: 1.2}}
	h.People = []*sim.Person{w}
	h.run(t, 1, nil)
	h.run(t, 4, func([]tracking.Track) {
		testkit.Check(t, h.tracker.Detections(h.Time-0.3, []tracking.Detection{detect(w.At.Sub(w.Velocity.Mul(0.3)), 0.05)}))
		if track := only(t, h.tracker.Tracks()); plane.Norm(centre(track).Sub(w.At)) > 0.15 {
			t.Fatalf("the track is %.3v, and the person at %v", track, w.At)
		}
	})
}

func TestBadInputChangesNothing(t *testing.T) {
	h := newHall(t, 1)
	h.People = []*sim.Person{{At: r2.Point{X: 3, Y: 3}, Velocity: r2.Point{X: 1}}}
	before := h.run(t, 1, nil)
	for words, spoil := range map[string]func(*tracking.Scan){
		"ranges is empty":      func(s *tracking.Scan) { s.Ranges = nil },
		"angle_increment is 0": func(s *tracking.Scan) { s.Step = 0 },
		"want radians":         func(s *tracking.Scan) { s.Step = 0.5 },
		"range_max 0":          func(s *tracking.Scan) { s.MaxRange = 0 },
		"angle_min holds NaN":  func(s *tracking.Scan) { s.First = math.NaN() },
		"the time is NaN":      func(s *tracking.Scan) { s.Time = math.NaN() },
		"older than":           func(s *tracking.Scan) { s.Time -= 60 },
	} {
		s := h.next()
		spoil(&s)
		testkit.WantError(t, h.tracker.Scan(s), words)
	}
	testkit.WantError(t, h.tracker.Detections(h.Time, []tracking.Detection{detect(r2.Point{}, 0.1), detect(r2.Point{X: math.NaN()}, 0.1)}), "detection 2", "NaN")
	testkit.WantError(t, h.tracker.Detections(h.Time, []tracking.Detection{detect(r2.Point{}, 0)}), "detection 1", "variances above 0")
	if after := h.tracker.Tracks(); !reflect.DeepEqual(before, after) {
		t.Errorf("the tracks were %v, and are %v", before, after)
	}
}

func TestNoiseGivesFiniteTracks(t *testing.T) {
	h := newHall(t, 1)
	odd := []float32{float32(math.NaN()), float32(math.Inf(1)), float32(math.Inf(-1)), 0, -1, 1e30}
	for range 100 {
		s := h.next()
		for i := range s.Ranges {
			if s.Ranges[i] = 1 + float32(i/2%7) + h.Rand.Float32()/10; h.Rand.IntN(5) == 0 {
				s.Ranges[i] = odd[h.Rand.IntN(len(odd))]
			}
		}
		testkit.Check(t, h.tracker.Scan(s))
		for _, track := range h.tracker.Tracks() {
			if !(plane.Norm(centre(track)) < 100 && plane.Norm(track.Velocity) < 20 && track.Covariance[0] > 0) {
				t.Fatalf("a track is %v", track)
			}
		}
	}
}
