package backend

import (
	"context"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// finishCheapest finishes the route of least length + weight × risk. While that is over the limit, it tries a greater weight.
func (f *finisher) finishCheapest(ctx context.Context) {
	const tries, heavier = 4, 3
	for i, weight := 0, f.objective.Weight; i < tries && f.objective.Select(f.paths) < 0; i, weight = i+1, heavier*weight {
		route, found := f.Cheapest(ctx, weight)
		if !found {
			return
		}
		if route.Risk > f.objective.Limit || f.hasPathOf(route) {
			continue
		}
		f.wholly(ctx, func(ctx context.Context) {
			f.do(ctx, f.toSmooth([]trip.Path{route}), 1)
			f.fit(ctx)
		})
	}
}
