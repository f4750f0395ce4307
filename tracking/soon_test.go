package tracking_test

import (
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/tracking"
)

// secondsToFind returns how long a walker goes without a track that moves, up to three seconds.
func (h *hall) secondsToFind(t testing.TB, w *sim.Person) (seconds float64) {
	isWalker := func(track tracking.Track) bool { return moves(track) && plane.Norm(centre(track).Sub(w.At)) < 0.4 }
	for seconds < 3 {
		if seconds += period; slices.ContainsFunc(h.run(t, period, nil), isWalker) {
			break
		}
	}
	return seconds
}

// Each walker goes any way, at 0.5 to 1.5 m/s. The table has the mean seconds that release e823f09 took.
func TestWalkersAreFoundSoon(t *testing.T) {
	for name, c := range map[string]struct {
		beams                      int
		distance, driving          float64
		standsFirst, boxes, hidden bool
		released                   float64
	}{
		"near":                {beams: 720, distance: 2.5, released: 0.373},
		"far":                 {beams: 720, distance: 5, released: 0.377},
		"a coarse scan":       {beams: 360, distance: 3, released: 0.387},
		"coarse and far":      {beams: 360, distance: 5.5, released: 0.455},
		"a robot that drives": {beams: 720, distance: 3, driving: 0.5, released: 0.384},
		"beside a box":        {beams: 720, distance: 3, boxes: true, released: 0.379},
		"from behind a box":   {beams: 720, distance: 3, hidden: true, released: 0.734},
		"one who sets off":    {beams: 720, distance: 3, standsFirst: true, released: 0.513},
	} {
		const trials = 100
		mean := 0.0
		for seed := range uint64(trials) {
			h := newHall(t, seed)
			h.Laser.Beams, h.Robot.Point = c.beams, r2.Point{X: 4, Y: 5}
			w := &sim.Person{At: h.Robot.Add(plane.Heading(h.Rand.Float64() - 0.7).Mul(c.distance)), Cylinder: seed%4 == 0, Phase: float64(seed)}
			way := plane.Heading(7 * h.Rand.Float64())
			if c.boxes {
				side := way.Ortho().Mul(0.65)
				if side.Dot(w.At.Sub(h.Robot.Point)) < 0 {
					side = side.Mul(-1)
				}
				h.Things = boxes(plane.Square(w.At.Add(side), 0.2))
			}
			if c.hidden { // it steps out
				towards := w.At.Sub(h.Robot.Point).Normalize()
				h.Things, way = boxes(plane.Square(w.At.Sub(towards.Mul(0.6)), 0.25)), towards.Ortho()
			}
			if c.standsFirst {
				h.People = []*sim.Person{w}
			}
			h.run(t, 2, nil)
			h.People, h.Robot.Command.Velocity.X, w.Velocity = []*sim.Person{w}, c.driving, way.Mul(0.5+h.Rand.Float64())
			mean += h.secondsToFind(t, w) / trials
		}
		if t.Logf("%s: %.3f s", name, mean); mean > c.released+period/4 {
			t.Errorf("%s: want the %v s of the release, to a quarter of a scan", name, c.released)
		}
	}
}
