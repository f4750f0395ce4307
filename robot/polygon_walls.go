package robot

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Walls returns the walls, or nil.
func (p *Polygon) Walls() *roadmap.Grid { return p.origin.walls }

// Check implements roadmap.Space.
func (p *Polygon) Check(q []float64) error {
	switch {
	case !p.origin.contains(plane.Point(q)):
		return errOffMap
	case !p.Connects(q, q):
		return errInWall
	}
	return nil
}

// Connects reports whether the origin stays within its bounds, and the swept body touches no wall. It does not ask
// whether the robot can steer that way.
func (p *Polygon) Connects(a, b []float64) bool {
	arc := arcOf(a, b)
	return p.contains(arc) && misses(p.Walls(), p.shape, arc)
}

// contains halves an arc for as long as it could bulge beyond the bounds.
func (p *Polygon) contains(arc rigid.Arc) bool {
	inside := func(margin float64) bool {
		for _, corner := range [4]r2.Point{{X: margin}, {X: -margin}, {Y: margin}, {Y: -margin}} {
			if !p.origin.contains(arc.From.Add(corner)) || !p.origin.contains(arc.To.Add(corner)) {
				return false
			}
		}
		return true
	}
	bulge := arc.Bulge(0)
	return inside(2*bulge) || inside(0) && (bulge < 1e-6 || p.contains(arc.Part(0, 0.5)) && p.contains(arc.Part(0.5, 1)))
}

// misses reports whether a shape that is swept along an arc touches none of the walls, which may be nil.
func misses(walls *roadmap.Grid, shape *rigid.Shape, arc rigid.Arc) bool {
	reach := shape.Reach + 2*arc.Bulge(0)
	if walls == nil || walls.Room(arc.From.Point) > reach+arc.Length {
		return true
	}
	if arc.Bulge(0) > 0 || arc.Length <= 2*reach {
		return touchless(walls, shape, arc)
	}
	// A long straight motion is tested only where the circle round the shape touches a wall.
	for from, to := range walls.Touches(arc.From.Point, arc.To.Point, reach) {
		if !touchless(walls, shape, arc.Part(from/arc.Length, to/arc.Length)) {
			return false
		}
	}
	return true
}

func touchless(walls *roadmap.Grid, shape *rigid.Shape, arc rigid.Arc) bool {
	isClear := func(p rigid.Patch, bound float64) float64 {
		if bound > 0 && walls.ClearOf(p.Polygon, p.Pad) {
			return 1
		}
		return 0
	}
	ground := rigid.Sweep{Shape: shape, Path: []rigid.Pose{arc.From, arc.To}}
	return ground.Least(rigid.Measure{Of: isClear, Precision: 2 * rigid.ChordError, Slack: 1}, 1) == 1
}

// Gap returns about the least distance from the body to the walls, on a motion that turns by a quarter of a radian or less. If that
// is over a limit, it may return anything between the two.
func (p *Polygon) Gap(a, b []float64, limit float64) float64 {
	if p.Walls() == nil {
		return math.Inf(1)
	}
	from, to := rigid.PoseOf(a), rigid.PoseOf(b)
	if room := p.Walls().Room(plane.Lerp(from.Point, to.Point, 0.5)) - p.shape.Reach - plane.Norm(to.Sub(from.Point))/2; room >= limit {
		return room
	}
	middle, half := p.shape.Box.Center(), p.shape.Box.Size().Mul(0.5)
	around := func(at rigid.Pose) (heading r2.Point, box r2.Rect) {
		heading = plane.Heading(at.Yaw)
		cos, sin := math.Abs(heading.X), math.Abs(heading.Y)
		size := r2.Point{X: cos*half.X + sin*half.Y + limit, Y: sin*half.X + cos*half.Y + limit}.Mul(2)
		return heading, r2.RectFromCenterSize(at.Add(plane.Turn(middle, heading)), size)
	}
	firstHeading, firstBox := around(from)
	lastHeading, lastBox := around(to)
	// As the body sees it, each point of a wall moves about straight. The box round its way says which to measure.
	type sighting struct {
		first, last r2.Point
		atLeast2    float64
	}
	sightings, nearest := make([]sighting, 0, 64), 0
	for _, wall := range p.Walls().AppendSurface(make([]r2.Point, 0, 128), firstBox.Union(lastBox)) {
		first, last := plane.Unturn(wall.Sub(from.Point), firstHeading), plane.Unturn(wall.Sub(to.Point), lastHeading)
		x := math.Abs((first.X+last.X)/2-middle.X) - math.Abs(last.X-first.X)/2 - half.X
		y := math.Abs((first.Y+last.Y)/2-middle.Y) - math.Abs(last.Y-first.Y)/2 - half.Y
		if atLeast2 := (x*(x+math.Abs(x)) + y*(y+math.Abs(y))) / 2; atLeast2 < limit*limit {
			if sightings = append(sightings, sighting{first, last, atLeast2}); atLeast2 < sightings[nearest].atLeast2 {
				nearest = len(sightings) - 1
			}
		}
	}
	least2 := limit * limit
	for i := range sightings {
		if s := &sightings[(nearest+i)%len(sightings)]; s.atLeast2 < 0.99*least2 {
			least2 = min(least2, plane.ToPolygon2(s.first, s.last, p.shape.Outline))
		}
	}
	return math.Sqrt(least2)
}
