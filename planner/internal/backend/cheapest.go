package backend

import (
	"context"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// finishCheapest finishes the route of least length + weight × risk. If that is over the limit it finishes a very safe one. If that
// is within it and there is time, it looks for one between the two.
func (f *finisher) finishCheapest(ctx context.Context) {
	const safetyFirst = 30
	// settles reports whether no greater weight need be tried.
	settles := func(heavier float64) bool {
		route, found := f.Cheapest(ctx, heavier*f.objective.Weight)
		if found && !f.hasPathOf(route) && (route.Risk <= f.objective.Limit || heavier == safetyFirst) {
			f.wholly(ctx, func(ctx context.Context) {
				f.do(ctx, f.toSmooth([]trip.Path{route}), 1)
				f.fit(ctx)
			})
		}
		if trip.Cutoff(ctx).Err() != nil {
			f.found.Stop(trip.OutOfTime)
		}
		return !found || f.qualifies(route)
	}
	if settles(1) || !settles(safetyFirst) {
		return
	}
	ctx = trip.Optional(ctx)
	for _, heavier := range []float64{3, 10} {
		if ctx.Err() != nil {
			f.found.Stop(trip.OutOfTime)
			return
		}
		if len(f.paths) == 0 || settles(heavier) {
			return
		}
	}
}
