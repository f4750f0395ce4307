package choice

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// A goal may move to evenly spaced rings round it, at evenly spaced bearings.
const (
	toleranceRings    = 40
	toleranceBearings = 32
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

// legEnd is where a leg may end.
type legEnd struct {
	backend.Query
	radius float64
	region *trip.Region // nil without a tolerance on the yaw
	limit  float64      // as it was asked for, even if a horizon has raised the query's
	// stopShare, if set, is the risk that the goal moves by up to the whole radius to be rid of.
	stopShare float64
}

func (c *choice) legEnd(q backend.Query, leg int, stopShare float64) *legEnd {
	e := &legEnd{Query: q, limit: c.asked.Limit, stopShare: stopShare}
	if c.GoalTolerance > 0 {
		e.radius = min(c.GoalTolerance, limits.GoalTolerance)
	}
	if c.YawTolerances == nil || c.YawTolerances[leg] == 0 {
		return e
	}
	e.region = &trip.Region{Centre: rigid.PoseOf(q.Goal), Radius: e.radius, Turn: c.YawTolerances[leg]}
	e.region.Toll = func(p rigid.Pose) (float64, bool) {
		at, ok := e.usable(p.Config(3))
		return e.toll(at.risk), ok
	}
	if leg < len(c.Via) {
		e.region.Next = new(plane.Point(c.stops()[leg+1]))
	}
	return e
}

// turned returns a configuration at each yaw that is worth trying, from its own on.
func (e *legEnd) turned(config []float64) (all [][]float64) {
	if e.region == nil {
		return [][]float64{config}
	}
	for _, yaw := range e.region.Yaws() {
		all = append(all, []float64{config[0], config[1], yaw})
	}
	return all
}

// usable returns the first of some configurations that is clear of the walls, if the robot may stand there within the limit.
func (e *legEnd) usable(configs ...[]float64) (at place, ok bool) {
	a := e.Account
	fits := slices.IndexFunc(configs, func(config []float64) bool { return a.Check(config) == nil })
	if fits < 0 {
		return at, false
	}
	standing := a.Standing(configs[fits])
	at = place{config: configs[fits], risk: standing.Risk}
	at.cost = a.Distance(e.Goal, at.config) + a.Distance(e.Start, at.config)/100 // of two sides, the start's
	at.cost += e.toll(at.risk)
	return at, at.risk <= e.limit && at.risk < 1 && !slices.Contains(standing.Estimates, 1)
}

// toll returns how far the end moves to be rid of a risk.
func (e *legEnd) toll(risk float64) float64 {
	switch {
	case risk == 0:
		return 0
	case e.stopShare > 0:
		return e.radius / e.stopShare * risk
	}
	return fullRiskDetour / e.limit * risk
}

// places yields those at which the robot may stand within the limit: the goal, and then those round
// it from the nearest on. With a stopShare the goal has to compete with the others.
func (e *legEnd) places(ctx context.Context) iter.Seq[place] {
	return func(yield func(place) bool) {
		var places []place
		goalIsUsable := false
		for _, config := range e.turned(e.Goal) {
			at, ok := e.usable(config)
			if goalIsUsable = goalIsUsable || ok; ok && e.stopShare > 0 {
				places = append(places, at)
			} else if ok && !yield(at) {
				return
			}
		}
		// Out of time, only a first answer goes on, and only until it has somewhere to end.
		goesOn := func() bool { return ctx.Err() == nil || trip.Promised(ctx) && !goalIsUsable && places == nil }
		for i := 1.0; i <= toleranceRings && e.radius > 0 && goesOn(); i++ {
			for _, config := range trip.RingRound(e.Goal, e.radius*i/toleranceRings, toleranceBearings) {
				if at, ok := e.usable(e.turned(config)...); ok {
					places = append(places, at)
				}
			}
		}
		slices.SortStableFunc(places, func(a, b place) int { return cmp.Compare(a.cost, b.cost) })
		slices.Values(places)(yield)
	}
}
