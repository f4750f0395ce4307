package choice

import (
	"context"
	"iter"

	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// departures yields the account of each way out of the start's shadows that the request allows, from the nearest on.
func (c *choice) departures() iter.Seq[*account.Account] {
	if !c.LeaveShadows {
		return func(func(*account.Account) bool) {}
	}
	return c.Account.Whole().Departures(c.Start, c.Limit)
}

// leaveFurther gives the robot more room to get out of the start's shadows, while those are what keeps a path from qualifying.
func leaveFurther(ctx context.Context, c *choice) {
	if c.Account.Departure == nil || !c.isHeldAtStart() {
		return
	}
	ctx, nearest := trip.Optional(ctx), true
	for leaving := range c.departures() {
		if nearest { // which has been tried
			nearest = false
			continue
		}
		further := *c
		further.Account = leaving
		further.solve(ctx)
		if c.Horizon > 0 {
			limitToHorizon(ctx, &further)
		}
		if c.relaxTo(&further); !further.isHeldAtStart() || ctx.Err() != nil {
			return
		}
	}
}

func (c *choice) isHeldAtStart() bool {
	return !c.hasSelected() && (c.err != nil || c.Account.Departure.Burdens(c.front.Safest(), c.Limit))
}

// forgivingStart returns the account of all the obstacles that forgives only the way out, as the stages so far have settled it.
func (c *choice) forgivingStart() *account.Account {
	a := c.asked.Account.Leaving(c.Account.Departure)
	if c.LeaveShadows {
		a = a.LeavingMovers(c.Start, c.asked.Limit)
	}
	return a
}
