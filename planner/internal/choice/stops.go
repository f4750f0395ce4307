package choice

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// guidedLegs is how many legs keep their route, avoid tight gaps and move their stops to spare the limit. Later ones
// do so when the robot is nearer, which spares a long patrol from being planned several times over.
const guidedLegs = 4

// solveTrip plans from the start through the stops to the goal, among the still obstacles. It moves the stops to safer places if
// the trip is over the limit. Stops that are each within it need not be so together.
func (c *choice) solveTrip(ctx context.Context) (trip.Front, error) {
	if len(c.Via) == 0 {
		front, err := c.solveLeg(ctx, c.Query, 0, 0)
		if err == nil {
			front.Stops = [][]float64{endOf(front)}
		}
		return front, err
	}
	front, err := c.joinLegs(ctx, 0)
	if err == nil && front.Selected < 0 && c.SelectedOnly { // the legs are over the limit together
		c.SelectedOnly, c.legs = false, map[string]trip.Front{}
		front, err = c.joinLegs(ctx, 0)
	}
	if err != nil || front.Selected >= 0 || !(c.GoalTolerance > 0) {
		return front, err
	}
	stops := front.Stops[:min(len(front.Stops), guidedLegs)]
	share := c.asked.Limit / float64(len(stops)+1) // the way between them has a share too
	if !slices.ContainsFunc(stops, func(stop []float64) bool { return c.Account.Standing(stop).Risk > share/2 }) {
		return front, nil
	}
	spared, err := c.joinLegs(trip.Optional(ctx), share)
	if err == nil && (spared.Selected >= 0 || spared.Safest().Risk < front.Safest().Risk) {
		return spared, nil
	}
	front.Stop(spared.Stopped)
	return front, nil
}

// stops returns where each leg is to end.
func (r *Request) stops() [][]float64 { return slices.Concat(r.Via, [][]float64{r.Goal}) }

// endOf returns where a front's paths end.
func endOf(f trip.Front) []float64 {
	waypoints := f.Paths[0].Waypoints
	return waypoints[len(waypoints)-1]
}

// joinLegs plans each leg, and combines their paths. An obstacle that two legs pass counts once, so each combination
// has its exact risk. But a better one may exist, so the set is never complete.
func (c *choice) joinLegs(ctx context.Context, stopShare float64) (trip.Front, error) {
	whole := trip.NoFront(trip.Proof{Eps: math.Inf(1), Partial: trip.LegByLeg})
	q, route := c.Query, c.Along
	q.Conditions = nil // they are about the whole trip
	for i, stop := range c.stops() {
		q.Goal = stop
		q.Along, route = trip.SplitAt(route, stop)
		if i >= guidedLegs {
			q.Along, q.Corridor, q.Barred, stopShare = nil, nil, nil, 0
		}
		key := fmt.Sprint(q.Start, stop, q.Limit, stopShare)
		if region := c.legEnd(q, i, stopShare).region; region != nil {
			key += fmt.Sprint(region.Turn, region.Next)
		}
		plain := q.Account.Departure == nil && q.Corridor == nil && q.Barred == nil
		leg, known := c.legs[key]
		if !known || !plain {
			limited, cancel := trip.Leg(len(c.Via) - i).Of(ctx)
			var err error
			leg, err = c.solveLeg(limited, q, i, stopShare)
			cancel()
			if err != nil {
				whole.Stop(leg.Stopped)
				return trip.NoFront(whole.Proof), fmt.Errorf("on the way to goal %d: %w", i+1, err)
			}
			whole.RestOn(leg.Proof)
		}
		if plain {
			c.legs[key] = leg
		}
		whole.Stop(leg.Stopped)
		whole.Paths = c.combine(ctx, whole.Paths, leg.Paths)
		q.Start = endOf(leg)
		whole.Stops = append(whole.Stops, q.Start)
		q.Account = q.Account.Leaving(nil) // a trip that comes back to its start pays for the shadows there
	}
	if !c.Account.Exact() {
		reprice(ctx, &whole, c.Limit, c.Account, priceJoined)
	}
	whole.Selected = c.Select(whole.Paths)
	return whole, nil
}

// priceJoined prices a combination again. Two legs may pass an obstacle on different sides, and a tight bound is then
// above that of either leg.
func priceJoined(a *account.Account, p trip.Path) trip.Path {
	p.Risks = appendWorse(nil, p.Risks, a.Price(p.Waypoints).Risks)
	p.Risk = a.Total(p.Risks)
	return p
}
