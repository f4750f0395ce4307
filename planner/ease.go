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

// ease tries to bring one path within the limit that is a little over it. It reports whether there was time.
func (f *finisher[O]) ease(ctx context.Context) bool {
	if f.approximate == nil {
		return true
	}
	limit, toBeat := f.options.MaxRisk, math.Inf(1)
	if i := f.selected(f.paths); i >= 0 {
		toBeat = f.paths[i].Length
	}
	over := Path{Risk: math.Inf(1)}
	for _, p := range f.paths {
		if p.Risk < over.Risk && isWorthEasing(p.Path, limit, toBeat) {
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

// isWorthEasing reports whether a path is shorter than the one to select and near the limit, by its price or by
// its estimates. The more there is to gain, the further from the limit it may be.
func isWorthEasing(p Path, limit, toBeat float64) bool {
	risk := min(p.Risk, search.TotalRisk(p.estimates))
	return 1.012*p.Length < toBeat && risk <= 1.3*limit || 1.1*p.Length < toBeat && risk <= 2*limit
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
