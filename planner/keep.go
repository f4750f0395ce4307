package planner

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// corridor is how far from a route, in metres, a path still counts as that route. Paths round the two
// sides of an obstacle are further apart, unless it and the robot together are under 30 cm wide.
const corridor = 0.3

func (r Request) keepsRoute() bool { return r.KeepRoute > 0 && len(r.History.Route) > 0 }

// chooseKeeping is chooseTrip under Request.KeepRoute, which stops the selection from flipping between two
// sides of an obstacle. It plans again along the route, and selects that path if it is not much longer.
func (p *Planner[O]) chooseKeeping(ctx context.Context, r Request) (Choice, error) {
	c, err := p.chooseTrip(ctx, r)
	if c.Selected < 0 || !r.keepsRoute() {
		return c, err
	}
	// The way from where the robot is now belongs to the route.
	route := slices.Concat([][]float64{r.Start}, r.History.Route)
	best := c.Paths[c.Selected]
	if !strays(best.Waypoints, route) {
		return c, nil
	}

	// Where vertices are far apart, a corridor must be wider to hold a path at all. A planner in the plane
	// adds the route itself to the roadmap instead, and needs only room for the next ring round an obstacle.
	width := 2 * corridor
	if p.disc() != nil {
		r.along = r.History.Route
	} else {
		width = max(corridor, typicalLength(p.roadmap.Lengths()))
	}
	r.corridor = func(q []float64) bool { return distanceToRoute(route, plane.Point(q)) <= width }
	kept, _ := p.chooseTrip(ctx, r.withStopsOf(c)) // if the route is closed, nothing is selected
	if kept.Selected >= 0 && kept.Paths[kept.Selected].Length <= best.Length*(1+r.KeepRoute) {
		c.insertSelected(kept.Paths[kept.Selected])
	}
	return c, nil
}

// strays reports whether a path leaves the corridor round a route, at a waypoint or halfway to the next.
func strays(waypoints, route [][]float64) bool {
	for i, q := range waypoints[1:] {
		end := plane.Point(q)
		middle := plane.Lerp(plane.Point(waypoints[i]), end, 0.5)
		if max(distanceToRoute(route, middle), distanceToRoute(route, end)) > corridor {
			return true
		}
	}
	return false
}

// splitAt cuts a route at the first of its waypoints that are nearest to a stop.
func splitAt(route [][]float64, stop []float64) (before, after [][]float64) {
	nearest, least := 0, math.Inf(1)
	for i, q := range route {
		if distance := plane.Norm(plane.Point(q).Sub(plane.Point(stop))); distance < least {
			nearest, least = i, distance
		}
	}
	return route[:nearest], route[nearest:]
}

// insertSelected puts a path into the set by its cost, and selects it. It drops the paths that the new
// one dominates. The new one stays even if another dominates it.
func (c *Choice) insertSelected(path Path) {
	c.Paths = slices.DeleteFunc(c.Paths, func(p Path) bool { return p.cost() >= path.cost() && p.Risk >= path.Risk })
	c.Selected = slices.IndexFunc(c.Paths, func(p Path) bool { return p.cost() >= path.cost() })
	if c.Selected < 0 {
		c.Selected = len(c.Paths)
	}
	c.Paths = slices.Insert(c.Paths, c.Selected, path)
}

// distanceToRoute returns the distance from a point to a polyline of two points or more.
func distanceToRoute(route [][]float64, at r2.Point) float64 {
	least := math.Inf(1)
	for i, b := range route[1:] {
		least = min(least, plane.ToSegment2(at, plane.Point(route[i]), plane.Point(b)))
	}
	return math.Sqrt(least)
}
