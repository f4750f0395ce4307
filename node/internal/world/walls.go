package world

import (
	"iter"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// lethal is the value of an obstacle in a costmap or a keepout mask. A lower one is inflation, or a mere cost.
const lethal = 100

// walls returns the map with the other layers' obstacles drawn on it, or nil if there is no grid at all.
func (s *state) walls(spec RoadmapSpec) *roadmap.Map {
	static, global, keepout := s.grids[StaticMap].value, s.grids[GlobalCostmap].value, s.grids[Keepout].value
	if global == nil && keepout == nil && len(s.remembered.centres) == 0 {
		return static
	}
	var merged roadmap.Map
	switch {
	case static != nil:
		merged = *static
		merged.Cells = slices.Clone(static.Cells)
	case spec.hasWorkspace():
		bounds, _, _ := spec.Workspace().Extent() // only a map can make it fail
		merged = openFloor(bounds)
	case global != nil:
		merged = *global
		merged.Cells = make([]int8, len(global.Cells))
		for i, c := range global.Cells {
			merged.Cells[i] = min(c, 0) // unknown or free
		}
	default:
		return nil
	}
	// People walk and see through what the layers mark, so that is not solid.
	value := int8(max(lethal-1, spec.WallThreshold))
	for _, layer := range []*roadmap.Map{global, keepout} {
		if layer != nil {
			draw(&merged, obstaclesOf(layer), layer.Resolution, value)
		}
	}
	if global == nil { // which has the same obstacles, and a memory of its own
		draw(&merged, slices.Values(s.remembered.centres), s.remembered.side, value)
	}
	return &merged
}

// openFloor returns an empty map that covers a box, in cells of 5 cm unless that would be too many.
func openFloor(box r2.Rect) roadmap.Map {
	const maxSide = 5000
	size := box.Size()
	m := roadmap.Map{Origin: box.Lo(), Resolution: max(0.05, max(size.X, size.Y)/maxSide)}
	m.Width, m.Height = int(size.X/m.Resolution)+1, int(size.Y/m.Resolution)+1
	m.Cells = make([]int8, m.Width*m.Height)
	return m
}

// obstaclesOf yields the centre of each lethal cell.
func obstaclesOf(m *roadmap.Map) iter.Seq[r2.Point] {
	axis := plane.Heading(m.Yaw).Mul(m.Resolution)
	return func(yield func(r2.Point) bool) {
		for i, c := range m.Cells {
			if c == lethal && !yield(plane.Turn(r2.Point{X: float64(i%m.Width) + 0.5, Y: float64(i/m.Width) + 0.5}, axis).Add(m.Origin)) {
				return
			}
		}
	}
}

// inCells returns the function that gives a point in cells from a map's origin.
func inCells(m *roadmap.Map) func(r2.Point) r2.Point {
	axis := plane.Heading(m.Yaw).Mul(1 / m.Resolution)
	return func(p r2.Point) r2.Point { return plane.Unturn(p.Sub(m.Origin), axis) }
}

// draw raises the cells of some squares to a value. Each takes the cell of its centre, or more if it is larger than a cell.
func draw(m *roadmap.Map, centres iter.Seq[r2.Point], side float64, value int8) {
	local := inCells(m)
	half := max(side/m.Resolution-1, 0) / 2
	span := func(centre float64, cells int) (from, to int) {
		clamp := func(x float64) int { return int(min(max(math.Floor(x), 0), float64(cells))) }
		return clamp(centre - half), clamp(centre + half + 1)
	}
	for centre := range centres {
		at := local(centre)
		x0, x1 := span(at.X, m.Width)
		y0, y1 := span(at.Y, m.Height)
		for y := y0; y < y1; y++ {
			for x := x0; x < x1; x++ {
				m.Cells[y*m.Width+x] = max(m.Cells[y*m.Width+x], value)
			}
		}
	}
}

// marks is the memory of a local costmap. That shows only a few metres round the robot, so without a memory
// the robot would turn back towards an obstacle as soon as it had turned away.
type marks struct {
	centres []r2.Point
	side    float64
}

// see replaces the marks that lie within a costmap by its own.
func (k *marks) see(costmap *roadmap.Map) {
	local := inCells(costmap)
	window := r2.RectFromPoints(r2.Point{}, r2.Point{X: float64(costmap.Width), Y: float64(costmap.Height)})
	k.centres = slices.DeleteFunc(k.centres, func(p r2.Point) bool { return window.ContainsPoint(local(p)) })
	k.centres = slices.AppendSeq(k.centres, obstaclesOf(costmap))
	k.side = costmap.Resolution
}
