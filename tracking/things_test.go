package tracking_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/tracking"
)

// nearSide returns the point of a slab that is nearest to the robot.
func (h *hall) nearSide(s *slab) r2.Point {
	heading := plane.Heading(s.yaw)
	return s.at.Add(plane.Turn(r2.RectFromCenterSize(r2.Point{}, s.size).ClampPoint(plane.Unturn(h.robot.Sub(s.at), heading)), heading))
}

// passing puts a vehicle of some length into the hall, which passes the robot after three seconds.
func (h *hall) passing(length float64) *slab {
	s := &slab{size: r2.Point{X: length, Y: 0.8 + 0.4*h.rng.Float64()}, yaw: 0.4*(h.rng.Float64()-0.5) + math.Pi*float64(h.rng.IntN(2))}
	s.velocity = plane.Heading(s.yaw).Mul(0.3 + h.rng.Float64())
	s.at = h.robot.Add(plane.Heading(s.yaw).Ortho().Mul(1.7 + 1.3*h.rng.Float64())).Sub(s.velocity.Mul(3))
	h.slabs = []*slab{s}
	return s
}

func TestALongVehicleMovesAsOne(t *testing.T) {
	for name, setUp := range map[string]func(*hall, *slab){
		"plain":               func(*hall, *slab) {},
		"a coarse scan":       func(h *hall, _ *slab) { h.beams = 360 },
		"a robot that drives": func(h *hall, _ *slab) { h.robotVelocity.X = 0.4 },
		"turning":             func(_ *hall, s *slab) { s.turnRate = -0.08 },
		"behind a post": func(h *hall, s *slab) {
			h.boxes = []r2.Rect{plane.Square(h.robot.Add(plane.Heading(s.yaw).Ortho().Mul(0.7)), 0.08)}
		},
		"no map": func(h *hall, _ *slab) { h.tracker.SetWalls(nil) },
	} {
		scans, right, held, litter := 0.0, 0.0, 0.0, 0
		for seed := range uint64(30) {
			h := newHall(t, seed)
			s := h.passing(1.5 + 2.5*h.rng.Float64())
			setUp(h, s)
			h.run(t, 1, nil)
			h.run(t, 4.5, func(tracks []tracking.Track) {
				track, _ := trackAt(tracks, h.nearSide(s))
				off := track.Velocity.Sub(s.velocity)
				if scans++; moves(track) && plane.Norm(off) < 0.25 {
					right++
				}
				if off.Dot(off) <= quantile*track.VelocityCovariance[0] {
					held++
				}
				if name != "no map" && len(tracks) > 1+len(h.boxes) {
					litter++
				}
			})
		}
		t.Logf("%s: the velocity is right in %.1f %% of the scans, and within its region in %.1f %%; %d have more tracks", name, 100*right/scans, 100*held/scans, litter)
		if min(right, held) < 0.9*scans {
			t.Errorf("%s: want 90 %%", name)
		}
	}
}

func TestAVehicleThatStopsStandsStillAndCanSetOffAgain(t *testing.T) {
	for seed := range uint64(10) {
		h := newHall(t, seed)
		s := h.passing(3)
		covered := func(tracks []tracking.Track) { wantTrackAt(t, h, h.nearSide(s))(tracks) }
		velocity := s.velocity
		h.run(t, 2, covered)
		s.velocity = r2.Point{}
		if tracks := h.run(t, 3, covered); slices.ContainsFunc(tracks, moves) {
			t.Errorf("seed %d: it has stopped, and the tracks are %.3v", seed, tracks)
		}
		s.velocity = velocity
		if track, _ := trackAt(h.run(t, 2, covered), h.nearSide(s)); plane.Norm(track.Velocity.Sub(velocity)) > 0.2 {
			t.Errorf("seed %d: it has set off at %.2f, and its track at %.2f", seed, velocity, track.Velocity)
		}
	}
}

