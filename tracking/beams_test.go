package tracking_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/tracking"
)

var (
	nan = float32(math.NaN())
	inf = float32(math.Inf(1))
)

// writing returns a driver that writes a value for the beams that pass a test. share goes from 0 to 1 over the beams.
func writing(value float32, test func(share float64, distance float32) bool) func(*tracking.Scan) {
	return func(s *tracking.Scan) {
		for i, r := range s.Ranges {
			if test(float64(i)/float64(len(s.Ranges)), r) {
				s.Ranges[i] = value
			}
		}
	}
}

// reaching returns the driver of a laser with a range, which writes a value for no echo.
func reaching(metres float32, noEcho float32) func(*tracking.Scan) {
	return func(s *tracking.Scan) {
		s.MaxRange = float64(metres)
		writing(noEcho, func(_ float64, r float32) bool { return r >= metres })(s)
	}
}

// withBox puts a box 2 m ahead of the robot, and returns the middle of its face.
func (h *hall) withBox() r2.Point {
	h.Things = boxes(plane.Square(h.Robot.Add(r2.Point{X: 2.25}), 0.25))
	return h.Robot.Add(r2.Point{X: 2})
}

func TestTheFirstScanShowsAll(t *testing.T) {
	h := newHall(t, 1)
	face := h.withBox()
	for range 2 {
		h.run(t, period, wantTrackAt(t, h, face))
		h.tracker.Forget()
	}
}

func TestABoxThatWasOnlyGlimpsedIsRemembered(t *testing.T) {
	h := newHall(t, 1)
	h.Laser.View = math.Pi / 2
	face := h.withBox()
	h.run(t, period, nil)
	h.Robot.Yaw = math.Pi
	h.run(t, 3, wantTrackAt(t, h, face))
}

func TestAWalkerInTheOpenIsFollowedWhateverMeansNoEcho(t *testing.T) {
	for _, noEcho := range []float32{inf, nan, 0, 0.012, 4.5, 5.5} {
		for seed := range uint64(5) {
			h := newHall(t, seed)
			h.driver = reaching(4.5, noEcho) // no wall is in range
			h.run(t, 1, nil)
			w := &sim.Person{At: h.Robot.Add(r2.Point{X: 1 + h.Rand.Float64(), Y: -3}), Velocity: r2.Point{Y: 1}}
			h.People = []*sim.Person{w}
			h.run(t, 1, nil)
			h.run(t, 4, func(tracks []tracking.Track) {
				if track := only(t, tracks); plane.Norm(track.Velocity.Sub(w.Velocity)) > 0.5 {
					t.Fatalf("with %v for no echo, the walker's velocity is %.2f", noEcho, track.Velocity)
				}
			})
			if left := h.run(t, 5, nil); len(left) > 0 || h.tracker.Blindness("") != nil {
				t.Errorf("with %v for no echo, %.3v are left, and the blindness is %v", noEcho, left, h.tracker.Blindness(""))
			}
		}
	}
}

func TestABoxInTheOpenIsErasedOnceItIsGone(t *testing.T) {
	for _, noEcho := range []float32{inf, nan, 0} {
		h := newHall(t, 1)
		h.driver = reaching(4.5, noEcho)
		h.withBox()
		h.Things = append(h.Things, &sim.Thing{At: h.Robot.Add(r2.Point{X: -2}), Outline: slab(0.4, 0.4)})
		h.run(t, 2, nil)
		h.Things = h.Things[1:]
		only(t, h.run(t, 0.5, nil))
	}
}

