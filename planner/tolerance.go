package planner

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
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

// planLeg is Plan, except that it moves a goal that cannot be reached within the limit. It takes the nearest
// place within r.GoalTolerance that can be.
func (p *Planner[O]) planLeg(ctx context.Context, start, goal []float64, r Request) (Result, error) {
	if allowed := r.Within; r.corridor != nil {
		r.Within = func(q []float64) bool { return r.corridor(q) && (allowed == nil || allowed(q)) }
	}
	if !(r.GoalTolerance > 0) || !p.isConfig(start) || !p.isConfig(goal) || errors.Is(p.robot.Check(goal), roadmap.ErrOutside) {
		return p.plan(ctx, start, goal, r.Options)
	}
	var tried []place
	var nearest Result // that has paths, though none within the limit
	for next := range p.placesFor(start, goal, r) {
		// A place is no better than one that failed, unless it is beyond a wall or much safer.
		failsLike := func(failed place) bool {
			safer := failed.risk > r.goalRisk/10 && next.risk <= failed.risk/2
			return !safer && p.robot.Connects(failed.config, next.config)
		}
		if slices.ContainsFunc(tried, failsLike) {
			continue
		}
		result, err := p.plan(ctx, start, next.config, r.Options)
		if err != nil && !errors.Is(err, ErrNoPath) || result.Shortest(r.MaxRisk) >= 0 {
			return result, err
		}
		if nearest.Paths == nil {
			nearest = result
		}
		if tried = append(tried, next); len(tried) == maxPlaces || ctx.Err() != nil {
			break
		}
	}
	if nearest.Paths != nil {
		return nearest, nil
	}
	return p.plan(ctx, start, goal, r.Options) // its answer says what is wrong with the goal itself
}

// placesFor yields the places at which the robot may stand within the limit: the goal, and then those round
// it from the nearest on. Under r.stopShare the goal has to compete with the others.
func (p *Planner[O]) placesFor(start, goal []float64, r Request) iter.Seq[place] {
	detourPerRisk := fullRiskDetour / r.goalRisk
	if r.stopShare > 0 {
		detourPerRisk = r.GoalTolerance / r.stopShare
	}
	usable := func(q []float64) (at place, ok bool) {
		if p.robot.Check(q) != nil {
			return at, false
		}
		at = place{config: q, risk: p.standingAt(q).Risk}
		at.cost = p.robot.Distance(goal, q) + p.robot.Distance(start, q)/100 // of two sides, the start's
		if at.risk > 0 {
			at.cost += detourPerRisk * at.risk
		}
		return at, at.risk <= r.goalRisk && at.risk < 1
	}
	return func(yield func(place) bool) {
		var places []place
		if at, ok := usable(goal); ok && r.stopShare > 0 {
			places = append(places, at)
		} else if ok && !yield(at) {
			return
		}
		for i := 1.0; i <= toleranceRings; i++ {
			for _, q := range ringRound(goal, min(r.GoalTolerance, limits.GoalTolerance)*i/toleranceRings, toleranceBearings) {
				if at, ok := usable(q); ok {
					places = append(places, at)
				}
			}
		}
		slices.SortStableFunc(places, func(a, b place) int { return cmp.Compare(a.cost, b.cost) })
		slices.Values(places)(yield)
	}
}

// isConfig reports whether q is well formed, and so may be given to the robot.
func (p *Planner[O]) isConfig(q []float64) bool {
	return len(q) == p.robot.Dim() && limits.Position("", q...) == nil
}
