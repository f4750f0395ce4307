package trip

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/steer"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Robot is what is known of a robot, whatever its obstacles are. Its methods hide whether it has wheels, so that a
// rule of choice need not ask.
type Robot struct {
	roadmap.Space
	Escaper roadmap.Escaper // nil if a start may not overlap a wall
	Disc    roadmap.Round   // the robot itself, or the disc within it; nil if there is neither
	Walls   *roadmap.Grid   // may be nil
	Wheels  *Wheels         // nil for a robot that moves in any direction
}

// Wheels describes a robot that never slides sideways.
type Wheels struct {
	steer.Steering
	Reach      float64  // of its furthest corner
	Body       r2.Rect  // round its footprint
	CoreCentre r2.Point // of the disc within it
	// Gap is as in planner.Steered.
	Gap func(a, b []float64, limit float64) float64
}

// Cover returns the centres and the radius of some discs that together hold the body.
func (w *Wheels) Cover() (centres []r2.Point, radius float64) {
	size := w.Body.Size()
	side := max(min(size.X, size.Y), max(size.X, size.Y)/8)
	columns, rows := math.Ceil(size.X/side), math.Ceil(size.Y/side)
	cell := r2.Point{X: size.X / columns, Y: size.Y / rows}
	for x := 0.5; x < columns; x++ {
		for y := 0.5; y < rows; y++ {
			centres = append(centres, w.Body.Lo().Add(r2.Point{X: x * cell.X, Y: y * cell.Y}))
		}
	}
	return centres, cell.Norm() / 2
}

// CoreAt returns where the disc within the body is.
func (w *Wheels) CoreAt(p rigid.Pose) []float64 { return plane.Config(p.Place(w.CoreCentre)) }

// Reach returns how far from its origin a point of the robot lies that moves as it turns.
func (r *Robot) Reach() float64 {
	if r.Wheels == nil {
		return 0
	}
	return r.Wheels.Reach
}

// IsConfig reports whether q is well formed, and so may be given to the robot.
func (r *Robot) IsConfig(q []float64) bool {
	return len(q) == r.Dim() && limits.Position("", q...) == nil
}

// DiscRoute returns the way that the Disc takes on a path.
func (r *Robot) DiscRoute(waypoints [][]float64) [][]float64 {
	if r.Wheels == nil {
		return waypoints
	}
	var route [][]float64
	for _, q := range waypoints {
		route = append(route, r.Wheels.CoreAt(rigid.PoseOf(q)))
	}
	return slices.CompactFunc(route, slices.Equal)
}

// Toward returns the configuration at a distance on the way from a to b in the plane, or b if that is nearer.
func (r *Robot) Toward(a, b []float64, distance float64) []float64 {
	if r.Wheels != nil {
		if arc := rigid.Between(rigid.PoseOf(a), rigid.PoseOf(b)); arc.Length > distance {
			return arc.At(distance / arc.Length).Config(3)
		}
		return b
	}
	way := plane.Point(b).Sub(plane.Point(a))
	if plane.Norm(way) <= distance {
		return b
	}
	at := shifted(a, way.Normalize().Mul(distance))
	for i := 2; i < len(at); i++ {
		at[i] += (b[i] - a[i]) * distance / plane.Norm(way)
	}
	return at
}

// Stretch returns the first metres of a path.
func (r *Robot) Stretch(waypoints [][]float64, length float64) [][]float64 {
	for i, b := range waypoints[1:] {
		step := r.Distance(waypoints[i], b)
		if step >= length {
			return append(slices.Clone(waypoints[:i+1]), r.Toward(waypoints[i], b, length))
		}
		length -= step
	}
	return waypoints
}

// FirstMoves returns the configurations that one motion of a length leads to.
func (r *Robot) FirstMoves(from []float64, length float64) [][]float64 {
	const bearings = 24
	if r.Wheels != nil {
		return rigid.Configs(r.Wheels.Ring(rigid.PoseOf(from), length), 3)
	}
	return RingRound(from, length, bearings)
}

// RingRound returns configurations that lie evenly round one in the plane.
func RingRound(centre []float64, radius float64, count int) [][]float64 {
	places := make([][]float64, count)
	for i := range places {
		places[i] = shifted(centre, plane.Heading(2*math.Pi*float64(i)/float64(count)).Mul(radius))
	}
	return places
}

func shifted(q []float64, by r2.Point) []float64 {
	moved := slices.Clone(q)
	moved[0] += by.X
	moved[1] += by.Y
	return moved
}
