package tracking_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/tracking"
)

// quantile bounds 95 % of χ² with two degrees of freedom.
const quantile = 5.991

// coverage counts how often the 95 % regions hold the truth.
type coverage struct{ all, positions, velocities float64 }

// add takes the track that is nearest to a person. If there is none, both regions have missed.
func (c *coverage) add(w *sim.Person, tracks []tracking.Track) {
	c.all++
	var nearest *tracking.Track
	for i, track := range tracks {
		if nearest == nil || plane.Norm(centre(track).Sub(w.At)) < plane.Norm(centre(*nearest).Sub(w.At)) {
			nearest = &tracks[i]
		}
	}
	if nearest == nil {
		return
	}
	if off := centre(*nearest).Sub(w.At); off.Dot(off) <= quantile*nearest.Covariance[0] {
		c.positions++
	}
	if off := nearest.Velocity.Sub(w.Velocity); off.Dot(off) <= quantile*nearest.VelocityCovariance[0] {
		c.velocities++
	}
}

// check wants 90 to 99 %. No filter can know that a walker will never turn, so one who does not may be held more often.
func (c *coverage) check(t *testing.T, straight bool) {
	positions, velocities := c.positions/c.all, c.velocities/c.all
	t.Logf("the regions hold %.1f %% of %v positions, and %.1f %% of the velocities", 100*positions, c.all, 100*velocities)
	if min(positions, velocities) < 0.9 || max(positions, velocities) > 0.99 && !straight {
		t.Error("want 90 to 99 %")
	}
}

// stroll now and then changes a walker's pace and starts or ends a turn. It turns away from the walls and the robot.
func (h *hall) stroll(w *sim.Person) {
	if h.Rand.Float64() < period/2 {
		w.TurnRate = float64(h.Rand.IntN(2)) * 0.5 * h.Rand.NormFloat64()
	}
	speed := plane.Norm(w.Velocity)
	w.Velocity = w.Velocity.Mul(min(max(speed+0.1*math.Sqrt(period)*h.Rand.NormFloat64(), 0.5), 1.7) / speed)
}

// crossing returns a walker who passes the robot at 1 to 3.5 m, after about three seconds.
func crossing(rng *rand.Rand, robot r2.Point) *sim.Person {
	heading := plane.Heading(0.6*rng.NormFloat64() + math.Pi*float64(rng.IntN(2)))
	velocity := heading.Mul(0.6 + 0.8*rng.Float64())
	aside := (1 + 2*rng.Float64()) * float64(2*rng.IntN(2)-1)
	return &sim.Person{At: robot.Add(heading.Ortho().Mul(aside)).Sub(velocity.Mul(3)), Velocity: velocity, Phase: 7 * rng.Float64()}
}

func TestALasersCovariancesAreHonest(t *testing.T) {
	for name, c := range map[string]struct {
		cylinders, straight, driving bool
		people, beams                int
	}{
		"legs":                {people: 1, beams: 720},
		"cylinders":           {cylinders: true, people: 1, beams: 720},
		"a coarse scan":       {people: 1, beams: 360},
		"three people":        {people: 3, beams: 1000},
		"a robot that drives": {people: 2, beams: 720, driving: true},
		"straight legs":       {straight: true, people: 1, beams: 720},
		"straight cylinders":  {straight: true, cylinders: true, people: 1, beams: 720},
	} {
		t.Run(name, func(t *testing.T) {
			var covered coverage
			for seed := range uint64(25) {
				h := newHall(t, seed)
				h.Laser.Beams = c.beams
				if c.driving {
					h.Robot.Command.Velocity = r2.Point{X: 0.4, Y: 0.1}
				}
				for range c.people {
					w := crossing(h.Rand, h.Robot.Point)
					w.Cylinder = c.cylinders
					h.People = append(h.People, w)
				}
				h.run(t, 1, nil)
				h.run(t, 5, func(tracks []tracking.Track) {
					for _, w := range h.People {
						if plane.Rect([4]float64{0.6, 0.6, 13.4, 9.4}).ContainsPoint(w.At) {
							covered.add(w, tracks)
						}
						if !c.straight {
							h.stroll(w)
						}
					}
				})
			}
			covered.check(t, c.straight)
		})
	}
}

// detect returns a box at a place, with a standard deviation.
func detect(at r2.Point, sigma float64) tracking.Detection {
	corners := plane.Square(at, 0.2).Vertices()
	return tracking.Detection{Footprint: corners[:], Covariance: [4]float64{sigma * sigma, 0, 0, sigma * sigma}}
}

// lastingError returns a source of errors that have a correlation from one to the next.
func lastingError(rng *rand.Rand, sigma, correlation float64) func() r2.Point {
	draw := func() r2.Point { return r2.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Mul(sigma) }
	now := draw()
	return func() r2.Point {
		now = now.Mul(correlation).Add(draw().Mul(math.Sqrt(1 - correlation*correlation)))
		return now
	}
}

func TestADetectorsCovariancesAreHonest(t *testing.T) {
	for name, c := range map[string]struct {
		sigma, correlation float64
		straight           bool
	}{
		"fresh errors": {sigma: 0.05}, "lasting errors": {sigma: 0.05, correlation: 0.6}, "large ones": {sigma: 0.15, correlation: 0.6},
		"straight": {sigma: 0.1, correlation: 0.6, straight: true}, "straight, fresh": {sigma: 0.05, straight: true},
	} {
		t.Run(name, func(t *testing.T) {
			var covered coverage
			for seed := range uint64(60) {
				h := newHall(t, seed)
				w, off := crossing(h.Rand, h.Robot.Point), lastingError(h.Rand, c.sigma, c.correlation)
				for i := range 100 {
					var seen []tracking.Detection
					if at := w.At.Add(off()); h.Rand.Float64() > 0.03 {
						seen = append(seen, detect(at, c.sigma))
					}
					testkit.Check(t, h.tracker.Detections(period*float64(i), seen))
					if i >= 10 {
						covered.add(w, h.tracker.Tracks())
					}
					if w.Step(nil, period); !c.straight {
						h.stroll(w)
					}
				}
			}
			covered.check(t, c.straight)
		})
	}
}