func TestAVehicleDoesNotTakeAlongWhatItPasses(t *testing.T) {
	h := newHall(t, 1)
	s := &slab{at: r2.Point{X: 3, Y: 7.5}, size: r2.Point{X: 2.5, Y: 1}, velocity: r2.Point{X: 0.8}}
	h.slabs, h.poleWidth = []*slab{s}, 0.04
	for i := range 5 {
		h.poles = append(h.poles, r2.Point{X: 6 + 0.1*float64(i), Y: 6.85 - 0.2*float64(i)})
	}
	h.run(t, 1, nil)
	h.run(t, 7, func(tracks []tracking.Track) {
		if track, _ := trackAt(tracks, h.nearSide(s)); !moves(track) || r2.RectFromPoints(track.Footprint...).Y.Lo < 6.8 {
			t.Fatalf("the vehicle's track is %.3v", track)
		}
	})
}

// The low laser sees only the rear half of a bed, and the high one only the front half.
func TestEachLaserKeepsItsPartOfAVehicle(t *testing.T) {
	h := newHall(t, 1)
	rear := &slab{at: r2.Point{X: 4, Y: 7.5}, size: r2.Point{X: 2.4, Y: 0.9}, velocity: r2.Point{X: 0.6}}
	front, low := *rear, true
	h.driver = func(s *tracking.Scan) { s.Source = fmt.Sprint(low) }
	for scan := range 60 {
		front.at, low = rear.at.Add(r2.Point{X: 0.8}), !low
		if h.slabs = []*slab{rear}; !low {
			h.slabs = []*slab{&front}
			rear.move(period)
		}
		if tracks := h.run(t, period, nil); scan > 15 {
			for _, end := range []float64{-1.1, 1.9} {
				if track, _ := trackAt(tracks, rear.at.Add(r2.Point{X: end, Y: -0.45})); !moves(track) {
					t.Fatalf("in scan %d, the end at %v has the track %.3v", scan, end, track)
				}
			}
		}
	}
}

func TestAParkedVehicleNeverMoves(t *testing.T) {
	for seed := range uint64(30) {
		h := newHall(t, seed)
		s := h.passing(2 + 2*h.rng.Float64())
		h.robot, h.robotVelocity, h.view = h.robot.Sub(s.velocity.Mul(3)), s.velocity, math.Pi*float64(1+seed%2)
		s.at, s.velocity, h.yaw = s.at.Add(s.velocity.Mul(3)), r2.Point{}, s.yaw
		w := &walker{at: plane.Lerp(s.at, r2.Point{X: 7, Y: 5}, 0.55).Add(h.robotVelocity.Mul(3)), velocity: h.robotVelocity.Mul(-1)}
		h.people = []*walker{w}
		h.run(t, 6, func(tracks []tracking.Track) {
			h.poseError = r2.Point{X: h.rng.NormFloat64(), Y: h.rng.NormFloat64()}.Mul(0.02)
			for _, track := range tracks {
				if moves(track) && len(track.Footprint) > 1 {
					t.Fatalf("seed %d: %.3v moves", seed, track)
				}
			}
		})
	}
}

func TestTheLegsOfTablesStandStill(t *testing.T) {
	moving := 0
	for seed := range uint64(30) {
		h := newHall(t, seed)
		h.beams, h.poleWidth = 360*int(1+seed%2), 0.02+0.025*h.rng.Float64()
		h.robot, h.robotVelocity = r2.Point{X: 1, Y: 4}, r2.Point{X: 0.3 + 0.4*h.rng.Float64()}
		for table := range 3 {
			legs := r2.RectFromCenterSize(r2.Point{X: 4.5 + 2.3*float64(table), Y: 5.1}, r2.Point{X: 0.9 + 0.6*h.rng.Float64(), Y: 0.6 + 0.3*h.rng.Float64()}).Vertices()
			h.poles = append(h.poles, legs[:]...)
		}
		h.run(t, 15, func(tracks []tracking.Track) {
			h.yawError = 0.002 * h.rng.NormFloat64()
			if i := slices.IndexFunc(tracks, moves); i >= 0 {
				if moving++; plane.Norm(centre(tracks[i]).Sub(h.robot)) < 5 {
					t.Fatalf("seed %d: %.3v moves", seed, tracks[i])
				}
			}
			for _, leg := range h.poles {
				if plane.Norm(leg.Sub(h.robot)) < 1.2 {
					wantTrackAt(t, h, leg)(tracks)
				}
			}
		})
	}
	// From far away, a leg gives an echo in one scan and its neighbour in the next, as a walker's would.
	if t.Logf("something far away moves in %d of 4500 scans", moving); moving > 4500/200 {
		t.Error("want under 0.5 %")
	}
}

