// Package taut pulls a disc's path taut like a string, and keeps it clear of the walls.
//
// Every move is tested exactly before it is made. So the path stays valid, and it goes no deeper into any
// obstacle than it is allowed to.
package taut

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// World is what a path must keep out of.
type World struct {
	Walls             *roadmap.Grid // may be nil
	Radius, Clearance float64
	// Connects reports whether a motion is valid, and Contains whether a place is.
	Connects func(a, b r2.Point) bool
	Contains func(p r2.Point) bool
	// Admits reports whether a valid place may be a waypoint.
	Admits    func(p r2.Point) bool
	Obstacles []Obstacle
	// Extents holds a box for each obstacle, outside which it is not touched.
	Extents *plane.Boxes
	// Level returns the level of an obstacle on a motion, or a known level if that is deeper.
	Level func(obstacle int, a, b r2.Point, known int) int
	// Stopped reports whether time is up. Every move is then refused.
	Stopped func() bool
}

// Obstacle has the risk of each level from 1 up.
type Obstacle struct{ Risks []float64 }

// Pull returns the path pulled taut and pushed clear of the walls, no deeper into any obstacle than it was.
func Pull(w *World, path []r2.Point) []r2.Point {
	b := newBand(w, path)
	b.dropWaypoints()
	b.clearWalls()
	b.tighten()
	return waypointsOf(b.points)
}

// band is a path that is being pulled.
type band struct {
	*World
	points []point
	// allowed holds the deepest level that the path may take of each obstacle.
	allowed []int
	// pressure holds, per obstacle, how hard the path presses against its allowed level.
	pressure []float64
	wanted   []float64 // as for Worth
	near     []int32   // the obstacles that the move in hand could touch
	blocker  int       // the obstacle that refused the last move to be refused, or -1
}

type point struct {
	r2.Point
	settled bool // it could not be moved, and its neighbours have not been since
	// The deficit of the way to the next waypoint, if that is known.
	measured bool
	deficit  float64
}

func newBand(w *World, path []r2.Point) *band {
	b, n := bandThrough(w, path), len(w.Obstacles)
	b.allowed, b.pressure, b.wanted = make([]int, n), make([]float64, n), make([]float64, n)
	b.allowWhatIsTaken()
	return b
}

// bandThrough returns a band that knows nothing of the obstacles yet.
func bandThrough(w *World, path []r2.Point) *band {
	b := &band{World: w}
	for _, p := range path {
		b.points = append(b.points, point{Point: p})
	}
	return b
}

func waypointsOf(points []point) []r2.Point {
	path := make([]r2.Point, len(points))
	for i, p := range points {
		path[i] = p.Point
	}
	return path
}

func (b *band) length() (total float64) {
	for i, p := range b.points[1:] {
		total += plane.Norm(p.Sub(b.points[i].Point))
	}
	return total
}

const (
	// precision is how near, in metres, the path comes to what it is pulled against.
	precision = 0.001
	// maxTurn is the sharpest turn, in radians, that is left at a waypoint if it can be rounded.
	maxTurn   = 0.3
	maxSweeps = 20
)

// dropWaypoints jumps ahead from each waypoint, twice as far each time, for as long as it can.
func (b *band) dropWaypoints() {
	for i := 0; i+2 < len(b.points); i++ {
		for count := 1; count > 0 && i+2 < len(b.points); {
			count = min(count, len(b.points)-i-2)
			stretch := b.points[i : i+count+2]
			b.focus(0, stretch...)
			if deficit := b.deficitAlong(stretch...); b.allows(stretch[0].Point, stretch[count+1].Point, deficit) {
				b.replace(i+1, count, deficit == 0)
				count *= 2
			} else {
				count /= 2
			}
		}
	}
}

// tighten cuts the corners until none can be cut further.
func (b *band) tighten() {
	b.dropWaypoints()
	for range maxSweeps {
		before, count := b.length(), len(b.points)
		for i := 1; i+1 < len(b.points); i++ {
			if !b.points[i].settled {
				i += b.cutCorner(i) - 1
			}
		}
		if len(b.points) == count && before-b.length() < precision/4 {
			return
		}
	}
}

