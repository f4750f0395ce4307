package choice

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
)

// A goal may move to evenly spaced rings round it, at evenly spaced bearings.
const (
	toleranceRings    = 40
	toleranceBearings = 32
	// maxPlaces is how many of those places get a search.
	maxPlaces = 12
	// fullRiskDetour is how much further, in metres, a goal moves to take no risk rather than all that is
	// allowed. A goal that takes all of it leaves none for the way there.
	fullRiskDetour = 0.1
)

// place is where a leg might end.
type place struct {
	config []float64
	risk   float64 // of standing there
	cost   float64
}

// solveLeg is Request.GoalTolerance. It moves a goal that cannot be reached within the limit to the nearest place that
// can be. stopShare, if set, is the risk that the goal moves by up to the whole tolerance to be rid of.
func (c *choice) solveLeg(ctx context.Context, q backend.Query, stopShare float64) (trip.Front, error) {
	robot := q.Account.Robot
	if !(c.GoalTolerance > 0) || !robot.IsConfig(q.Start) || !robot.IsConfig(q.Goal) || errors.Is(robot.Check(q.Goal), roadmap.ErrOutside) {
		return backend.Solve(ctx, c.Still, q)
	}
	var tried []place
	var fallback trip.Front // the nearest that has paths, or else that of the goal itself
	var failure error
	trying := ctx
	for next := range c.placesFor(ctx, q, stopShare) {
		// A place is no better than one that failed, unless it is beyond a wall or much safer.
		failsLike := func(failed place) bool {
			safer := failed.risk > c.asked.Limit/10 && next.risk <= failed.risk/2
			return !safer && robot.Connects(failed.config, next.config)
		}
		if slices.ContainsFunc(tried, failsLike) {
			continue
		}
		moved := q
		moved.Goal = next.config
		front, err := backend.Solve(trying, c.Still, moved)
		if err != nil && !errors.Is(err, trip.ErrNoPath) || err == nil && front.Safest().Risk <= q.Limit {
			return front, err
		}
		if fallback.Paths == nil && (err == nil || slices.Equal(next.config, q.Goal)) {
			fallback, failure = front, err
		}
		if tried, trying = append(tried, next), trip.Optional(ctx); len(tried) == maxPlaces || ctx.Err() != nil {
			break
		}
	}
	if fallback.Paths == nil && failure == nil {
		fallback, failure = backend.Solve(ctx, c.Still, q) // its answer says what is wrong with the goal itself
	}
	if ctx.Err() != nil {
		fallback.Stop(trip.OutOfTime)
	}
	return fallback, failure
}

// placesFor yields the places at which the robot may stand within the limit: the goal, and then those round
// it from the nearest on. With a stopShare the goal has to compete with the others.
func (c *choice) placesFor(ctx context.Context, q backend.Query, stopShare float64) iter.Seq[place] {
	a, limit := q.Account, c.asked.Limit // which stays when a horizon raises the query's
	detourPerRisk := fullRiskDetour / limit
	if stopShare > 0 {
		detourPerRisk = c.GoalTolerance / stopShare
	}
	usable := func(config []float64) (at place, ok bool) {
		if a.Check(config) != nil {
			return at, false
		}
		standing := a.Standing(config)
		at = place{config: config, risk: standing.Risk}
		at.cost = a.Distance(q.Goal, config) + a.Distance(q.Start, config)/100 // of two sides, the start's
		if at.risk > 0 {
			at.cost += detourPerRisk * at.risk
		}
		return at, at.risk <= limit && at.risk < 1 && !slices.Contains(standing.Estimates, 1)
	}
	return func(yield func(place) bool) {
		var places []place
		at, goalIsUsable := usable(q.Goal)
		if goalIsUsable && stopShare > 0 {
			places = append(places, at)
		} else if goalIsUsable && !yield(at) {
			return
		}
		// Out of time, only a first answer goes on, and only until it has somewhere to end.
		goesOn := func() bool { return ctx.Err() == nil || trip.Promised(ctx) && !goalIsUsable && places == nil }
		for i := 1.0; i <= toleranceRings && goesOn(); i++ {
			for _, config := range trip.RingRound(q.Goal, min(c.GoalTolerance, limits.GoalTolerance)*i/toleranceRings, toleranceBearings) {
				if at, ok := usable(config); ok {
					places = append(places, at)
				}
			}
		}
		slices.SortStableFunc(places, func(a, b place) int { return cmp.Compare(a.cost, b.cost) })
		slices.Values(places)(yield)
	}
}
