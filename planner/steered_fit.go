package planner

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
	"github.com/shadowplan/shadowplan/search"
)

// nearLimit returns the shortest route within the limit, and the next shorter ones if they are not far over it and
// would gain something.
func (s *steeredQuery[O]) nearLimit(drives []drive) (near []drive) {
	const over, furthest = 2, 10
	within := slices.IndexFunc(drives, func(d drive) bool { return d.Risk <= s.options.MaxRisk })
	if within < 0 {
		within = len(drives)
	}
	for _, d := range slices.Backward(drives[max(within-over, 0):min(within+1, len(drives))]) {
		if d.Risk <= furthest*s.options.MaxRisk && (near == nil || d.effort < 0.99*near[len(near)-1].effort) {
			near = append(near, d)
		}
	}
	return near
}

// fit brings a route as near to the limit as it can, from either side.
func (s *steeredQuery[O]) fit(ctx context.Context, d drive) drive {
	const tries = 2
	limit := s.options.MaxRisk
	if s.approximate != nil {
		d = s.driveThrough(d.keys)
	}
	if d.Risk > limit {
		if d = s.eased(ctx, d); d.Risk > limit {
			return d
		}
	}
	best := drive{effort: math.Inf(1)}
	var allowed []int
	for try := range tries {
		before := allowed
		if allowed = s.shareOut(d, allowed, s.estimateOf(limit, d)); try > 0 && slices.Equal(allowed, before) {
			break
		}
		next := s.polish(ctx, d.keys, maneuver.Aim{Allowed: allowed}, finePolish)
		if next.Risk > s.options.MaxRisk { // by its price
			limit, allowed = 0.95*limit*s.options.MaxRisk/next.Risk, nil
			continue
		}
		gain := best.effort - next.effort
		if d = next; gain > 0 {
			best = d
		}
		if gain < 0.01 || d.Risk > 0.8*limit || ctx.Err() != nil {
			break
		}
	}
	if best.keys == nil {
		return s.driveThrough(d.keys)
	}
	return best
}

// estimateOf returns the risk by the levels at which a path like another has a price. They differ where levels are estimates.
func (s *steeredQuery[O]) estimateOf(price float64, like drive) float64 {
	if s.approximate == nil || like.Risk <= price/10 { // a smaller risk says little of the estimates near the limit
		return price
	}
	return min(0.97*price*search.TotalRisk(like.estimates)/like.Risk, 1)
}

// eased moves a route out of the shadows, to well within the limit if it can.
func (s *steeredQuery[O]) eased(ctx context.Context, d drive) drive {
	limit := s.estimateOf(s.options.MaxRisk, d)
	unavoidable := min(s.riskOf(s.atEnds), limit)
	aim := maneuver.Aim{Allowed: s.shareOut(d, nil, (limit+unavoidable)/2), Price: 4 * s.steered.reach / max(limit, 1e-9), Trade: limit}
	return s.polish(ctx, d.keys, aim, 2*finePolish)
}

// shareOut returns levels whose risk is just within a limit. Each obstacle's share goes by the risk that a path takes from it
// now. before holds the levels that it was last allowed, or is nil. An obstacle whose level it has not used up gets little more.
func (s *steeredQuery[O]) shareOut(d drive, before []int, limit float64) []int {
	taken := s.levelsOf(d.Path)
	allowed := slices.Clone(taken)
	if s.riskOf(taken) > limit {
		allowed = slices.Clone(s.atEnds)
	}
	arcs := slices.Collect(rigid.Arcs(s.world().Way(d.keys)))
	hazards, pressure := make([]taut.Obstacle, len(taken)), make([]float64, len(taken))
	for i, o := range s.obstacles {
		hazards[i].Risks = s.edgeRisks[i].Risks
		extent := s.disc().Extent(o)
		isNear := func(arc rigid.Arc) bool {
			return !plane.Apart(&extent, arc.From.Point, arc.To.Point, 2*s.steered.reach)
		}
		if slices.ContainsFunc(arcs, isNear) {
			pressure[i] = d.estimates[i] + limit/1000
		}
		switch {
		case before == nil || pressure[i] == 0:
		case taken[i] < before[i]:
			pressure[i] /= 4
		default:
			pressure[i] += limit / 20
		}
	}
	taut.ShareOut(hazards, allowed, pressure, limit)
	return allowed
}
