package choice

import (
	"context"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// lookAhead is Request.Horizon. If no path is within the limit, it takes the risk of the safest one as unavoidable, and
// selects a path that adds no more than the limit to that. The stretch of that path up to the horizon must be within
// the limit by itself.
func lookAhead(ctx context.Context, c *choice) {
	if c.hasSelected() {
		return
	}
	ctx, ahead := trip.Optional(ctx), *c
	if c.err != nil {
		if ahead.Account = c.Account.WithRoughCoresOpen(); ahead.Account == nil {
			return
		}
		ahead.legs = map[string]trip.Front{}
		if ahead.solve(ctx); ahead.err != nil {
			c.relaxTo(&ahead)
			return
		}
	}
	limit, unavoidable := c.Limit, ahead.front.Safest().Risk
	near := c.Account.UpTo(c.Horizon)
	ahead.Limit = addedTo(unavoidable, limit)
	ahead.EpsRisk *= 1 - unavoidable // or ε would hide the risks that are near
	ahead.Require(func(p trip.Path) bool { return near.Price(p.Waypoints).Risk <= limit })
	ahead.looksAhead = true
	ahead.solve(ctx)
	c.relaxTo(&ahead)
}

// addedTo returns the total of two independent risks.
func addedTo(unavoidable, limit float64) float64 { return unavoidable + limit*(1-unavoidable) }