func TestABlindLaserSaysSoAndErasesNothing(t *testing.T) {
	all := func(float64, float32) bool { return true }
	front := func(share float64, _ float32) bool { return math.Abs(share-0.5) < 0.2 }
	for _, value := range []float32{nan, 0, -inf, inf, 0.03, 13} {
		for name, beams := range map[string]func(float64, float32) bool{"all beams": all, "the front": front} {
			for _, hasMap := range []bool{true, false} {
				t.Run(fmt.Sprint(value, " for ", name, ", map ", hasMap), func(t *testing.T) {
					h := newHall(t, 1)
					if !hasMap {
						h.tracker.SetWalls(nil)
					}
					face := h.withBox()
					h.run(t, 2, nil)
					testkit.Check(t, h.tracker.Blindness(""))
					h.driver = writing(value, beams)
					h.run(t, 4, func(tracks []tracking.Track) {
						if wantTrackAt(t, h, face)(tracks); h.tracker.Blindness("") == nil {
							t.Fatal("it is taken to see")
						}
					})
					h.driver = nil
					h.run(t, period, nil)
					testkit.Check(t, h.tracker.Blindness(""))
				})
			}
		}
	}
}

func TestALaserThatIsBlindFromTheStartSaysSo(t *testing.T) {
	for value, words := range map[float32]string{nan: "walls that are in range", inf: "walls that are in range", 0: "walls that are in range", -inf: "errors"} {
		h := newHall(t, 1)
		h.driver = writing(value, func(float64, float32) bool { return true })
		h.run(t, period, nil)
		testkit.WantError(t, h.tracker.Blindness(""), words)
		if h.tracker.SetWalls(nil); value != inf {
			h.run(t, period, nil)
			testkit.WantError(t, h.tracker.Blindness(""), "ranges")
		}
	}
}

// The robot drives from one end of the hall to the other, so walls come into range and go.
func TestALaserThatSeesIsNotTakenForBlind(t *testing.T) {
	for _, noEcho := range []float32{inf, nan, 0} {
		for _, view := range []float64{1, math.Pi, 2 * math.Pi} {
			h := newHall(t, 1)
			h.Robot.Point, h.Robot.Command.Velocity, h.Robot.Command.Turn, h.Laser.View = r2.Point{X: 0.5, Y: 5}, r2.Point{X: 1}, 1.5, view
			h.driver = func(s *tracking.Scan) {
				reaching(4, noEcho)(s)
				writing(noEcho, func(float64, float32) bool { return h.Rand.IntN(10) == 0 })(s)
			}
			h.run(t, 13, func([]tracking.Track) {
				if err := h.tracker.Blindness(""); err != nil {
					t.Fatalf("with %v for no echo and a view of %.1f, at %.1f: %v", noEcho, view, h.Robot.Point, err)
				}
			})
		}
	}
}

func TestAJumpOfTheLocaliserIsNoBlindness(t *testing.T) {
	h := newHall(t, 1)
	h.tracker.SetWalls(nil)
	h.Robot.Point, h.Robot.Command.Turn, h.driver = r2.Point{X: 7, Y: 1}, 2, reaching(4, inf)
	h.run(t, 4, nil)
	h.Robot.Command.Turn, h.yawError = 0, math.Pi
	h.run(t, 1, func([]tracking.Track) { testkit.Check(t, h.tracker.Blindness("")) })
}

func TestABoxThatIsTooNearIsRemembered(t *testing.T) {
	for _, tooNear := range []float32{inf, -inf, nan, 0} {
		for _, hasMap := range []bool{true, false} {
			h := newHall(t, 1)
			if !hasMap {
				h.tracker.SetWalls(nil)
			}
			h.Laser.View, h.Robot.Command.Velocity = 1.2, r2.Point{X: 0.4}
			h.driver = func(s *tracking.Scan) {
				s.MinRange = 0.5
				writing(tooNear, func(_ float64, r float32) bool { return r < 0.5 })(s)
			}
			face := h.withBox()
			h.run(t, 4.2, wantTrackAt(t, h, face))
			h.Robot.Command.Velocity = r2.Point{}
			h.run(t, 5, wantTrackAt(t, h, face))
			testkit.Check(t, h.tracker.Blindness(""))
		}
	}
}

