package tracking_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/tracking"
)

// nearSide returns the point of a slab that is nearest to the robot.
func (h *hall) nearSide(s *sim.Thing) r2.Point {
	heading := plane.Heading(s.Yaw)
	return s.At.Add(plane.Turn(r2.RectFromCenterSize(r2.Point{}, sizeOf(s)).ClampPoint(plane.Unturn(h.Robot.Sub(s.At), heading)), heading))
}

// passing puts a vehicle of some length into the hall, which passes the robot after three seconds.
func (h *hall) passing(length float64) *sim.Thing {
	s := &sim.Thing{Outline: slab(length, 0.8+0.4*h.Rand.Float64()), Yaw: 0.4*(h.Rand.Float64()-0.5) + math.Pi*float64(h.Rand.IntN(2))}
	s.Velocity = plane.Heading(s.Yaw).Mul(0.3 + h.Rand.Float64())
	s.At = h.Robot.Add(plane.Heading(s.Yaw).Ortho().Mul(1.7 + 1.3*h.Rand.Float64())).Sub(s.Velocity.Mul(3))
	h.Things = []*sim.Thing{s}
	return s
}

func TestALongVehicleMovesAsOne(t *testing.T) {
	for name, setUp := range map[string]func(*hall, *sim.Thing){
		"plain":               func(*hall, *sim.Thing) {},
		"a coarse scan":       func(h *hall, _ *sim.Thing) { h.Laser.Beams = 360 },
		"a robot that drives": func(h *hall, _ *sim.Thing) { h.Robot.Command.Velocity.X = 0.4 },
		"turning":             func(_ *hall, s *sim.Thing) { s.TurnRate = -0.08 },
		"behind a post": func(h *hall, s *sim.Thing) {
			h.Things = append(h.Things, boxes(plane.Square(h.Robot.Add(plane.Heading(s.Yaw).Ortho().Mul(0.7)), 0.08))...)
		},
		"no map": func(h *hall, _ *sim.Thing) { h.tracker.SetWalls(nil) },
	} {
		scans, right, held, litter := 0.0, 0.0, 0.0, 0
		for seed := range uint64(30) {
			h := newHall(t, seed)
			s := h.passing(1.5 + 2.5*h.Rand.Float64())
			setUp(h, s)
			h.run(t, 1, nil)
			h.run(t, 4.5, func(tracks []tracking.Track) {
				track, _ := trackAt(tracks, h.nearSide(s))
				off := track.Velocity.Sub(s.Velocity)
				if scans++; moves(track) && plane.Norm(off) < 0.25 {
					right++
				}
				if off.Dot(off) <= quantile*track.VelocityCovariance[0] {
					held++
				}
				if name != "no map" && len(tracks) > len(h.Things) {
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
		velocity := s.Velocity
		h.run(t, 2, covered)
		s.Velocity = r2.Point{}
		if tracks := h.run(t, 3, covered); slices.ContainsFunc(tracks, moves) {
			t.Errorf("seed %d: it has stopped, and the tracks are %.3v", seed, tracks)
		}
		s.Velocity = velocity
		if track, _ := trackAt(h.run(t, 2, covered), h.nearSide(s)); plane.Norm(track.Velocity.Sub(velocity)) > 0.2 {
			t.Errorf("seed %d: it has set off at %.2f, and its track at %.2f", seed, velocity, track.Velocity)
		}
	}
}

func TestAVehicleDoesNotTakeAlongWhatItPasses(t *testing.T) {
	h := newHall(t, 1)
	s := &sim.Thing{At: r2.Point{X: 3, Y: 7.5}, Outline: slab(2.5, 1), Velocity: r2.Point{X: 0.8}}
	h.Things = []*sim.Thing{s}
	for i := range 5 {
		h.Things = append(h.Things, pole(r2.Point{X: 6 + 0.1*float64(i), Y: 6.85 - 0.2*float64(i)}, 0.04))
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
	rear := &sim.Thing{At: r2.Point{X: 4, Y: 7.5}, Outline: slab(2.4, 0.9), Velocity: r2.Point{X: 0.6}}
	front, low := *rear, true
	h.driver = func(s *tracking.Scan) { s.Source = fmt.Sprint(low) }
	for scan := range 60 {
		front.At, low = rear.At.Add(r2.Point{X: 0.8}), !low
		if h.Things = []*sim.Thing{rear}; !low {
			h.Things = []*sim.Thing{&front}
			rear.Move(period)
		}
		if tracks := h.run(t, period, nil); scan > 15 {
			for _, end := range []float64{-1.1, 1.9} {
				if track, _ := trackAt(tracks, rear.At.Add(r2.Point{X: end, Y: -0.45})); !moves(track) {
					t.Fatalf("in scan %d, the end at %v has the track %.3v", scan, end, track)
				}
			}
		}
	}
}

func TestAParkedVehicleNeverMoves(t *testing.T) {
	for seed := range uint64(30) {
		h := newHall(t, seed)
		s := h.passing(2 + 2*h.Rand.Float64())
		h.Robot.Point, h.Robot.Command.Velocity, h.Laser.View = h.Robot.Sub(s.Velocity.Mul(3)), s.Velocity, math.Pi*float64(1+seed%2)
		s.At, s.Velocity, h.Robot.Yaw = s.At.Add(s.Velocity.Mul(3)), r2.Point{}, s.Yaw
		w := &sim.Person{At: plane.Lerp(s.At, r2.Point{X: 7, Y: 5}, 0.55).Add(h.Robot.Command.Velocity.Mul(3)), Velocity: h.Robot.Command.Velocity.Mul(-1)}
		h.People = []*sim.Person{w}
		h.run(t, 6, func(tracks []tracking.Track) {
			h.poseError = r2.Point{X: h.Rand.NormFloat64(), Y: h.Rand.NormFloat64()}.Mul(0.02)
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
		h.Laser.Beams = 360 * int(1+seed%2)
		width := 0.02 + 0.025*h.Rand.Float64()
		h.Robot.Point, h.Robot.Command.Velocity = r2.Point{X: 1, Y: 4}, r2.Point{X: 0.3 + 0.4*h.Rand.Float64()}
		for table := range 3 {
			legs := r2.RectFromCenterSize(r2.Point{X: 4.5 + 2.3*float64(table), Y: 5.1}, r2.Point{X: 0.9 + 0.6*h.Rand.Float64(), Y: 0.6 + 0.3*h.Rand.Float64()}).Vertices()
			for _, leg := range legs {
				h.Things = append(h.Things, pole(leg, width))
			}
		}
		h.run(t, 15, func(tracks []tracking.Track) {
			h.yawError = 0.002 * h.Rand.NormFloat64()
			if i := slices.IndexFunc(tracks, moves); i >= 0 {
				if moving++; plane.Norm(centre(tracks[i]).Sub(h.Robot.Point)) < 5 {
					t.Fatalf("seed %d: %.3v moves", seed, tracks[i])
				}
			}
			for _, leg := range h.Things {
				if plane.Norm(leg.At.Sub(h.Robot.Point)) < 1.2 {
					wantTrackAt(t, h, leg.At)(tracks)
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
	h.run(t, 1, nil)
	h.Things = []*sim.Thing{pole(h.Robot.Add(r2.Point{X: 2}), 0.03)}
	only(t, h.run(t, 0.2, nil))
	only(t, h.run(t, 3, nil))
	h.Things = nil
	if left := h.run(t, 1.5, nil); len(left) > 0 {
		t.Errorf("%.3v is left", left)
	}
}

func TestGlassIsAStillWall(t *testing.T) {
	for seed := range uint64(20) {
		h := newHall(t, seed)
		pane := &sim.Thing{At: r2.Point{X: 6, Y: 4.8 + h.Rand.Float64()}, Outline: slab(6, 0.01), Glint: 0.03 + 0.06*h.Rand.Float64()}
		h.Robot.Point, h.Robot.Command.Velocity, h.Things = r2.Point{X: 2, Y: 4}, r2.Point{X: 0.3 + 0.7*h.Rand.Float64()}, []*sim.Thing{pane}
		moving := 0
		tracks := h.run(t, 8/h.Robot.Command.Velocity.X, func(tracks []tracking.Track) {
			if slices.ContainsFunc(tracks, moves) {
				moving++
			}
		})
		if moving > 0 {
			t.Errorf("seed %d: it moves in %d scans", seed, moving)
		}
		for x := 4.0; x < 9; x += 0.25 {
			wantTrackAt(t, h, r2.Point{X: x, Y: pane.At.Y})(tracks)
		}
		// The door is open on the way back.
		h.Things, h.Robot.Command.Velocity.X = nil, -0.15
		if left := h.run(t, 50, nil); len(left) > 0 {
			t.Errorf("seed %d: %d tracks are left", seed, len(left))
		}
	}
}

func TestSomeoneWhoKeepsPaceIsNoGlass(t *testing.T) {
	for seed := range uint64(20) {
		h := newHall(t, seed)
		h.Robot.Point, h.Robot.Command.Velocity = r2.Point{X: 2, Y: 4}, r2.Point{X: 0.6 + 0.5*h.Rand.Float64()}
		h.People = []*sim.Person{{At: h.Robot.Add(r2.Point{Y: 0.8 + 2*h.Rand.Float64()}), Velocity: h.Robot.Command.Velocity, Cylinder: seed%4 == 0}}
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
	h.Laser.Beams = 3000
	h.driver = func(s *tracking.Scan) {
		for i := range 1000 {
			s.Ranges[i] = 0.4 + h.Rand.Float32()
		}
	}
	w := &sim.Person{At: h.Robot.Add(r2.Point{X: 3, Y: 0.5}), Velocity: r2.Point{Y: 1}}
	h.People = []*sim.Person{w}
	h.run(t, 1, wantTrackAt(t, h, h.Robot.Add(plane.Heading(-2).Mul(0.6))))
	h.run(t, 2, func(tracks []tracking.Track) {
		if track := only(t, slices.DeleteFunc(tracks, func(track tracking.Track) bool { return !moves(track) })); plane.Norm(centre(track).Sub(w.At)) > 0.25 {
			t.Fatalf("%.3v moves", track)
		}
	})
}
