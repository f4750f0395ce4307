package sim

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Roam is a walk from one errand to the next.
type Roam struct {
	Speed float64
	// Errand returns the places on the way to the next goal.
	Errand func(from r2.Point) []r2.Point
	// GivesWay makes the person steer clear of the robot, as everyone who roams does of other people.
	GivesWay bool

	way []r2.Point
}

// How people walk, in metres and seconds.
const (
	reached      = 0.4 // from a place on the way
	relaxation   = 0.5 // in which they take up the velocity that they want
	foresight    = 2.5
	comfort      = 0.25 // between two rims
	closestBrush = 0.03
)

func (r *Roam) step(p *Person, w *World, seconds float64) {
	if len(r.way) > 0 && plane.Norm(r.way[0].Sub(p.At)) < reached {
		r.way = r.way[1:]
	}
	if len(r.way) == 0 {
		if r.way = r.Errand(p.At); len(r.way) == 0 {
			r.way = []r2.Point{p.At}
		}
	}
	wanted := r.way[0].Sub(p.At).Normalize().Mul(r.Speed)
	for _, other := range w.People {
		if other != p && other.Presence == Present {
			wanted = wanted.Add(p.sidestep(other.At, other.Velocity, PersonRadius))
		}
	}
	body := w.Robot.Shape()
	part := body.nearest(p.At)
	if r.GivesWay {
		wanted = wanted.Add(p.sidestep(part, w.Robot.Velocity, body.Margin))
	}
	p.Velocity = p.Velocity.Add(plane.AtMost(wanted, 1.2*r.Speed).Sub(p.Velocity).Mul(seconds / relaxation))
	if r.GivesWay && body.Gap(p.Shape()) < closestBrush {
		p.stopShort(part.Sub(p.At).Normalize())
	}
	for _, axis := range []r2.Point{{X: 1}, {X: -1}, {Y: 1}, {Y: -1}} {
		if w.Floor.cast(p.At, axis, PersonRadius) <= PersonRadius {
			p.stopShort(axis)
		}
	}
	p.At = p.At.Add(p.Velocity.Mul(seconds))
}

// sidestep returns the change of velocity by which a person would pass a disc in comfort.
func (p *Person) sidestep(at, velocity r2.Point, radius float64) r2.Point {
	apart, closing := p.At.Sub(at), p.Velocity.Sub(velocity)
	when := min(max(-apart.Dot(closing)/max(closing.Dot(closing), 1e-9), 0), foresight)
	miss := apart.Add(closing.Mul(when))
	lacking := PersonRadius + radius + comfort - plane.Norm(miss)
	if lacking <= 0 {
		return r2.Point{}
	}
	keepRight := closing.Ortho().Mul(-0.02)
	return miss.Add(keepRight).Normalize().Mul(2 * lacking / (when + relaxation))
}

// stopShort takes out of the velocity what leads in a direction.
func (p *Person) stopShort(direction r2.Point) {
	p.Velocity = p.Velocity.Sub(direction.Mul(max(p.Velocity.Dot(direction), 0)))
}