func TestAPoleThatIsTakenAwayIsErased(t *testing.T) {
	h := newHall(t, 1)
	h.poleWidth = 0.03
	h.run(t, 1, nil)
	h.poles = []r2.Point{h.robot.Add(r2.Point{X: 2})}
	only(t, h.run(t, 0.2, nil))
	only(t, h.run(t, 3, nil))
	h.poles = nil
	if left := h.run(t, 1.5, nil); len(left) > 0 {
		t.Errorf("%.3v is left", left)
	}
}

func TestGlassIsAStillWall(t *testing.T) {
	for seed := range uint64(20) {
		h := newHall(t, seed)
		pane := &slab{at: r2.Point{X: 6, Y: 4.8 + h.rng.Float64()}, size: r2.Point{X: 6, Y: 0.01}, glint: 0.03 + 0.06*h.rng.Float64()}
		h.robot, h.robotVelocity, h.slabs = r2.Point{X: 2, Y: 4}, r2.Point{X: 0.3 + 0.7*h.rng.Float64()}, []*slab{pane}
		moving := 0
		tracks := h.run(t, 8/h.robotVelocity.X, func(tracks []tracking.Track) {
			if slices.ContainsFunc(tracks, moves) {
				moving++
			}
		})
		if moving > 0 {
			t.Errorf("seed %d: it moves in %d scans", seed, moving)
		}
		for x := 4.0; x < 9; x += 0.25 {
			wantTrackAt(t, h, r2.Point{X: x, Y: pane.at.Y})(tracks)
		}
		// The door is open on the way back.
		h.slabs, h.robotVelocity.X = nil, -0.15
		if left := h.run(t, 50, nil); len(left) > 0 {
			t.Errorf("seed %d: %d tracks are left", seed, len(left))
		}
	}
}

func TestSomeoneWhoKeepsPaceIsNoGlass(t *testing.T) {
	for seed := range uint64(20) {
		h := newHall(t, seed)
		h.robot, h.robotVelocity = r2.Point{X: 2, Y: 4}, r2.Point{X: 0.6 + 0.5*h.rng.Float64()}
		h.people = []*walker{{at: h.robot.Add(r2.Point{Y: 0.8 + 2*h.rng.Float64()}), velocity: h.robotVelocity, cylinder: seed%4 == 0}}
		h.run(t, 1, nil)
		h.run(t, 7, func(tracks []tracking.Track) {
			if !moves(only(t, tracks)) {
				t.Fatalf("seed %d: the walker stands still", seed)
			}
		})
	}
}

func TestGrassIsAnObstacleAndHidesNoWalker(t *testing.T) {
	h := newHall(t, 1)
	h.beams = 3000
	h.driver = func(s *tracking.Scan) {
		for i := range 1000 {
			s.Ranges[i] = 0.4 + h.rng.Float32()
		}
	}
	w := &walker{at: h.robot.Add(r2.Point{X: 3, Y: 0.5}), velocity: r2.Point{Y: 1}}
	h.people = []*walker{w}
	h.run(t, 1, wantTrackAt(t, h, h.robot.Add(plane.Heading(-2).Mul(0.6))))
	h.run(t, 2, func(tracks []tracking.Track) {
		if track := only(t, slices.DeleteFunc(tracks, func(track tracking.Track) bool { return !moves(track) })); plane.Norm(centre(track).Sub(w.at)) > 0.25 {
			t.Fatalf("%.3v moves", track)
		}
	})
}
