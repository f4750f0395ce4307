package taut

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// A place is cramped if it lacks the clearance, and a small step away from the nearest wall would gain
// some. So the middle of a narrow passage is not cramped. A motion's deficit is the clearance that it
// lacks, summed along its cramped parts.

// maxSamples bounds the work on one stretch beside a wall, for a robot that is tiny against the cells.
const maxSamples = 128

func (b *band) wantsClearance() bool { return b.Walls != nil && b.Clearance > 0 }

// fullRoom is the distance from the centre to the walls that keeps the clearance.
func (b *band) fullRoom() float64 { return b.Radius + b.Clearance }

// allows reports whether a motion is valid, keeps to the allowed levels, and has no more than a deficit.
func (b *band) allows(from, to r2.Point, deficit float64) bool {
	if b.Stopped() || !b.withinRisk(from, to) {
		return false
	}
	nearWall, taken := true, 0.0
	if b.wantsClearance() {
		taken, nearWall = b.deficit(from, to, deficit)
	}
	if taken > deficit || nearWall && !b.Connects(from, to) {
		b.blocker = -1
		return false
	}
	return true
}

// Deficit returns that of a path.
func Deficit(w *World, path []r2.Point) float64 {
	b := bandThrough(w, path)
	return b.deficitAlong(b.points...)
}

// deficitAlong adds up the deficit between waypoints, and notes each in its first waypoint.
func (b *band) deficitAlong(points ...point) (total float64) {
	for i := 1; i < len(points) && b.wantsClearance(); i++ {
		from := &points[i-1]
		if !from.measured {
			from.deficit, _ = b.deficit(from.Point, points[i].Point, math.Inf(1))
			from.measured = true
		}
		total += from.deficit
	}
	return total
}

// deficit measures a motion, until the result passes a limit. It also reports whether the motion comes
// within the clearance of a wall at all.
func (b *band) deficit(from, to r2.Point, limit float64) (total float64, nearWall bool) {
	direction := to.Sub(from).Normalize()
	for first, last := range b.Walls.Touches(from, to, b.fullRoom()) {
		nearWall = true
		samples := min(math.Ceil((last-first)/(b.fullRoom()/6)), maxSamples)
		step := (last - first) / samples
		for i := 0.5; i < samples; i++ {
			lack, _, _ := b.shortfall(from.Add(direction.Mul(first + i*step)))
			if total += lack * step; total > limit {
				return total, true
			}
		}
	}
	return total, nearWall
}

// shortfall returns the clearance that a place lacks, or 0 if it is not cramped. It then also returns the
// distance to the nearest wall, and the direction away from it.
func (b *band) shortfall(p r2.Point) (lack, distance float64, away r2.Point) {
	wall, found := b.Walls.Nearest(p, b.fullRoom())
	if !found {
		return 0, 0, away
	}
	distance = plane.Norm(p.Sub(wall))
	away = p.Sub(wall).Normalize()
	lack = b.wantedRoom(p) - distance
	// The step is long enough that a path need not follow each jag of a passage's middle line.
	step := max(precision, (distance-b.Radius)/4)
	if beside := p.Add(away.Mul(step)); lack <= 0 || !b.hasRoom(beside, distance+step/2) {
		return 0, 0, away
	}
	return lack, distance, away
}

func (b *band) hasRoom(p r2.Point, room float64) bool {
	_, found := b.Walls.Nearest(p, room)
	return !found
}

// wantedRoom is fullRoom, except near an end of the path that has less. The path leaves such an end at 30°
// to the wall, and not by a sharp turn.
func (b *band) wantedRoom(p r2.Point) float64 {
	room := b.fullRoom()
	for _, end := range [2]r2.Point{b.points[0].Point, b.points[len(b.points)-1].Point} {
		way := p.Sub(end)
		if way.Dot(way) >= 4*room*room {
			continue
		}
		if wall, found := b.Walls.Nearest(end, room); found {
			room = min(room, plane.Norm(end.Sub(wall))+plane.Norm(way)/2)
		}
	}
	return room
}

// clearWalls pushes the cramped parts of the path away from the walls, as far as the allowed levels let it.
func (b *band) clearWalls() {
	const passes = 4
	for pass := 0; pass < passes && b.wantsClearance() && b.subdivide(); pass++ {
		moved := false
		for i := 1; i+1 < len(b.points); i++ {
			moved = b.push(i) || moved
		}
		if !moved {
			return
		}
	}
}

// subdivide puts waypoints close together along the cramped parts, and reports whether there are any.
func (b *band) subdivide() (cramped bool) {
	points := []point{b.points[0]}
	for i, to := range b.points[1:] {
		from := b.points[i]
		if from.measured && from.deficit == 0 {
			points = append(points, to)
			continue
		}
		along := to.Sub(from.Point)
		length := plane.Norm(along)
		at := func(distance float64) r2.Point { return from.Add(along.Mul(distance / length)) }
		done := 0.0
		for first, last := range b.Walls.Touches(from.Point, to.Point, b.fullRoom()) {
			if deficit, _ := b.deficit(at(first), at(last), 0); !(deficit > 0) {
				continue
			}
			cramped = true
			spacing := max(b.fullRoom()/4, (last-first)/maxSamples, precision)
			for next := max(first, done+spacing); next < min(last+spacing, length-spacing/2); next += spacing {
				points[len(points)-1].measured = false
				points = append(points, point{Point: at(next)})
				done = next
			}
		}
		points = append(points, to)
	}
	b.points = points
	return cramped
}

// push moves a cramped waypoint away from the nearest wall, until it has the clearance or nears another
// wall. It reports whether it moved it.
func (b *band) push(i int) bool {
	before, p, after := b.points[i-1].Point, b.points[i].Point, b.points[i+1].Point
	lack, distance, away := b.shortfall(p)
	if lack == 0 {
		return false
	}
	// A little more keeps the lines between the waypoints clear too.
	size := lack + b.fullRoom()/16
	b.focus(size, b.points[i-1:i+2]...)
	possible := func(share float64) bool {
		moved := p.Add(away.Mul(share * size))
		if !b.hasRoom(moved, distance+0.8*share*size) || !b.Contains(moved) || !b.Admits(moved) {
			b.blocker = -1
			return false
		}
		return b.withinRisk(before, moved) && b.withinRisk(moved, after) && b.Connects(before, moved) && b.Connects(moved, after)
	}
	share := 1.0
	if !possible(share) {
		const forClearance = 10 // more than any turn presses
		share = b.furthest(size, possible)
		if b.press(forClearance); b.blocker >= 0 {
			b.wanted[b.blocker] = max(b.wanted[b.blocker], (1-share)*size)
		}
	}
	if share > 0 {
		b.replace(i, 1, false, p.Add(away.Mul(share*size)))
	}
	return share > 0
}
