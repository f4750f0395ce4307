package roadmap

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
)

// Map is an occupancy grid as ROS gives it. Cells run row by row from the origin's corner, and are
// -1 for unknown or 0 to 100.
type Map struct {
	Width, Height int
	Resolution    float64
	Origin        r2.Point
	Yaw           float64
	Cells         []int8
}

// Occupied is the least value of a cell that is a wall.
const Occupied = 65

// Check returns an error that names the first bad field.
func (m *Map) Check() error {
	if err := checkMapSize(m.Width, m.Height); err != nil {
		return err
	}
	if !(m.Resolution >= 1e-6 && m.Resolution <= 1e3) {
		return fmt.Errorf("resolution is %v; want 1e-6 to 1000 m", m.Resolution)
	}
	if len(m.Cells) != m.Width*m.Height {
		return fmt.Errorf("data has %d cells, but width × height is %d × %d", len(m.Cells), m.Width, m.Height)
	}
	for i, c := range m.Cells {
		if c < -1 || c > 100 {
			return fmt.Errorf("data[%d] is %d; want -1 to 100", i, c)
		}
	}
	return limits.Position("origin", m.Origin.X, m.Origin.Y, m.Yaw)
}

func checkMapSize(width, height int) error {
	if width < 1 || height < 1 || float64(width)*float64(height) > limits.MapCells {
		return fmt.Errorf("width × height is %d × %d; want 1 cell up to the limit of %d", width, height, limits.MapCells)
	}
	return nil
}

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
	g := &Grid{width: m.Width, height: m.Height, resolution: m.Resolution, origin: m.Origin, axis: plane.Heading(m.Yaw)}
	g.words = (m.Width + 63) / 64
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
	return plane.Bound(g.origin, g.world(r2.Point{X: w}), g.world(r2.Point{Y: h}), g.world(r2.Point{X: w, Y: h}))
}

// Clear reports whether a disc swept between two points on the map touches no wall. It is exact.
func (g *Grid) Clear(a, b r2.Point, radius float64) bool {
	a, b, radius = g.local(a), g.local(b), radius/g.resolution
	length := plane.Norm(b.Sub(a))
	direction := b.Sub(a).Mul(1 / max(length, 1e-300))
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
	box := plane.Bound(a, b).ExpandedByMargin(radius + 1e-9)
	x0, x1 := max(int(math.Floor(box.X.Lo)), 0), min(int(box.X.Hi), g.width-1)
	for y := max(int(math.Floor(box.Y.Lo)), 0); y <= min(int(box.Y.Hi), g.height-1); y++ {
		for w := x0 / 64; w <= x1/64; w++ {
			row := g.walls[y*g.words+w] &^ (1<<max(x0-64*w, 0) - 1) & (2<<min(x1-64*w, 63) - 1)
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

// setClearance is the exact Euclidean distance transform of Felzenszwalb and Huttenlocher.
func (g *Grid) setClearance() {
	const far = 1 << 22 // a larger distance is cut to this, which float32 still holds exactly
	w, d := g.width, make([]float32, g.width*g.height)
	for i := range d {
		if d[i] = far; g.wall(i%w, i/w) {
			d[i] = 0
		} else if i >= w {
			d[i] = min(far, d[i-w]+1)
		}
	}
	for i := len(d) - w - 1; i >= 0; i-- {
		d[i] = min(d[i], d[i+w]+1)
	}
	type parabola struct{ x, height2, from float64 }
	var hull []parabola
	for y := range g.height {
		row := d[y*w:][:w]
		hull = hull[:0]
		for x, h := range row {
			p := parabola{float64(x), float64(h) * float64(h), math.Inf(-1)}
			for len(hull) > 0 {
				last := hull[len(hull)-1]
				if p.from = (p.height2 + p.x*p.x - last.height2 - last.x*last.x) / (2 * (p.x - last.x)); p.from > last.from {
					break
				}
				hull = hull[:len(hull)-1]
			}
			hull = append(hull, p)
		}
		for x, k := 0, 0; x < w; x++ {
			for k+1 < len(hull) && hull[k+1].from < float64(x) {
				k++
			}
			dx := float64(x) - hull[k].x
			row[x] = float32(math.Sqrt(dx*dx + hull[k].height2))
		}
	}
	g.clearance = d
}
