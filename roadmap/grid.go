package roadmap

import (
	"image"
	"iter"
	"math"
	"sync/atomic"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap/internal/raster"
)

// Grid is the walls of a [Map], each a closed square. It is immutable. What lies beyond the map's
// edge is no wall.
type Grid struct {
	layout
	walls       *raster.Raster
	lastStoodOn atomic.Pointer[stoodOn]
	solid       atomic.Pointer[Grid]
}

// layout says where a map's cells lie.
type layout struct {
	resolution   float64
	origin, axis r2.Point
	firstCell    r2.Point // the origin, in the raster's coordinates
	size         r2.Point // in cells
	cells        []int8   // the map's, which tell an unknown wall from a marked one
}

// NewGrid finds the walls of a map: the cells of [Occupied] or more, and unknown cells unless unknownIsFree.
func NewGrid(m Map, unknownIsFree bool) (*Grid, error) { return newGrid(m, Occupied, unknownIsFree) }

func newGrid(m Map, threshold int, unknownIsFree bool) (*Grid, error) {
	if err := m.Check(); err != nil {
		return nil, err
	}
	g := &Grid{layout: layout{resolution: m.Resolution, origin: m.Origin, axis: plane.Heading(m.Yaw), cells: m.Cells}}
	g.size = r2.Point{X: float64(m.Width), Y: float64(m.Height)}
	// Cells are counted from the frame's origin and not the map's, so they keep their numbers as the map
	// grows. The count wraps round, to keep its precision. The odd shift avoids ties at half a cell.
	anchor := func(at float64) float64 { return math.Remainder(math.Floor(at/m.Resolution+0.4321), 1<<20) }
	corner := plane.Unturn(m.Origin, g.axis)
	g.firstCell = r2.Point{X: anchor(corner.X), Y: anchor(corner.Y)}

	var isWall [256]bool
	for value := range isWall {
		cell := int(int8(value))
		isWall[value] = cell >= threshold || cell < 0 && !unknownIsFree
	}
	extent := image.Rect(0, 0, m.Width, m.Height).Add(image.Pt(int(g.firstCell.X), int(g.firstCell.Y)))
	g.walls = raster.New(extent, m.Cells, &isWall)
	return g, nil
}

// Solid returns only the walls that are certain, whose cells are 100. Nobody walks or sees through those. They may well do so
// through unknown space, or a zone that only the robot must keep out of.
func (g *Grid) Solid() *Grid {
	if g.solid.Load() == nil {
		g.solid.Store(&Grid{layout: g.layout, walls: raster.New(g.walls.Extent, g.cells, &[256]bool{100: true})})
	}
	return g.solid.Load()
}

// fromOrigin returns p in cells from the map's origin.
func (g *Grid) fromOrigin(p r2.Point) r2.Point {
	return plane.Unturn(p.Sub(g.origin), g.axis).Mul(1 / g.resolution)
}

// local returns p in the raster's coordinates.
func (g *Grid) local(p r2.Point) r2.Point { return g.fromOrigin(p).Add(g.firstCell) }

// world is the inverse of local.
func (g *Grid) world(p r2.Point) r2.Point {
	return plane.Turn(p.Sub(g.firstCell).Mul(g.resolution), g.axis).Add(g.origin)
}

// Contains reports whether p is on the map, its edge included.
func (g *Grid) Contains(p r2.Point) bool {
	p = g.fromOrigin(p)
	return p.X >= 0 && p.Y >= 0 && p.X <= g.size.X && p.Y <= g.size.Y
}

// Bounds returns a box around the map.
func (g *Grid) Bounds() r2.Rect {
	return plane.MoveBox(r2.RectFromPoints(g.firstCell, g.firstCell.Add(g.size)), g.world)
}

// Clear reports whether a disc swept between two points on the map touches no wall. It is exact.
func (g *Grid) Clear(a, b r2.Point, radius float64) bool {
	return g.walls.Clear(g.local(a), g.local(b), radius/g.resolution)
}

// ClearOf is Clear for a convex polygon that is grown by a radius. It may be a point or a segment.
func (g *Grid) ClearOf(polygon []r2.Point, radius float64) bool {
	local := make([]r2.Point, 0, 16)
	for _, p := range polygon {
		local = append(local, g.local(p))
	}
	return g.walls.ClearOf(local, radius/g.resolution)
}

// Room returns quickly a distance from p within which there is no wall. It is negative near one.
func (g *Grid) Room(p r2.Point) float64 { return g.walls.Room(g.local(p)) * g.resolution }

// Touches yields short stretches of the sweep of a disc, as distances from a. The disc touches a wall somewhere
// in each of them, and nowhere else.
func (g *Grid) Touches(a, b r2.Point, radius float64) iter.Seq2[float64, float64] {
	return func(yield func(from, to float64) bool) {
		a, b := g.local(a), g.local(b)
		length := plane.Norm(b.Sub(a))
		for done := 0.0; ; {
			from, to, touches := g.walls.Touch(a, b, radius/g.resolution, done)
			if !touches || !yield(from*g.resolution, to*g.resolution) || to >= length-1e-9 {
				return
			}
			done = to
		}
	}
}

// Nearest returns the point of a wall that is nearest to p, if one is nearer than within.
func (g *Grid) Nearest(p r2.Point, within float64) (r2.Point, bool) {
	nearest, found := g.walls.Nearest(g.local(p), within/g.resolution)
	return g.world(nearest), found
}

// AppendSurface appends the corners of cells, in a box or near it, that lie between a wall and free space.
func (g *Grid) AppendSurface(points []r2.Point, box r2.Rect) []r2.Point {
	for p := range g.walls.Boundary(g.cornersIn(box)) {
		points = append(points, g.corner(p))
	}
	return points
}

// Faces yields the ends of the straight stretches of the walls' surface, in a box or near it.
func (g *Grid) Faces(box r2.Rect) iter.Seq2[r2.Point, r2.Point] {
	return func(yield func(a, b r2.Point) bool) {
		for a, b := range g.walls.Faces(g.cornersIn(box).Inset(-1)) {
			if !yield(g.corner(a), g.corner(b)) {
				return
			}
		}
	}
}

// cornersIn returns the range of the cells' corners that lie in a box, or near it.
func (g *Grid) cornersIn(box r2.Rect) image.Rectangle {
	box = plane.MoveBox(box, g.local)
	return image.Rect(int(box.X.Lo), int(box.Y.Lo), int(box.X.Hi), int(box.Y.Hi)).Inset(-1)
}

func (g *Grid) corner(p image.Point) r2.Point {
	return g.world(r2.Point{X: float64(p.X), Y: float64(p.Y)})
}
