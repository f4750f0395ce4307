// Package sight says what the walls hide from a place: where a person cannot walk straight to, and where the robot cannot see.
package sight

import (
	"math"
	"sync/atomic"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// A view has a ray every 2°. Within its reach, no person fits between two of them.
const (
	rays    = 180
	between = 2 * math.Pi / rays
	reach   = 14 // metres
)

// View is the floor that lies in a straight line from a place. It is safe for concurrent use.
type View struct {
	walls  *roadmap.Grid
	from   r2.Point
	open   float64             // within which there is no wall
	depths [rays]atomic.Uint32 // of each ray that has been cast, in millimetres plus one
}

// From returns the view from a place.
func From(walls *roadmap.Grid, place r2.Point) *View {
	return &View{walls: walls, from: place, open: walls.Room(place)}
}

// Cast returns how far a disc gets along a unit vector before it touches a wall, to a centimetre more. It is +Inf if that is beyond a distance.
func Cast(walls *roadmap.Grid, from, along r2.Point, radius, distance float64) float64 {
	at := func(metres float64) r2.Point { return from.Add(along.Mul(metres)) }
	for free, touching := range walls.Touches(from, at(distance), radius) {
		for touching-free > 0.01 {
			if middle := (free + touching) / 2; walls.Clear(at(free), at(middle), radius) {
				free = middle
			} else {
				touching = middle
			}
		}
		return touching
	}
	return math.Inf(1)
}

// depth returns the distance along a ray to the first wall. It is very great if there is none within reach.
func (v *View) depth(ray int) float64 {
	known := &v.depths[(ray+2*rays)%rays]
	if known.Load() == 0 {
		metres := min(Cast(v.walls, v.from, plane.Heading(float64(ray)*between), 0, reach), 1e6)
		known.Store(uint32(math.Ceil(1000*metres)) + 1)
	}
	return float64(known.Load()-1) / 1000
}

// Hides reports whether walls stop every straight walk short of a disc. A walker's middle stops its own radius before a wall.
func (v *View) Hides(centre r2.Point, radius, walker float64) bool {
	way := centre.Sub(v.from)
	distance := plane.Norm(way)
	stopsShort := distance - radius + walker // a wall before this does
	if stopsShort <= v.open || distance <= radius {
		return false
	}
	bearing := math.Atan2(way.Y, way.X) / between
	if v.depth(int(math.Round(bearing))) >= stopsShort {
		return false
	}
	spread := math.Asin(radius/distance) / between
	for ray := int(math.Floor(bearing - spread)); ray <= int(math.Ceil(bearing+spread)); ray++ {
		if v.depth(ray) >= stopsShort {
			return false
		}
	}
	return true
}
