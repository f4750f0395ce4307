package choice

import (
	"context"

	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// lookAhead is Request.ErrorGrowth. It answers the whole request again, among the obstacles as they will be known from nearby. Only
// the choice of that answer is taken, and only if its stretch up to the horizon is within the limit by what is known now.
func lookAhead(ctx context.Context, c *choice) {
	if c.err != nil {
		return
	}
	approached, ok := c.Approached(ctx)
	if !ok {
		return
	}
	near, limit := c.forgivingStart().UpTo(c.Horizon), c.asked.Limit
	r := *c.asked
	r.Account, r.Searched, r.Progress = account.New(approached.Still.World()), nil, nil
	r.Require(func(p trip.Path) bool { return near.Price(p.Waypoints).Risk <= limit })
	ahead, err := Choose(trip.Optional(ctx), approached, r)
	if err != nil || ahead.Selected < 0 {
		return
	}
	if c.inTime != nil { // a path in time may have left the guide that met the condition
		limit = c.inTime.Limit
	}
	if path := ahead.Choice(); near.Charge(path).Risk <= limit {
		c.front.Prefer(c.charging().Charge(path))
		c.front.By = trip.LookingAhead
	}
}
