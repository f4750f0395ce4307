package sim

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Floor is a grid of cells, row by row from its origin. It has the fields of a roadmap.Map. A cell of 100 is a wall, and any other is free.
type Floor struct {
	Width, Height int
	Resolution    float64
	Origin        r2.Point
	Yaw           float64
	Cells         []int8
}

// Wall is the value of a cell that is one.
const Wall = 100

// Room returns a floor of cells of 5 cm, with walls of some thickness all round.
func Room(width, height, thickness float64) *Floor {
	return RoomOfCells(width, height, thickness, 0.05)
}

// RoomOfCells is [Room] at any resolution.
func RoomOfCells(width, height, thickness, resolution float64) *Floor {
	f := &Floor{Width: int(math.Round(width / resolution)), Height: int(math.Round(height / resolution)), Resolution: resolution}
	f.Cells = make([]int8, f.Width*f.Height)
	f.Fill(0, 0, width, height, Wall)
	f.Fill(thickness, thickness, width-thickness, height-thickness, 0)
	return f
}

// Fill gives a value to the cells in a box, which is in metres from the origin.
func (f *Floor) Fill(left, bottom, right, top float64, value int8) {
	cell := func(metres float64, most int) int { return min(max(int(math.Round(metres/f.Resolution)), 0), most) }
	for y := cell(bottom, f.Height); y < cell(top, f.Height); y++ {
		for x := cell(left, f.Width); x < cell(right, f.Width); x++ {
			f.Cells[y*f.Width+x] = value
		}
	}
}

func (f *Floor) holds(x, y int) bool { return uint(x) < uint(f.Width) && uint(y) < uint(f.Height) }

func (f *Floor) inCells(p r2.Point) r2.Point {
	return plane.Unturn(p.Sub(f.Origin), plane.Heading(f.Yaw)).Mul(1 / f.Resolution)
}

// cast returns the distance along a ray to the first wall, or +Inf if there is none within a reach. The floor may be nil.
func (f *Floor) cast(from, along r2.Point, reach float64) float64 {
	if f == nil {
		return math.Inf(1)
	}
	from, along = f.inCells(from), plane.Unturn(along, plane.Heading(f.Yaw))
	x, stepX, nextX, perX := firstCrossing(from.X, along.X)
	y, stepY, nextY, perY := firstCrossing(from.Y, along.Y)
	for cells := 0.0; cells*f.Resolution <= reach && f.holds(x, y); {
		if f.Cells[y*f.Width+x] == Wall {
			return cells * f.Resolution
		}
		if nextX < nextY {
			x, cells, nextX = x+stepX, nextX, nextX+perX
		} else {
			y, cells, nextY = y+stepY, nextY, nextY+perY
		}
	}
	return math.Inf(1)
}

// firstCrossing follows a ray on one axis. It returns its cell, its step to the next, the distance to that, and the distance across each.
func firstCrossing(from, along float64) (cell, step int, next, per float64) {
	floor := math.Floor(from)
	switch per = 1 / math.Abs(along); {
	case along == 0:
		return int(floor), 0, per, per
	case along < 0:
		return int(floor), -1, (from - floor) * per, per
	}
	return int(floor), 1, (floor + 1 - from) * per, per
}

// gap returns the distance from a shape to the nearest wall, or a bound if that is less. The floor may be nil.
func (f *Floor) gap(s Shape, bound float64) float64 {
	if f == nil {
		return bound
	}
	s = s.Placed(f.Origin.Mul(-1), 0).Placed(r2.Point{}, -f.Yaw)
	around := s.bounds().ExpandedByMargin(max(bound, 0))
	cell := func(metres float64, count int) int { return int(min(max(metres/f.Resolution, 0), float64(count-1))) }
	for y := cell(around.Y.Lo, f.Height); y <= cell(around.Y.Hi, f.Height); y++ {
		for x := cell(around.X.Lo, f.Width); x <= cell(around.X.Hi, f.Width); x++ {
			centre := r2.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}.Mul(f.Resolution)
			if f.Cells[y*f.Width+x] == Wall && plane.Norm(s.nearest(centre).Sub(centre))-s.Margin-f.Resolution < bound {
				bound = min(bound, s.Gap(Box(plane.Square(centre, f.Resolution/2))))
			}
		}
	}
	return bound
}
