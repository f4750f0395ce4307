package tracking_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/tracking"
)

// walker is a person, as two swinging legs or as one cylinder.
type walker struct {
	at, velocity r2.Point
	cylinder     bool
	turnRate     float64
	phase        float64
}

func (w *walker) walk(seconds float64) {
	w.velocity = plane.Turn(w.velocity, plane.Heading(w.turnRate*seconds))
	w.at = w.at.Add(w.velocity.Mul(seconds))
	w.phase += 2 * math.Pi * 0.9 * seconds
}

func (w *walker) discs() (centres []r2.Point, radius float64) {
	if w.cylinder {
		return []r2.Point{w.at}, 0.2
	}
	side := r2.Point{X: 0.07, Y: 0.07}
	if w.velocity != (r2.Point{}) {
		side = w.velocity.Normalize().Ortho().Mul(0.1)
	}
	leg := side.Add(w.velocity.Mul(0.2 * math.Sin(w.phase)))
	sway := side.Mul(0.2 * math.Cos(w.phase))
	return []r2.Point{w.at.Add(leg).Add(sway), w.at.Sub(leg).Add(sway)}, 0.06
}

// hall is a room of 14 m by 10 m with a pillar, and a robot with a laser in it.
type hall struct {
	rng     *rand.Rand
	tracker tracking.Tracker
	time    float64
	grid    *roadmap.Grid
	walls   []r2.Rect // on the map
	boxes   []r2.Rect // and not on it
	people  []*walker

	robot, robotVelocity r2.Point
	yaw, view            float64
	beams                int
	poseError            r2.Point
	yawError             float64
}

func newHall(t testing.TB, seed uint64) *hall {
	h := &hall{rng: rand.New(rand.NewPCG(seed, 1)), time: 1.8e9, robot: r2.Point{X: 7, Y: 5}, view: 2 * math.Pi, beams: 720}
	h.tracker.RobotRadius = 0.22
	floor := roadmap.Map{Width: 280, Height: 200, Resolution: 0.05, Cells: make([]int8, 280*200)}
	for _, c := range [][4]float64{{0, 0, 14, 0.1}, {0, 9.9, 14, 10}, {0, 0, 0.1, 10}, {13.9, 0, 14, 10}, {11, 7.5, 11.6, 8.1}} {
		h.walls = append(h.walls, plane.Rect(c))
		for i := range floor.Cells {
			if plane.Rect(c).ContainsPoint(r2.Point{X: float64(i%280) + 0.5, Y: float64(i/280) + 0.5}.Mul(0.05)) {
				floor.Cells[i] = 100
			}
		}
	}
	grid, err := roadmap.NewGrid(floor, true)
	testkit.Check(t, err)
	h.grid = grid
	h.tracker.SetWalls(grid)
	return h
}

// cast returns the distance along a ray to the first thing.
func (h *hall) cast(along r2.Point) float64 {
	least := math.Inf(1)
	for _, all := range [][]r2.Rect{h.walls, h.boxes} {
		for _, b := range all {
			x0, x1 := (b.X.Lo-h.robot.X)/along.X, (b.X.Hi-h.robot.X)/along.X
			y0, y1 := (b.Y.Lo-h.robot.Y)/along.Y, (b.Y.Hi-h.robot.Y)/along.Y
			if in := max(min(x0, x1), min(y0, y1)); in > 0 && in <= min(max(x0, x1), max(y0, y1)) {
				least = min(least, in)
			}
		}
	}
	for _, w := range h.people {
		centres, radius := w.discs()
		for _, c := range centres {
			ahead, aside := c.Sub(h.robot).Dot(along), c.Sub(h.robot).Cross(along)
			if ahead > 0 && math.Abs(aside) < radius {
				least = min(least, ahead-math.Sqrt(radius*radius-aside*aside))
			}
		}
	}
	return least
}

const period = 0.1 // seconds

// next goes on by one period, and returns the scan.
func (h *hall) next() tracking.Scan {
	h.time += period
	h.robot = h.robot.Add(h.robotVelocity.Mul(period))
	for _, w := range h.people {
		w.walk(period)
	}
	said := h.robot.Add(h.poseError)
	s := tracking.Scan{Time: h.time, Laser: said, Robot: said, First: h.yaw - h.view/2, Step: h.view / float64(h.beams), MinRange: 0.05, MaxRange: 12}
	for i := range h.beams {
		s.Ranges = append(s.Ranges, float32(h.cast(plane.Heading(s.First+float64(i)*s.Step))+0.01*h.rng.NormFloat64()))
	}
	s.First += h.yawError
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
