package choice

import (
	"context"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// limitToHorizon is Request.Horizon. If no path is within the limit, it takes the risk of the safest one as unavoidable, and
// selects a path that adds no more than the limit to that. The stretch of that path up to the horizon must be within
// the limit by itself.
func limitToHorizon(ctx context.Context, c *choice) {
	if c.hasSelected() {
		return
	}
	ctx, relaxed := trip.Optional(ctx), *c
	if c.err != nil {
		if relaxed.Account = c.Account.WithRoughCoresOpen(); relaxed.Account == nil {
			return
		}
		relaxed.SelectedOnly, relaxed.legs = false, map[string]trip.Front{} // it needs the safest path
		if relaxed.solve(ctx); relaxed.err != nil {
			c.relaxTo(&relaxed)
			return
		}
	}
	limit, unavoidable := c.Limit, relaxed.front.Safest().Risk
	near := c.Account.UpTo(c.Horizon)
	relaxed.Objective = c.Above(unavoidable)
	relaxed.EpsRisk *= 1 - unavoidable // or ε would hide the risks that are near
	relaxed.Require(func(p trip.Path) bool { return near.Price(p.Waypoints).Risk <= limit })
	relaxed.upToHorizon = true
	inHand := relaxed.front
	if relaxed.solve(ctx); !relaxed.hasSelected() && relaxed.front.Stopped != trip.NotStopped {
		inHand.Withdraw(relaxed.front.Stopped)
		inHand.Selected = relaxed.Select(inHand.Paths)
		relaxed.front, relaxed.err = inHand, nil
	}
	c.relaxTo(&relaxed)
}