// cutCorner shortens the path at a waypoint, and returns the number of waypoints that now stand in its place.
func (b *band) cutCorner(i int) int {
	before, corner, after := b.points[i-1].Point, b.points[i].Point, b.points[i+1].Point
	b.focus(0, b.points[i-1:i+2]...)
	deficit := b.deficitAlong(b.points[i-1 : i+2]...)
	if b.allows(before, after, deficit) {
		b.replace(i, 1, deficit == 0)
		return 0
	}
	leeway := 0.0
	// cuts reports whether the path may go straight from a place before the corner to one after it.
	cuts := func(from, to r2.Point) bool {
		saved := leeway
		if deficit > 0 {
			saved += b.deficitAlong(point{Point: from}, point{Point: corner}, point{Point: to})
		}
		return b.Admits(from) && b.Admits(to) && b.allows(from, to, saved)
	}

	// The corner slides along each of its sides in turn, until the other one touches something.
	depth := math.Sqrt(plane.ToSegment2(corner, before, after))
	back := b.furthest(depth, func(t float64) bool { return cuts(plane.Lerp(corner, before, t), after) })
	corner = plane.Lerp(corner, before, back)
	turn := turnAt(before, corner, after)
	b.press(turn)
	forth := b.furthest(depth*(1-back), func(t float64) bool { return cuts(before, plane.Lerp(corner, after, t)) })
	corner = plane.Lerp(corner, after, forth)
	b.press(turn)

	if turn = turnAt(before, corner, after); turn > maxTurn {
		in, out := before.Sub(corner), after.Sub(corner)
		size := 0.9 * min(plane.Norm(in), plane.Norm(out))
		in, out = in.Normalize().Mul(size), out.Normalize().Mul(size)
		rounds := func(t float64) bool { return cuts(corner.Add(in.Mul(t)), corner.Add(out.Mul(t))) }
		t := b.furthest(size*math.Sin(turn/2), rounds)
		if t == 0 && turn > 1.5*maxTurn && b.wantsClearance() {
			// The middle line of a door meets the clearance at an angle. Rounding that costs a little of it.
			leeway = b.fullRoom() * b.fullRoom() / 400
			t = b.furthest(size*math.Sin(turn/2), rounds)
		}
		if t > 0 {
			b.replace(i, 1, deficit+leeway == 0, corner.Add(in.Mul(t)), corner.Add(out.Mul(t)))
			return 2
		}
	}
	if back > 0 || forth > 0 {
		b.replace(i, 1, deficit == 0, corner)
	} else {
		b.points[i].settled = true
	}
	return 1
}

// turnAt returns the change of heading at a corner, from 0 to π.
func turnAt(before, corner, after r2.Point) float64 {
	in, out := corner.Sub(before), after.Sub(corner)
	return math.Abs(math.Atan2(in.Cross(out), in.Dot(out)))
}

// furthest finds how much of a move can be made, as a share below 1. The whole move is of a size in metres.
func (b *band) furthest(size float64, possible func(share float64) bool) float64 {
	b.blocker = -1
	least := precision / size
	if !(least < 1) || !possible(least) {
		return 0
	}
	low, high := least, 1.0
	for high-low > least {
		// The geometric mean finds a small move in few steps.
		middle := (low + high) / 2
		if high > 4*low {
			middle = math.Sqrt(low * high)
		}
		if possible(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// replace puts other waypoints in the place of some from i on. They and their neighbours are unsettled.
// roomy says that the new stretch is known to have no deficit.
func (b *band) replace(i, count int, roomy bool, others ...r2.Point) {
	b.points[i-1].settled, b.points[i-1].measured, b.points[i-1].deficit = false, roomy, 0
	b.points[i+count].settled = false
	points := make([]point, len(others))
	for k, p := range others {
		points[k] = point{Point: p, measured: roomy}
	}
	b.points = slices.Replace(b.points, i, i+count, points...)
}
