package backend

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// nearLimit is the share of the limit from which a path has nothing left to gain.
const nearLimit = 0.95

// fit lets the path to select use the risk that is left under the limit, as far as that is worth it. If the risk goes into clearance the
// path gets longer, and then another may be the one to select.
func (f *finisher) fit(ctx context.Context) {
	for i := f.objective.Select(f.paths); i >= 0 && !f.fitted[i]; i = f.objective.Select(f.paths) {
		before := f.paths[i]
		f.fitted[i] = true
		after := f.fittedToLimit(ctx, before)
		after.Route = before.Route
		switch loss := f.objective.Score(after) - f.objective.Score(before); {
		case loss < 0:
			f.add(after, true)
		case f.objective.Weight == 0 && f.query.Clearance > 0, loss < before.Cramping-after.Cramping:
			f.paths[i] = after
		}
	}
}

// fittedRoute returns the path of a route that is within the limit by its estimates. It is only smoothed if its price is not.
func (f *finisher) fittedRoute(ctx context.Context, route trip.Path) trip.Path {
	if priced := f.query.Pricing(ctx).Settled(route); priced.Risk <= f.objective.Limit {
		return f.fittedToLimit(ctx, priced)
	}
	return f.Smooth(ctx, route)
}

// refit is trip.Front.Refit.
func (f *finisher) refit(ctx context.Context, o trip.Objective) trip.Front {
	f.objective = o.Plain()
	clear(f.fitted)
	f.wholly(ctx, f.fit)
	return f.front(o)
}

// Allowance returns the estimate at which a path like another has a price. They differ where levels are estimates.
func Allowance(price float64, like trip.Path) float64 {
	if like.Risk <= price/10 { // a smaller risk says little of the estimates near the price
		return price
	}
	return price * (like.Estimate() / like.Risk)
}

// fittedToLimit returns a path that is within the limit, after it has used what was left.
//
// A path is refined by its levels, so their allowance is scaled by how far off they are on this path. One that then
// ends up over the limit is blended back to it, or else is tried again with less.
func (f *finisher) fittedToLimit(ctx context.Context, p trip.Path) trip.Path {
	const tries, caution = 3, 0.93
	if f.Refine == nil {
		return p
	}
	limit, aim, like, allowance := f.objective.Limit, f.Aim, p, 0.0
	for range tries {
		allowance = min(max(Allowance(limit, like), allowance*aim)*aim, 1)
		refined, more := f.Refine(ctx, p, allowance)
		like = refined
		switch {
		case refined.Risk > limit && f.Blend != nil:
			return f.blendedToLimit(ctx, p, refined)
		case refined.Risk > limit:
			aim, allowance = caution*aim, 0
		case !more || refined.Risk > nearLimit*limit:
			return refined
		default:
			p = refined
		}
	}
	return p
}

// blendedToLimit returns the path between one within the limit and one over it that comes nearest to the limit.
func (f *finisher) blendedToLimit(ctx context.Context, within, over trip.Path) trip.Path {
	const steps = 5
	limit, blend := f.objective.Limit, f.Blend(ctx, within, over)
	low, high, lowRisk := 0.0, 1.0, over.Risk // the shares of a path over the limit, and of one within it
	for step := 0; step < steps && within.Risk < nearLimit*limit; step++ {
		// The logarithm of the risk is nearly linear in the share.
		part := math.Log(lowRisk/(0.98*limit)) / math.Log(lowRisk/max(within.Risk, limit/1e4))
		share := low + (high-low)*min(part, 0.9)
		switch p, valid := blend(share); {
		case !valid || slices.Contains(p.Estimates, 1):
			return within
		case p.Risk > limit:
			low, lowRisk = share, p.Risk
		default:
			high, within = share, p
		}
	}
	return within
}

// ease tries to bring one path within the limit that is a little over it. It reports whether there was time.
func (f *finisher) ease(ctx context.Context) bool {
	if f.Ease == nil {
		return true
	}
	toBeat := math.Inf(1)
	if i := f.objective.Select(f.paths); i >= 0 {
		toBeat = f.objective.Score(f.paths[i]) - f.objective.Weight*f.objective.Limit // an eased path takes all of the limit
	}
	over := slices.DeleteFunc(slices.Clone(f.paths), func(p trip.Path) bool { return p.Risk <= f.objective.Limit || p.Rank() >= toBeat })
	if len(over) == 0 {
		return true
	}
	f.wholly(ctx, func(ctx context.Context) {
		eased, from, ok := f.Ease(ctx, over, toBeat)
		switch {
		case !ok || eased.Risk > f.objective.Limit && !math.IsInf(toBeat, 1):
			return
		case eased.Risk > f.objective.Limit: // none qualifies, and it may be the safest
		case f.Blend != nil:
			eased = f.blendedToLimit(ctx, eased, from)
		default:
			eased = f.fittedToLimit(ctx, eased)
		}
		eased.Route = from.Route
		f.add(eased, true)
	})
	return ctx.Err() == nil
}
