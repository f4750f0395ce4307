package planner

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
	"github.com/shadowplan/shadowplan/search"
)

// ease tries to bring one path within the limit that is near it, by its price or by its estimates, and is clearly
// shorter than the one to select. It reports whether there was time.
func (f *finisher[O]) ease(ctx context.Context) bool {
	const near, worthwhile = 1.3, 1.012
	if f.approximate == nil {
		return true
	}
	limit, toBeat := f.options.MaxRisk, math.Inf(1)
	if i := f.selected(f.paths); i >= 0 {
		toBeat = f.paths[i].Length
	}
	over := Path{Risk: math.Inf(1)}
	for _, p := range f.paths {
		if worthwhile*p.Length < toBeat && p.Risk < over.Risk && min(p.Risk, search.TotalRisk(p.estimates)) <= near*limit {
			over = p.Path
		}
	}
	if over.Waypoints == nil {
		return true
	}
	w := f.world()
	roughRisk := func(points []r2.Point) float64 { return f.riskNear(over, points) }
	if points := taut.Ease(ctx, w, plane.Points(over.Waypoints), 0.99*limit, toBeat, roughRisk); points != nil {
		if eased, valid := f.through(w, points, over.route); valid && eased.Risk <= limit {
			f.paths = append(f.paths, finished{f.atLimit(eased, over), true})
		}
	}
	return ctx.Err() == nil
}

// riskNear returns about the risk of a path near a known one, or +Inf if it touches a shadow that is a wall. It
// does not price an obstacle again that matters little and has come no nearer.
func (f *finisher[O]) riskNear(known Path, points []r2.Point) float64 {
	p := f.estimate(f.departure, plane.Configs(points))
	if slices.Contains(p.estimates, 1) {
		return math.Inf(1)
	}
	risks := slices.Clone(p.estimates)
	for _, i := range f.approximate {
		if risks[i] = known.Risks[i]; risks[i] > f.options.MaxRisk/50 || p.estimates[i] > known.estimates[i] {
			risks[i] = f.bound(f.departure, &p, i)
		}
	}
	return TotalRisk(f.obstacles, risks)
}
