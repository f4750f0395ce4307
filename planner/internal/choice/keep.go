package choice

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// sameRoute is how far from a route, in metres, a path still counts as that route. Paths round the two
// sides of an obstacle are further apart, unless it and the robot together are under 30 cm wide.
const sameRoute = 0.3

// keepRoute is Request.KeepRoute, which stops the selection from flipping between two sides of an obstacle. It plans
// again along the route, and selects that path if it costs little more.
func keepRoute(ctx context.Context, c *choice) {
	if c.front.By == trip.LookingAhead { // that choice has kept the route already
		return
	}
	// The way from where the robot is now belongs to the route.
	route, dearest, apart := slices.Concat([][]float64{c.Start}, c.Route), math.Inf(1), 0.0
	if c.hasSelected() {
		best := c.front.Choice()
		dearest = c.selecting().Weighed(best) + c.KeepRoute*best.Cost()
		if apart = furthestFrom(route, best.Waypoints); apart <= c.sameRouteWithin() {
			return
		}
	} else if c.inTime == nil || c.err != nil { // only movers can shut the best way and leave this one open
		return
	}
	kept, width := c.rival(), max(sameRoute, c.Still.Grain())
	if c.inTime != nil { // the way round a mover changes its shape from plan to plan, and need only keep to its side
		width = max(width, apart/2)
	}
	kept.Along = c.Route
	kept.Corridor = func(q []float64) bool { return distanceToRoute(route, plane.Point(q)) <= width }
	if kept.solve(trip.Optional(ctx)); !kept.hasSelected() { // the route is closed
		return
	}
	if path := kept.front.Choice(); c.selecting().Weighed(path) <= dearest {
		c.front.Prefer(path)
		c.front.By = trip.KeptRoute
	}
}

// sameRouteWithin is sameRoute, unless the search in time has weighed the last plan already. A way round someone then counts as the
// same route, and only another way round the walls does not.
func (c *choice) sameRouteWithin() float64 {
	const dodge = 2 // metres
	if c.inTime != nil && c.Vehicle.Smooth && len(c.LastPlan.Poses) > 1 {
		return dodge
	}
	return sameRoute
}

// furthestFrom returns how far a path leaves a route, at a waypoint or halfway to the next.
func furthestFrom(route, waypoints [][]float64) (furthest float64) {
	for i, q := range waypoints[1:] {
		end := plane.Point(q)
		middle := plane.Lerp(plane.Point(waypoints[i]), end, 0.5)
		furthest = max(furthest, distanceToRoute(route, middle), distanceToRoute(route, end))
	}
	return furthest
}

// distanceToRoute returns the distance from a point to a polyline of two points or more.
func distanceToRoute(route [][]float64, at r2.Point) float64 {
	least := math.Inf(1)
	for i, b := range route[1:] {
		least = min(least, plane.ToSegment2(at, plane.Point(route[i]), plane.Point(b)))
	}
	return math.Sqrt(least)
}
