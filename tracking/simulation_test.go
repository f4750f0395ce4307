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

// slab is a box at any angle, which may move.
type slab struct {
	at, size, velocity r2.Point
	yaw, turnRate      float64
	// glint is within how many radians of square on it gives an echo, if it is glass.
	glint float64
}

func (s *slab) move(seconds float64) {
	s.velocity = plane.Turn(s.velocity, plane.Heading(s.turnRate*seconds))
	s.at, s.yaw = s.at.Add(s.velocity.Mul(seconds)), s.yaw+s.turnRate*seconds
}

func (s *slab) cast(from, along r2.Point) float64 {
	from, along = plane.Unturn(from.Sub(s.at), plane.Heading(s.yaw)), plane.Unturn(along, plane.Heading(s.yaw))
	if s.glint > 0 && math.Abs(along.X) > s.glint {
		return math.Inf(1)
	}
	return castBox(r2.RectFromCenterSize(r2.Point{}, s.size), from, along)
}

func castBox(b r2.Rect, from, along r2.Point) float64 {
	x0, x1 := (b.X.Lo-from.X)/along.X, (b.X.Hi-from.X)/along.X
	y0, y1 := (b.Y.Lo-from.Y)/along.Y, (b.Y.Hi-from.Y)/along.Y
	if in := max(min(x0, x1), min(y0, y1)); in > 0 && in <= min(max(x0, x1), max(y0, y1)) {
		return in
	}
	return math.Inf(1)
}

func castDisc(centre r2.Point, radius float64, from, along r2.Point) float64 {
	if ahead, aside := centre.Sub(from).Dot(along), centre.Sub(from).Cross(along); ahead > 0 && math.Abs(aside) < radius {
		return ahead - math.Sqrt(radius*radius-aside*aside)
	}
	return math.Inf(1)
}

// hall is a room of 14 m by 10 m with a pillar, and a robot with a laser in it.
type hall struct {
	rng       *rand.Rand
	tracker   tracking.Tracker
	time      float64
	grid      *roadmap.Grid
	walls     []r2.Rect // on the map
	boxes     []r2.Rect // and not on it
	slabs     []*slab
	poles     []r2.Point
	poleWidth float64
	people    []*walker

	robot, robotVelocity r2.Point
	yaw, view            float64
	beams                int
	poseError            r2.Point
	yawError, turnRate   float64
	// delayOf returns how many seconds after the stamp a beam is, from 0 for the first to 1 for the last. It may be nil.
	delayOf func(share float64) float64
	// driver may change each scan.
	driver func(*tracking.Scan)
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
func (h *hall) cast(from, along r2.Point) float64 {
	least := math.Inf(1)
	for _, all := range [][]r2.Rect{h.walls, h.boxes} {
		for _, b := range all {
			least = min(least, castBox(b, from, along))
		}
	}
	for _, s := range h.slabs {
		least = min(least, s.cast(from, along))
	}
	for _, pole := range h.poles {
		least = min(least, castDisc(pole, h.poleWidth/2, from, along))
	}
	for _, w := range h.people {
		centres, radius := w.discs()
		for _, c := range centres {
			least = min(least, castDisc(c, radius, from, along))
		}
	}
	return least
}

// laserAt returns the laser's true pose at a time near the present.
func (h *hall) laserAt(time float64) (at r2.Point, yaw float64, known bool) {
	return h.robot.Add(h.robotVelocity.Mul(time - h.time)), h.yaw + h.turnRate*(time-h.time), true
}

const period = 0.1 // seconds

// next goes on by one period, and returns the scan.
func (h *hall) next() tracking.Scan {
	h.time += period
	h.robot, h.yaw = h.robot.Add(h.robotVelocity.Mul(period)), h.yaw+h.turnRate*period
	for _, w := range h.people {
		w.walk(period)
	}
	for _, s := range h.slabs {
		s.move(period)
	}
	said := h.robot.Add(h.poseError)
	s := tracking.Scan{
		Time: h.time, Laser: said, Robot: said, RobotYaw: h.yaw, First: h.yaw - h.view/2, Step: h.view / float64(h.beams), MinRange: 0.05, MaxRange: 12,
	}
	for i := range h.beams {
		from, yaw := h.robot, h.yaw
		if h.delayOf != nil {
			from, yaw, _ = h.laserAt(h.time + h.delayOf(float64(i)/float64(h.beams)))
		}
		s.Ranges = append(s.Ranges, float32(h.cast(from, plane.Heading(yaw-h.view/2+float64(i)*s.Step))+0.01*h.rng.NormFloat64()))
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
			t.Fatalf("with the robot at %.2f, no track is at %.2f: %.3v", h.robot, at, tracks)
		}
	}
}
