package planner

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
)

// measure gives a world the functions that the robot has.
func (a *abilities[O]) measure(w *trip.World, still []O) {
	some := func(indices []int32) []O {
		list := make([]O, len(indices))
		for k, i := range indices {
			list[k] = still[i]
		}
		return list
	}
	w.Levels = func(from, to []float64, first int, levels []int) {
		a.robot.Levels(from, to, still[first:][:len(levels)], levels)
	}
	w.Deepen = func(from, to []float64, first int, levels []int) {
		a.deepen(from, to, still[first:][:len(levels)], levels)
	}
	w.Among = func(indices []int32) func(from, to []float64, levels []int) {
		list := some(indices)
		return func(from, to []float64, levels []int) { a.robot.Levels(from, to, list, levels) }
	}
	if a.edgesOf != nil {
		w.Edges = func(i int) ([]int32, []uint16) { return a.edgesOf(still[i]) }
	}
	if a.pricer != nil {
		w.Risk = func(i int, waypoints [][]float64) float64 { return a.pricer.Risk(waypoints, still[i]) }
	}
	if a.leaver != nil {
		w.Recedes = func(i int, from []float64) func([]float64) bool { return a.leaver.Recedes(from, still[i]) }
	}
	if a.planar != nil {
		extents := make([]r2.Rect, len(still))
		for i, o := range still {
			extents[i] = a.planar.Extent(o)
		}
		w.Extents = plane.NewBoxes(extents)
		w.Bends = func(i int, neighbours []int32) []roadmap.Bend { return a.planar.Bends(still[i], some(neighbours)) }
		w.EdgeLevels = func(i int, points []r2.Point, edges [][2]int32, levels []uint16) {
			a.edgeLevels(points, edges, still[i], levels)
		}
	}
}

// deepenOf returns a robot's Deepen, or one that is made of its Levels.
func deepenOf[O any](robot Robot[O]) func(a, b []float64, obstacles []O, levels []int) {
	if deepener, ok := robot.(Deepener[O]); ok {
		return deepener.Deepen
	}
	return func(a, b []float64, obstacles []O, levels []int) {
		found := make([]int, len(levels))
		robot.Levels(a, b, obstacles, found)
		for i, level := range found {
			levels[i] = max(levels[i], level)
		}
	}
}

func (a *abilities[O]) edgeLevels(points []r2.Point, edges [][2]int32, o O, levels []uint16) {
	if a.measurer != nil {
		a.measurer.EdgeLevels(points, edges, o, levels)
		return
	}
	configs, alone, level := plane.Configs(points), []O{o}, []int{0}
	for i, e := range edges {
		a.robot.Levels(configs[e[0]], configs[e[1]], alone, level)
		levels[i] = uint16(level[0])
	}
}
