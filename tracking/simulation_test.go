package tracking_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/tracking"
)

// hall is a room of 14 m by 10 m with a pillar, and a robot with a laser in it. The robot keeps to its command at once.
type hall struct {
	sim.World
	tracker tracking.Tracker
	grid    *roadmap.Grid

	poseError r2.Point
	yawError  float64
	// driver may change each scan.
	driver func(*tracking.Scan)
}

func newHall(t testing.TB, seed uint64) *hall {
	h := &hall{World: sim.World{Time: 1.8e9, Floor: sim.Room(14, 10, 0.1), Rand: rand.New(rand.NewPCG(seed, 1))}}
	h.Floor.Fill(11, 7.5, 11.6, 8.1, sim.Wall)
	h.Robot.Holonomic, h.Robot.Point = true, r2.Point{X: 7, Y: 5}
	h.Laser = sim.Laser{Beams: 720, View: 2 * math.Pi, Reach: 100, Noise: 0.01}
	h.tracker.RobotRadius = 0.22
	grid, err := roadmap.NewGrid(roadmap.Map(*h.Floor), true)
	testkit.Check(t, err)
	h.grid = grid
	h.tracker.SetWalls(grid)
	return h
}

// boxes returns things that the map does not show.
func boxes(all ...r2.Rect) (things []*sim.Thing) {
	for _, box := range all {
		things = append(things, &sim.Thing{Outline: sim.Box(box)})
	}
	return things
}

// slab returns the outline of a box about its middle.
func slab(length, width float64) sim.Shape {
	return sim.Box(r2.RectFromCenterSize(r2.Point{}, r2.Point{X: length, Y: width}))
}

func sizeOf(t *sim.Thing) r2.Point { return r2.RectFromPoints(t.Outline.Corners...).Size() }

func pole(at r2.Point, width float64) *sim.Thing {
	return &sim.Thing{Outline: sim.Disc(r2.Point{}, width/2), At: at}
}

// laserAt returns the laser's true pose at a time near the present.
func (h *hall) laserAt(time float64) (at r2.Point, yaw float64, known bool) {
	pose := h.Robot.PoseAfter(time - h.Time)
	return pose.Point, pose.Yaw, true
}

const period = 0.1 // seconds

// next goes on by one period, and returns the scan.
func (h *hall) next() tracking.Scan {
	h.Step(period)
	said, yaw := h.Robot.Add(h.poseError), h.Robot.Yaw
	s := tracking.Scan{
		Time: h.Time, Laser: said, Robot: said, RobotYaw: yaw, Ranges: h.Scan(),
		First: yaw + h.Laser.Bearing(0), Step: h.Laser.View / float64(h.Laser.Beams), MinRange: 0.05, MaxRange: 12,
	}
	if s.First += h.yawError; h.driver != nil {
		h.driver(&s)
	}
	return s
}

// run tracks for some seconds, and returns the last tracks. each may be nil.
func (h *hall) run(t testing.TB, seconds float64, each func([]tracking.Track)) (tracks []tracking.Track) {
	t.Helper()
	for range int(math.Round(seconds / period)) {
		testkit.Check(t, h.tracker.Scan(h.next()))
		if tracks = h.tracker.Tracks(); each != nil {
			each(tracks)
		}
	}
	return tracks
}

func centre(track tracking.Track) r2.Point { return r2.RectFromPoints(track.Footprint...).Center() }

func moves(track tracking.Track) bool { return track.VelocityCovariance != [4]float64{} }

func only(t testing.TB, tracks []tracking.Track) tracking.Track {
	t.Helper()
	if len(tracks) != 1 {
		t.Fatalf("there are %d tracks; want 1: %.3v", len(tracks), tracks)
	}
	return tracks[0]
}

// trackAt returns a track that reaches to within 15 cm of a place, one that moves if there is any.
func trackAt(tracks []tracking.Track, at r2.Point) (found tracking.Track, ok bool) {
	for _, track := range tracks {
		if math.Sqrt(plane.ToPolygon2(at, at, track.Footprint)) < track.Margin+0.15 && (!ok || moves(track)) {
			found, ok = track, true
		}
	}
	return found, ok
}

// wantTrackAt returns a check that each output has a track at a place.
func wantTrackAt(t testing.TB, h *hall, at r2.Point) func([]tracking.Track) {
	return func(tracks []tracking.Track) {
		t.Helper()
		if _, ok := trackAt(tracks, at); !ok {
			t.Fatalf("with the robot at %.2f, no track is at %.2f: %.3v", h.Robot.Point, at, tracks)
		}
	}
}
