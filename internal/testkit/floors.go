package testkit

import (
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
)

// Floor is the simulator's, which has the fields of roadmap.Map.
type Floor sim.Floor

// Room returns an empty floor of a size in metres, with a wall one cell thick round it.
func Room(width, height, resolution float64) Floor {
	return Floor(*sim.RoomOfCells(width, height, resolution, resolution))
}

// Fill sets the cells whose centres lie in a box, which is in metres from the origin.
func (f Floor) Fill(x0, y0, x1, y1 float64, value int8) { (*sim.Floor)(&f).Fill(x0, y0, x1, y1, value) }

// Stroke sets the cells whose centres lie within a radius of a segment.
func (f Floor) Stroke(a, b r2.Point, radius float64, value int8) {
	box := r2.RectFromPoints(a, b).ExpandedByMargin(radius)
	edge := func(at float64, cells int) int { return min(max(int(math.Round(at/f.Resolution)), 0), cells) }
	for y := edge(box.Y.Lo, f.Height); y < edge(box.Y.Hi, f.Height); y++ {
		for x := edge(box.X.Lo, f.Width); x < edge(box.X.Hi, f.Width); x++ {
			if plane.ToSegment2(r2.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Mul(f.Resolution), a, b) <= radius*radius {
				f.Cells[y*f.Width+x] = value
			}
		}
	}
}

// Somewhere returns a random point, in metres from the origin.
func (f Floor) Somewhere(rng *rand.Rand) r2.Point {
	return r2.Point{X: rng.Float64() * float64(f.Width), Y: rng.Float64() * float64(f.Height)}.Mul(f.Resolution)
}

// RandomFloor returns a room with shelves, slanting walls that have doors, pillars and specks.
func RandomFloor(rng *rand.Rand, width, height, resolution float64) Floor {
	f := Room(width, height, resolution)
	upTo := func(per100m2 float64) int { return rng.IntN(int(per100m2*width*height/100) + 1) }
	for range upTo(6) {
		p := f.Somewhere(rng)
		f.Fill(p.X, p.Y, p.X+0.2+3*rng.Float64(), p.Y+0.2+1.5*rng.Float64(), 100)
	}
	for range upTo(3) {
		p := f.Somewhere(rng)
		along := plane.Heading(math.Pi * rng.Float64()).Mul(1 + 6*rng.Float64())
		f.Stroke(p.Sub(along), p.Add(along), resolution+0.1*rng.Float64(), 100)
		f.Stroke(p, p, 0.2+0.4*rng.Float64(), 0)
	}
	for range upTo(5) {
		p := f.Somewhere(rng)
		f.Stroke(p, p, 0.1+0.7*rng.Float64(), 100)
	}
	for range upTo(15) {
		f.Cells[rng.IntN(len(f.Cells))] = 100
	}
	return f
}

// Warehouse returns a square hall with rows of racks, and aisles of 1.9 m between them.
func Warehouse(side, resolution float64) Floor {
	f := Room(side, side, resolution)
	for y := 2.0; y+3 < side; y += 3.1 {
		for x := 3.0; x+6 < side; x += 23 {
			f.Fill(x, y, min(x+20, side-3), y+1.2, 100)
		}
	}
	return f
}
