package roadmap

import (
	"image"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap/internal/raster"
)

// stoodOn is an answer of [Grid.StoodOn]. A query asks for the same one at each motion from its start.
type stoodOn struct {
	body   []r2.Point
	radius float64
	walls  *Grid
}

// StoodOn returns the walls without the cells that a robot shows to be free by standing on them. Those are
// the unknown cells that it touches, and each speck of marked cells that it touches all of. A wall that
// goes on beyond the robot stays, since a path must not lead through it if the robot's place is wrong.
//
// The robot is a polygon, or a point, that is grown by a radius.
func (g *Grid) StoodOn(body []r2.Point, radius float64) *Grid {
	if last := g.lastStoodOn.Load(); last != nil && slices.Equal(last.body, body) && last.radius == radius {
		return last.walls
	}
	local := make([]r2.Point, len(body))
	for i, p := range body {
		local[i] = g.local(p)
	}
	walls := g
	if free := g.freeUnder(local, radius/g.resolution); len(free) > 0 {
		walls = &Grid{layout: g.layout, walls: g.walls.Without(free)}
	}
	g.lastStoodOn.Store(&stoodOn{slices.Clone(body), radius, walls})
	return walls
}

// freeUnder lists those cells, for a robot in the raster's coordinates.
func (g *Grid) freeUnder(body []r2.Point, radius float64) (free []image.Point) {
	// The box has a rim of cells that the robot does not touch.
	reach := int(min(math.Ceil(radius), g.size.X+g.size.Y)) + 3
	round := r2.RectFromPoints(body...)
	box := image.Rect(int(round.X.Lo), int(round.Y.Lo), int(round.X.Hi), int(round.Y.Hi)).Inset(-reach).Intersect(g.walls.Extent)

	marked := map[image.Point]bool{} // under the robot
	var reached []image.Point        // marked cells that belong to a wall beyond it
	for y := box.Min.Y; y < box.Max.Y; y++ {
		for x := box.Min.X; x < box.Max.X; x++ {
			if !g.walls.Wall(x, y) {
				continue
			}
			cell := image.Pt(x, y)
			square := raster.RectOf(image.Rect(x, y, x+1, y+1)).Vertices()
			under := math.Sqrt(plane.Polygons2(body, square[:])) <= radius+1e-6
			switch unknown := g.isUnknown(cell); {
			case under && unknown:
				free = append(free, cell)
			case under:
				marked[cell] = true
			case !unknown:
				reached = append(reached, cell)
			}
		}
	}
	for i := 0; i < len(reached); i++ {
		for k := range 9 {
			if beside := reached[i].Add(image.Pt(k%3-1, k/3-1)); marked[beside] {
				delete(marked, beside)
				reached = append(reached, beside)
			}
		}
	}
	for cell := range marked {
		free = append(free, cell)
	}
	return free
}

func (g *Grid) isUnknown(cell image.Point) bool {
	cell = cell.Sub(g.walls.Extent.Min)
	return g.cells[cell.Y*g.walls.Extent.Dx()+cell.X] < 0
}
