package planner

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// corridor is how far from a route, in metres, a path still counts as that route. Paths round the two
// sides of an obstacle are further apart, unless it and the robot together are under 30 cm wide.
const corridor = 0.3

// keepRoute stops the selection from flipping between two sides of an obstacle that are about as good.
// It plans again along the route, and selects that path if it is at most a share longer than the best.
func (p *Planner[O]) keepRoute(ctx context.Context, c *Choice, route [][]float64, share float64, o Options) {
	best := c.Paths[c.Selected]
	strays := func(q []float64) bool { return distanceToRoute(route, q) > corridor }
	if !slices.ContainsFunc(best.Waypoints, strays) {
		return
	}

	// Where vertices are far apart, a corridor must be wider to hold a path at all. A planner in the plane
	// adds the route itself to the roadmap instead, and needs only room for the next ring round an obstacle.
	width := 2 * corridor
	if p.planar != nil {
		o.along = route[1:]
	} else {
		width = max(corridor, typicalLength(p.roadmap.Lengths()))
	}
	allowed := o.Within
	o.Within = func(q []float64) bool {
		return distanceToRoute(route, q) <= width && (allowed == nil || allowed(q))
	}
	start := best.Waypoints[0]
	goal := best.Waypoints[len(best.Waypoints)-1]
	along, err := p.Plan(ctx, start, goal, o)
	if err != nil {
		return
	}
	i := along.Shortest(o.MaxRisk)
	if i >= 0 && along.Paths[i].Length <= best.Length*(1+share) {
		c.insertSelected(along.Paths[i])
	}
}

// insertSelected puts a path into the set by its length, and selects it. It drops the paths that the new
// one dominates. The new one stays even if another dominates it.
func (c *Choice) insertSelected(path Path) {
	c.Paths = slices.DeleteFunc(c.Paths, func(p Path) bool { return p.Length >= path.Length && p.Risk >= path.Risk })
	c.Selected = slices.IndexFunc(c.Paths, func(p Path) bool { return p.Length >= path.Length })
	if c.Selected < 0 {
		c.Selected = len(c.Paths)
	}
	c.Paths = slices.Insert(c.Paths, c.Selected, path)
}

// distanceToRoute returns the distance in the plane from q to a polyline of two points or more.
func distanceToRoute(route [][]float64, q []float64) float64 {
	least := math.Inf(1)
	for i, b := range route[1:] {
		least = min(least, plane.ToSegment2(plane.Point(q), plane.Point(route[i]), plane.Point(b)))
	}
	return math.Sqrt(least)
}
