package sim

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Laser is level, and at the robot's origin. Its beams are spread evenly over a view, from right to left.
type Laser struct {
	Beams       int
	View, Reach float64 // radians, and metres
	Noise       float64 // the standard deviation of a range
	// DelayOf returns how many seconds from now a beam is, from 0 for the first to 1 for the last. If it is nil, all are at once.
	DelayOf func(share float64) float64
}

// Sweep is how many seconds the beams of [SweepingLaser] take. The last is now.
const Sweep = 0.1

// SweepingLaser returns one of 720 beams all round, which turns ten times a second and sees for 12 m.
func SweepingLaser() Laser {
	return Laser{Beams: 720, View: 2 * math.Pi, Reach: 12, Noise: 0.01, DelayOf: func(share float64) float64 { return (share - 1) * Sweep }}
}

// Bearing returns that of a beam, from the robot's heading.
func (l *Laser) Bearing(beam int) float64 { return l.View * (float64(beam)/float64(l.Beams) - 0.5) }

// Scan returns the range of each beam, which is +Inf if it has no echo.
func (w *World) Scan() []float32 {
	l, targets := &w.Laser, w.targets()
	ranges := make([]float32, l.Beams)
	for i := range ranges {
		from, along, delay := w.beam(i)
		ranges[i] = float32(w.cast(targets, from, along, delay) + l.Noise*w.Rand.NormFloat64())
	}
	return ranges
}

func (w *World) beam(i int) (from, along r2.Point, delay float64) {
	if l := &w.Laser; l.DelayOf != nil {
		delay = l.DelayOf(float64(i) / float64(l.Beams))
	}
	at := w.Robot.PoseAfter(delay)
	return at.Point, plane.Heading(at.Yaw + w.Laser.Bearing(i)), delay
}

// Echoes returns where those of the latest scan are that are not of walls.
func (w *World) Echoes(ranges []float32) (places []r2.Point) {
	for i, metres := range ranges {
		from, along, _ := w.beam(i)
		if float64(metres) < min(w.Floor.cast(from, along, w.Laser.Reach)-5*w.Laser.Noise, w.Laser.Reach) {
			places = append(places, from.Add(along.Mul(float64(metres))))
		}
	}
	return places
}

// Cast returns the distance along a ray to the first thing that the laser would see, or +Inf.
func (w *World) Cast(from, along r2.Point) float64 { return w.cast(w.targets(), from, along, 0) }

// target is something that gives an echo, within a circle.
type target struct {
	Shape
	centre, velocity r2.Point
	radius           float64
	// Glass gives one only to a beam whose product with its axis is at most its glint.
	axis  r2.Point
	glint float64
}

func (w *World) targets() (all []target) {
	add := func(t target) {
		box := t.bounds()
		t.centre, t.radius = box.Center(), box.Size().Norm()/2
		all = append(all, t)
	}
	for _, t := range w.Things {
		if !t.Low {
			add(target{Shape: t.Shape(), velocity: t.Velocity, axis: plane.Heading(t.Yaw), glint: t.Glint})
		}
	}
	for _, p := range w.People {
		for _, leg := range p.legs() {
			add(target{Shape: leg, velocity: p.Velocity})
		}
	}
	return all
}

func (w *World) cast(targets []target, from, along r2.Point, delay float64) float64 {
	least := w.Floor.cast(from, along, w.Laser.Reach)
	for i := range targets {
		t := &targets[i]
		from := from.Sub(t.velocity.Mul(delay))
		if math.Abs(t.centre.Sub(from).Cross(along)) <= t.radius && (t.glint == 0 || math.Abs(along.Dot(t.axis)) <= t.glint) {
			least = min(least, t.cast(from, along))
		}
	}
	if least > w.Laser.Reach {
		return math.Inf(1)
	}
	return least
}
