package sim

import (
	"math"
	"sort"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// PersonRadius is that of a body, in metres. The laser sees only the legs.
const PersonRadius = 0.25

// Presence says how far a person is part of the world.
type Presence int

// Someone who is approaching can be seen, but is not yet where anyone has recorded them, and so is not touched.
const (
	Present Presence = iota
	Approaching
	Absent
)

// Person is a disc on two swinging legs, or one cylinder.
type Person struct {
	At, Velocity r2.Point
	Presence     Presence
	Cylinder     bool
	Phase        float64 // of the legs
	// Walk, if it is nil, is at an even speed and this TurnRate.
	Walk     Walk
	TurnRate float64
}

// Walk moves a person through some seconds from the world's time on.
type Walk interface {
	step(p *Person, w *World, seconds float64)
}

// Step lets some seconds pass. Someone without a Walk needs no world.
func (p *Person) Step(w *World, seconds float64) {
	const strides = 0.9 // a second
	if p.Phase += 2 * math.Pi * strides * seconds; p.Walk != nil {
		p.Walk.step(p, w, seconds)
		return
	}
	p.Velocity = plane.Turn(p.Velocity, plane.Heading(p.TurnRate*seconds))
	p.At = p.At.Add(p.Velocity.Mul(seconds))
}

// Shape returns the ground that the body covers.
func (p *Person) Shape() Shape { return Disc(p.At, PersonRadius) }

func (p *Person) legs() []Shape {
	const legRadius, cylinderRadius = 0.06, 0.2
	switch {
	case p.Presence == Absent:
		return nil
	case p.Cylinder:
		return []Shape{Disc(p.At, cylinderRadius)}
	}
	side := r2.Point{X: 0.07, Y: 0.07}
	if p.Velocity != (r2.Point{}) {
		side = p.Velocity.Normalize().Ortho().Mul(0.1)
	}
	leg, middle := side.Add(p.Velocity.Mul(0.2*math.Sin(p.Phase))), p.At.Add(side.Mul(0.2*math.Cos(p.Phase)))
	return []Shape{Disc(middle.Add(leg), legRadius), Disc(middle.Sub(leg), legRadius)}
}

// Script is a walk by the clock, as it was recorded or made up. It goes straight from place to place, and ignores the robot.
type Script struct {
	Times  []float64
	Places []r2.Point
	// LeadIn is for how many seconds before the first time the person is seen to approach. A recording's people appear from nowhere at
	// its edge, where a robot's own sensor would have seen them coming.
	LeadIn float64
}

// NewScript returns one that sets off at a time, and keeps a speed.
func NewScript(begins, speed float64, places ...r2.Point) *Script {
	s := &Script{Times: []float64{begins}, Places: places}
	for i, to := range places[1:] {
		s.Times = append(s.Times, s.Times[i]+plane.Norm(to.Sub(places[i]))/speed)
	}
	return s
}

// Ends returns the last time.
func (s *Script) Ends() float64 { return s.Times[len(s.Times)-1] }

// At returns where the person is at a time.
func (s *Script) At(time float64) (r2.Point, Presence) {
	switch early := s.Times[0] - time; {
	case time > s.Ends() || early > s.LeadIn:
		return r2.Point{}, Absent
	case early > 0:
		later := min(2, len(s.Times)-1)
		return plane.Lerp(s.Places[0], s.Places[later], -early/max(s.Times[later]-s.Times[0], 1e-3)), Approaching
	case early == 0:
		return s.Places[0], Present
	}
	i := sort.SearchFloat64s(s.Times, time)
	return plane.Lerp(s.Places[i-1], s.Places[i], (time-s.Times[i-1])/(s.Times[i]-s.Times[i-1])), Present
}

func (s *Script) step(p *Person, w *World, seconds float64) {
	before, was := s.At(w.Time)
	p.At, p.Presence = s.At(w.Time + seconds)
	if p.Velocity = p.At.Sub(before).Mul(1 / seconds); was == Absent {
		p.Velocity = r2.Point{}
	}
}

// Cue is a script that begins once the robot has come to some x. Until then the person stands at its first place.
type Cue struct {
	Script
	X     float64
	begun bool
}

func (c *Cue) step(p *Person, w *World, seconds float64) {
	if c.begun = c.begun || w.Robot.X >= c.X; !c.begun {
		delay := w.Time + seconds - c.Times[0]
		for i := range c.Times {
			c.Times[i] += delay
		}
		p.At = c.Places[0]
		return
	}
	c.Script.step(p, w, seconds)
}