func TestABoxInAMaskedSectorIsRemembered(t *testing.T) {
	for _, mask := range []float32{13, inf, nan, 0} {
		for _, hasMap := range []bool{true, false} {
			h := newHall(t, 1)
			if !hasMap {
				h.tracker.SetWalls(nil)
			}
			h.driver = writing(mask, func(share float64, _ float32) bool { return math.Abs(share-0.5) > 0.3 })
			face := h.withBox()
			h.run(t, 2, nil)
			h.Robot.Command.Turn = math.Pi / 2
			h.run(t, 2, wantTrackAt(t, h, face))
			h.Robot.Command.Turn = 0
			h.run(t, 5, wantTrackAt(t, h, face))
			testkit.Check(t, h.tracker.Blindness(""))
		}
	}
}

func TestADarkBoxIsRememberedFromAfar(t *testing.T) {
	h := newHall(t, 1)
	h.tracker.SetWalls(nil)
	face := h.withBox()
	h.driver = func(s *tracking.Scan) {
		for i, r := range s.Ranges {
			if r > 2.5 && r2.RectFromPoints(h.Things[0].Outline.Corners...).ExpandedByMargin(0.1).ContainsPoint(s.Laser.Add(plane.Heading(s.First+float64(i)*s.Step).Mul(float64(r)))) {
				s.Ranges[i] = inf
			}
		}
	}
	h.run(t, 2, nil)
	h.Robot.Command.Velocity.X = -4 // too fast for three misses within half a metre
	h.run(t, 0.5, nil)
	h.Robot.Command.Velocity.X = 0
	h.run(t, 3, wantTrackAt(t, h, face))
}

func TestOnlyALaserAtItsHeightErasesAThing(t *testing.T) {
	h := newHall(t, 1)
	as := func(source string, height float64) {
		h.driver = func(s *tracking.Scan) { s.Source, s.Height = source, height }
	}
	as("front", 0.2)
	face := h.withBox()
	before := only(t, h.run(t, 2, nil))
	h.Things = nil
	for source, height := range map[string]float64{"high": 1.1, "unknown": 0} {
		as(source, height)
		if after := only(t, h.run(t, 3, wantTrackAt(t, h, face))); after.ID != before.ID {
			t.Errorf("it was %s, and is %s", before.ID, after.ID)
		}
	}
	as("rear", 0.21)
	if left := h.run(t, 0.5, nil); len(left) > 0 {
		t.Errorf("a laser at the same height has left %.3v", left)
	}
}

func TestAPolygonsOwnBodyIsLeftOut(t *testing.T) {
	h := newHall(t, 1)
	h.Robot.Yaw, h.tracker.RobotFootprint = math.Pi/2, []r2.Point{{X: -1.2, Y: -0.3}, {X: 0.2, Y: -0.3}, {X: 0.2, Y: 0.3}, {X: -1.2, Y: 0.3}}
	mast, beside := h.Robot.Add(r2.Point{Y: -1}), h.Robot.Add(r2.Point{X: 0.55})
	h.Things = boxes(plane.Square(mast, 0.1), plane.Square(beside, 0.1))
	if track := only(t, h.run(t, 2, nil)); plane.Norm(centre(track).Sub(beside)) > 0.15 {
		t.Errorf("the track is %.3v", track)
	}
}

