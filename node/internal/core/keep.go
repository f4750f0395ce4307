package core

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner"
)

// corridor is how far from a route, in metres, a path still counts as that route. Paths round the two
// sides of an obstacle are further apart, unless it and the robot together are under 30 cm wide.
const corridor = 0.3

func distanceTo(route [][]float64, q []float64) float64 {
	least := math.Inf(1)
	for i, a := range route {
		least = min(least, plane.ToSegment2(plane.Point(q), plane.Point(a), plane.Point(route[min(i+1, len(route)-1)])))
	}
	return math.Sqrt(least)
}

// keepRoute stops the selection from flipping between two sides of an obstacle that are about as good.
// It plans again along the old route, and selects that if it is nearly as short as the best.
func (j *job) keepRoute(ctx context.Context, route *planner.Path, previous *planner.Result) {
	// The way from where the robot is now belongs to the route.
	old := slices.Concat([][]float64{config(j.stops[0])}, route.Waypoints)
	follows := func(p planner.Path) bool {
		return !slices.ContainsFunc(p.Waypoints, func(q []float64) bool { return distanceTo(old, q) > corridor })
	}
	best := j.result.Paths[j.Selected]
	if follows(best) {
		return
	}
	// Where vertices are far apart, a corridor must be wider to hold a path at all.
	width := max(corridor, typicalEdge(j.planner.Roadmap().Lengths()))
	along, err := j.search(ctx, previous, func(q []float64) bool { return distanceTo(old, q) <= width })
	i := along.Shortest(j.MaxRisk)
	if err != nil || i < 0 || along.Paths[i].Length > best.Length*(1+j.params.KeepRoute) {
		return
	}
	// The kept route takes its place by length. It may be the one path of the set that another beats.
	kept := along.Paths[i]
	paths := slices.DeleteFunc(j.result.Paths, func(p planner.Path) bool { return p.Length >= kept.Length && p.Risk >= kept.Risk })
	if j.Selected = slices.IndexFunc(paths, func(p planner.Path) bool { return p.Length >= kept.Length }); j.Selected < 0 {
		j.Selected = len(paths)
	}
	j.result.Paths = slices.Insert(paths, j.Selected, kept)
}

func typicalEdge(lengths []float64) float64 {
	total, step := 0.0, len(lengths)/100+1
	for i := 0; i < len(lengths); i += step {
		total += lengths[i]
	}
	return total * float64(step) / float64(len(lengths)+1)
}
