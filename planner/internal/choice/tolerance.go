package choice

import (
	"context"
	"errors"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
)

// maxPlaces is how many places round a goal get a search.
const maxPlaces = 12

// solveLeg is Request.GoalTolerance and YawTolerance. It moves a goal that cannot be reached within the limit to the nearest place that
// can be. The first try may end anywhere in the goal's region.
func (c *choice) solveLeg(ctx context.Context, q backend.Query, leg int, stopShare float64) (trip.Front, error) {
	robot, end := q.Account.Robot, c.legEnd(q, leg, stopShare)
	if end.radius == 0 && end.region == nil || !robot.IsConfig(q.Start) || !robot.IsConfig(q.Goal) || errors.Is(robot.Check(q.Goal), roadmap.ErrOutside) {
		return backend.Solve(ctx, c.Still, q)
	}
	var tried []place
	var fallback trip.Front // the nearest that has paths, or else that of the goal itself
	var failure error
	trying := ctx
	for next := range end.places(ctx) {
		// A place is no better than one that failed, unless it is beyond a wall or much safer.
		failsLike := func(failed place) bool {
			safer := failed.risk > c.asked.Limit/10 && next.risk <= failed.risk/2
			return !safer && robot.Connects(failed.config, next.config)
		}
		if slices.ContainsFunc(tried, failsLike) {
			continue
		}
		moved := q
		if moved.Goal = next.config; tried == nil {
			moved.Region = end.region
		}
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
