package choice

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// predict follows each mover up to the horizon, and lets the route go round the nearer ones that linger, as if they stood still.
func predict(ctx context.Context, c *choice) {
	late := func() bool { return trip.Late(ctx) }
	c.asked.Account = c.Account.Predicting(c.Prediction, c.Vehicle, late)
	stops := append([][]float64{c.Start}, c.stops()...)
	if slices.ContainsFunc(stops, func(q []float64) bool { return !c.Account.IsConfig(q) }) { // which the solve will say
		return
	}
	near := c.asked.Account.Nearest(motion.AtSpeed(rigid.PosesOf(stops), c.Vehicle.Speed))
	slices.Sort(near)
	if wary := c.Lingering(ctx, near, c.Prediction.Horizon); wary != nil {
		c.withoutLingering, c.Still = c.Still, wary
		c.Account = account.New(wary.World())
	} else if ctx.Err() != nil {
		c.routeIsHasty = true
	}
}

// ignoreLingering routes among the still obstacles alone, if there is no way round those that linger.
func ignoreLingering(ctx context.Context, c *choice) {
	if c.err == nil || c.withoutLingering == nil {
		return
	}
	c.Still, c.withoutLingering, c.Request = c.withoutLingering, nil, *c.asked
	solveFirst(ctx, c)
	if c.Horizon > 0 {
		limitToHorizon(ctx, c)
	}
	leaveFurther(ctx, c)
}

// terms are what a path in time is charged, and may be.
type terms struct {
	account *account.Account
	trip.Objective
}

// planInTime replaces the front by that of a search over place and time, which its paths guide.
func planInTime(ctx context.Context, c *choice) {
	if c.err != nil {
		return
	}
	a := c.forgivingStart()
	if c.upToHorizon { // the guide has settled what lies beyond
		a = a.UpTo(c.Horizon)
	}
	c.inTime = &terms{a, c.asked.InTime(c.Vehicle.Speed)}
	c.solveInTime(ctx)
	if c.routeIsHasty {
		c.front.Withdraw(trip.OutOfTime)
	}
}

func (c *choice) solveInTime(ctx context.Context) {
	if c.err != nil {
		return
	}
	q := c.Query
	q.Guides, q.Account = new(c.front), c.inTime.account
	q.Objective, q.EpsRisk = c.inTime.Objective, c.asked.EpsRisk
	q.RaisesLimit = c.LeaveShadows
	c.front, c.err = backend.Solve(ctx, c.InTime, q)
}

// acceptStandingRisk raises the limit if no path in time is within it. A refusal leaves the robot standing. So the risk
// that the movers bring to it there does not count, unless a path avoids it.
func acceptStandingRisk(ctx context.Context, c *choice) {
	if c.err != nil || c.hasSelected() {
		return
	}
	a, at := c.inTime.account, rigid.PoseOf(c.Start)
	standing := motion.Standing(at)
	standing.Add(at, c.Prediction.Horizon)
	unavoidable := c.front.Safest().Risk
	if c.Prediction.Fade == 0 || c.Vehicle.ConstantSpeed { // or else standing has been weighed, with what comes after the horizon
		unavoidable = min(unavoidable, a.Total(a.MovingRisks(standing, 0)))
	}
	if unavoidable == 1 { // no path is then better than another
		return
	}
	c.inTime = &terms{a, c.inTime.Above(unavoidable)}
	c.front = c.front.Refit(ctx, c.inTime.Objective)
}
