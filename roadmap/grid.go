package roadmap

import (
	"math"
	"math/bits"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Grid is the walls of a [Map], each a closed square. It is immutable. What lies beyond the map's
// edge is no wall.
type Grid struct {
	width, height int
	resolution    float64
	origin, axis  r2.Point
	words         int       // per row of walls
	walls         []uint64  // a bit per cell
	clearance     []float32 // per cell, from its centre to the nearest wall's, in cells
}

// NewGrid finds the walls of a map. Unknown cells are walls unless unknownIsFree.
func NewGrid(m Map, unknownIsFree bool) (*Grid, error) {
	if err := m.Check(); err != nil {
		return nil, err
	}
	g := &Grid{
		width:      m.Width,
		height:     m.Height,
		resolution: m.Resolution,
		origin:     m.Origin,
		axis:       plane.Heading(m.Yaw),
		words:      (m.Width + 63) / 64,
	}
	g.walls = make([]uint64, g.words*m.Height)
	for y := range m.Height {
		for x, c := range m.Cells[y*m.Width:][:m.Width] {
			if c >= Occupied || c < 0 && !unknownIsFree {
				g.walls[y*g.words+x/64] |= 1 << (x % 64)
			}
		}
	}
	g.setClearance()
	return g, nil
}

func (g *Grid) wall(x, y int) bool { return g.walls[y*g.words+x/64]>>(x%64)&1 != 0 }

// local returns p in cells from the origin.
func (g *Grid) local(p r2.Point) r2.Point {
	return plane.Unturn(p.Sub(g.origin), g.axis).Mul(1 / g.resolution)
}

func (g *Grid) world(p r2.Point) r2.Point {
	return plane.Turn(p.Mul(g.resolution), g.axis).Add(g.origin)
}

// cell returns the index of the cell nearest to the local point p.
func (g *Grid) cell(p r2.Point) int {
	return min(max(int(p.Y), 0), g.height-1)*g.width + min(max(int(p.X), 0), g.width-1)
}

// Contains reports whether p is on the map, its edge included.
func (g *Grid) Contains(p r2.Point) bool {
	p = g.local(p)
	return p.X >= 0 && p.Y >= 0 && p.X <= float64(g.width) && p.Y <= float64(g.height)
}

// Bounds returns a box around the map.
func (g *Grid) Bounds() r2.Rect {
	w, h := float64(g.width), float64(g.height)
	return r2.RectFromPoints(g.origin, g.world(r2.Point{X: w}), g.world(r2.Point{Y: h}), g.world(r2.Point{X: w, Y: h}))
}

// Clear reports whether a disc swept between two points on the map touches no wall. It is exact.
func (g *Grid) Clear(a, b r2.Point, radius float64) bool {
	a, b = g.local(a), g.local(b)
	radius /= g.resolution
	length := plane.Norm(b.Sub(a))
	direction := b.Sub(a).Mul(1 / max(length, 1e-300))
	// In the open the disc jumps ahead by its clearance. Near a wall each step is tested exactly.
	for done := 0.0; ; {
		// A point is within half a diagonal of its cell's centre, and so is a wall's edge of its own.
		p := a.Add(direction.Mul(done))
		room := float64(g.clearance[g.cell(p)]) - radius
		step := room - 1.42
		if step < 0.5 && step <= length-done {
			step = min(length-done, max(4, radius))
			if room < -0.21 || g.touches(p, p.Add(direction.Mul(step)), radius) {
				return false
			}
		}
		if step >= length-done {
			return true
		}
		done += step
	}
}

// touches tests a sweep against each wall near it, in local units.
func (g *Grid) touches(a, b r2.Point, radius float64) bool {
	box := r2.RectFromPoints(a, b).ExpandedByMargin(radius + 1e-9)
	x0 := max(int(math.Floor(box.X.Lo)), 0)
	x1 := min(int(box.X.Hi), g.width-1)
	for y := max(int(math.Floor(box.Y.Lo)), 0); y <= min(int(box.Y.Hi), g.height-1); y++ {
		for w := x0 / 64; w <= x1/64; w++ {
			row := g.walls[y*g.words+w]
			row &^= 1<<max(x0-64*w, 0) - 1 // drop the cells before x0
			row &= 2<<min(x1-64*w, 63) - 1 // and those after x1
			for ; row != 0; row &= row - 1 {
				x, y := float64(64*w+bits.TrailingZeros64(row)), float64(y)
				if plane.ToSegment2(r2.Point{X: x + 0.5, Y: y + 0.5}, a, b) > (radius+0.71)*(radius+0.71) {
					continue
				}
				square := [4]r2.Point{{X: x, Y: y}, {X: x + 1, Y: y}, {X: x + 1, Y: y + 1}, {X: x, Y: y + 1}}
				if plane.ToPolygon2(a, b, square[:]) <= radius*radius {
					return true
				}
			}
		}
	}
	return false
}
