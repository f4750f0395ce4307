package trip

import (
	"cmp"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/search"
)

// Path is a planner.Path on its way to an answer. Until it is reported, its risks are those that it is charged.
type Path struct {
	Risk, Length float64
	// Risks has a value for each still obstacle. If the path has Times, it has one for each of all the obstacles.
	Risks     []float64
	Waypoints [][]float64
	Times     []float64
	Yaws      []float64 // of a differential disc that has Times
	Vertices  []int

	// Estimates holds the risks of the levels that it touches, which is what a search goes by.
	Estimates []float64
	// Route names the path of the graph that it was made from.
	Route []int
	// Effort, if set, takes the place of its cost in the selection. It also counts reversing, and a lack of clearance.
	Effort float64
	// Cramping is what its lack of clearance is worth, unless the Effort counts that. It decides only between two shapes of one route.
	Cramping float64
	// Foreboding is what the risks are worth that only the choice counts, such as those beyond the horizon. It is in seconds.
	Foreboding float64
	// Shape is what its back end needs to refine it.
	Shape any
}

// Cost returns what the path trades against risk: its time of arrival if it has one, and otherwise its length.
func (p *Path) Cost() float64 {
	if p.Times != nil {
		return p.Times[len(p.Times)-1]
	}
	return p.Length
}

// Rank returns the cost that the selection goes by.
func (p *Path) Rank() float64 { return cmp.Or(p.Effort, p.Cost()) }

// Estimate returns the total of the Estimates.
func (p *Path) Estimate() float64 { return search.TotalRisk(p.Estimates) }

// Trajectory returns a path that has Times as poses.
func (p *Path) Trajectory() motion.Trajectory {
	return motion.Trajectory{Poses: rigid.PosesOf(p.Waypoints), Times: p.Times}
}

// ParetoFront returns the paths that no other dominates, from shortest to safest. It reorders its argument.
func ParetoFront(paths []Path) []Path {
	slices.SortStableFunc(paths, func(a, b Path) int {
		return cmp.Or(cmp.Compare(a.Cost(), b.Cost()), cmp.Compare(a.Risk, b.Risk))
	})
	front := paths[:min(1, len(paths))]
	for _, p := range paths[len(front):] {
		if p.Risk < front[len(front)-1].Risk {
			front = append(front, p)
		}
	}
	return front
}

// NumberWaypoints gives the waypoints between start and goal numbers of their own, from next on. It leaves a path
// alone that has its Vertices.
func NumberWaypoints(paths []Path, start, goal, next int) {
	for i := range paths {
		if paths[i].Vertices != nil {
			continue
		}
		vertices := make([]int, len(paths[i].Waypoints))
		for k := range vertices {
			vertices[k] = next + k - 1
		}
		vertices[0], vertices[len(vertices)-1] = start, goal
		paths[i].Vertices = vertices
		next += max(len(vertices)-2, 0)
	}
}

// Thinned returns at most so many items, evenly spread from the first to the last.
func Thinned[T any](all []T, most int) []T {
	kept := make([]T, min(len(all), most))
	for i := range kept {
		kept[i] = all[i*(len(all)-1)/max(len(kept)-1, 1)]
	}
	return kept
}

// SplitAt cuts a route at the first of its waypoints that are nearest to a stop.
func SplitAt(route [][]float64, stop []float64) (before, after [][]float64) {
	nearest, least := 0, math.Inf(1)
	for i, q := range route {
		if distance := plane.Norm(plane.Point(q).Sub(plane.Point(stop))); distance < least {
			nearest, least = i, distance
		}
	}
	return route[:nearest], route[nearest:]
}