// A sweep takes 0.09 s, and the robot turns at 1.8 rad/s as it drives.
func TestEachBeamIsPlacedAtItsOwnTime(t *testing.T) {
	const sweep = 0.09
	forward := func(share float64) float64 { return sweep * share }
	for name, c := range map[string]struct {
		delayOf func(float64) float64
		stated  float64 // seconds for all beams
	}{
		"as defined":              {forward, sweep},
		"reversed":                {func(share float64) float64 { return sweep * (1 - share) }, sweep},
		"stamped at the end":      {func(share float64) float64 { return sweep * (share - 1) }, sweep},
		"both":                    {func(share float64) float64 { return -sweep * share }, sweep},
		"a negative increment":    {func(share float64) float64 { return -sweep * share }, -sweep},
		"no increment":            {forward, 0},
		"one in milliseconds":     {forward, 1000 * sweep},
		"NaN":                     {forward, math.NaN()},
		"an instant":              {nil, 0},
		"an instant, said not so": {nil, sweep},
	} {
		for seed := range uint64(4) {
			h := newHall(t, seed)
			h.Robot.Point, h.Robot.Yaw, h.Laser.DelayOf = r2.Point{X: 5, Y: 4}, 7*h.Rand.Float64(), c.delayOf
			h.driver = func(s *tracking.Scan) { s.LaserAt, s.TimeStep = h.laserAt, c.stated/float64(h.Laser.Beams) }
			face := h.withBox()
			h.run(t, 1, nil)
			h.Robot.Command.Turn, h.Robot.Command.Velocity = 1.8*float64(1-2*int(seed%2)), r2.Point{X: -0.3, Y: 0.2}
			h.run(t, 4, func(tracks []tracking.Track) {
				if _, ok := trackAt(tracks, face); !ok || len(tracks) > 1 || slices.ContainsFunc(tracks, moves) {
					t.Fatalf("%s, seed %d, at %.1f: there are %d tracks", name, seed, h.Robot.Point, len(tracks))
				}
			})
		}
	}
}

func TestTheOrderOfTheBeamsIsLearntWithoutAMap(t *testing.T) {
	h := newHall(t, 1)
	h.tracker.SetWalls(nil)
	h.Laser.DelayOf = func(share float64) float64 { return -0.09 * share }
	h.driver = func(s *tracking.Scan) { s.LaserAt, s.TimeStep = h.laserAt, 0.09/float64(h.Laser.Beams) }
	walls := len(h.run(t, 2, nil))
	h.Robot.Command.Turn = 1.5
	h.run(t, 4, func(tracks []tracking.Track) {
		if len(tracks) > walls+2 || slices.ContainsFunc(tracks, moves) {
			t.Fatalf("there were %d tracks, and are %d", walls, len(tracks))
		}
	})
}

// Each scan has other limits, beams and poses, and some of each are absurd.
func TestOddScansGiveFiniteTracks(t *testing.T) {
	h := newHall(t, 1)
	h.withBox()
	pick := func(values ...float64) float64 { return values[h.Rand.IntN(len(values))] }
	for range 3000 {
		h.Laser.Beams, h.Laser.View = int(pick(1, 2, 3, 90, 361)), pick(2*math.Pi, -2*math.Pi, 1, 0.001)
		s := h.next()
		s.Source, s.Height = fmt.Sprint(h.Rand.IntN(int(pick(1, 1, 50)))), pick(0, 0.2, -1e9)
		s.MinRange, s.MaxRange = pick(0, 0.05, 3, 1e30, math.Inf(-1)), pick(0.01, 12, 12, math.Inf(1))
		s.TimeStep, s.Time = pick(0, 1e-4, -1e-4, 1e300, math.NaN()), s.Time-pick(0, 0, 0.5)
		s.LaserAt = func(float64) (r2.Point, float64, bool) {
			return r2.Point{X: pick(0, 0, 0.1, 5, math.NaN())}, pick(0, 0, 3, math.Inf(1)), h.Rand.IntN(4) > 0
		}
		if err := h.tracker.Scan(s); (err == nil) != (s.MinRange < s.MaxRange) {
			t.Fatalf("the error is %v for %+v", err, s)
		}
		for _, track := range h.tracker.Tracks() {
			if !(plane.Norm(centre(track)) < 100 && plane.Norm(track.Velocity) < 50 && track.Covariance[0] > 0) {
				t.Fatalf("a track is %v", track)
			}
		}
	}
}
