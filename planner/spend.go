package planner

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
	"github.com/shadowplan/shadowplan/search"
)

// spend lets the path to select use the risk that is left under the limit. If that goes into clearance the
// path gets longer, and then another may be the one to select.
func (f *finisher[O]) spend() {
	for i := f.selected(f.paths); i >= 0 && !f.paths[i].spent; i = f.selected(f.paths) {
		before := f.paths[i].Path
		f.paths[i].spent = true
		if len(f.obstacles) == 0 {
			return
		}
		after := f.spent(before)
		if after.Length < before.Length {
			f.paths = append(f.paths, finished{after, true})
		} else if f.options.Clearance > 0 {
			f.paths[i].Path = after
		}
	}
}

// spent returns a path that is within the limit, after it has used what was left.
//
// A path is deepened by its levels. Where those are estimates, their limit is scaled by how far off they are on
// this path, and a little further. A path that then ends up over the limit is moved back to it.
func (f *finisher[O]) spent(p Path) Path {
	const tries, overshoot = 3, 1.1
	limit := f.options.MaxRisk
	if f.approximate == nil {
		return f.deepened(p, limit)
	}
	estimateLimit := 0.0
	for range tries {
		scale := 1.0
		if p.Risk > limit/10 { // a smaller risk says little of the estimates near the limit
			scale = search.TotalRisk(p.estimates) / p.Risk
		}
		estimateLimit = min(max(limit*scale, estimateLimit*overshoot)*overshoot, 1)
		deeper := f.deepened(p, estimateLimit)
		if deeper.Risk > limit {
			return f.atLimit(p, deeper)
		}
		if p = deeper; search.TotalRisk(p.estimates) < estimateLimit/3 || p.Risk > nearLimit*limit {
			break
		}
	}
	return p
}

func (f *finisher[O]) deepened(p Path, limit float64) Path {
	return f.reshape(p, limit, func(w *taut.World, path []r2.Point) []r2.Point { return taut.Spend(w, path, limit) })
}

// nearLimit is the share of the limit from which a path has nothing left to gain.
const nearLimit = 0.95

// atLimit returns the path between one within the limit and one over it that comes nearest to the limit.
func (f *finisher[O]) atLimit(within, over Path) Path {
	const steps = 5
	limit, world := f.options.MaxRisk, f.world()
	blend := taut.Blend(plane.Points(over.Waypoints), plane.Points(within.Waypoints))
	low, high, lowRisk := 0.0, 1.0, over.Risk // the shares of a path over the limit, and of one within it
	for step := 0; step < steps && within.Risk < nearLimit*limit; step++ {
		// The logarithm of the risk is nearly linear in the share.
		part := math.Log(lowRisk/(0.98*limit)) / math.Log(lowRisk/max(within.Risk, limit/1e4))
		share := low + (high-low)*min(part, 0.9)
		p, valid := f.through(world, blend(share), over.route)
		switch {
		case !valid || slices.Contains(p.estimates, 1):
			return within
		case p.Risk > limit:
			low, lowRisk = share, p.Risk
		default:
			high, within = share, p
		}
	}
	return within
}
