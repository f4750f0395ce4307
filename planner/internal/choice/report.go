package choice

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// reportWholeRisk gives each path all of the risk that it takes. The selected one stays selected.
func reportWholeRisk(ctx context.Context, c *choice) {
	if a := c.charging(); c.err == nil && a.Forgives() {
		reprice(ctx, &c.front, c.Limit, a.Whole(), func(whole *account.Account, p trip.Path) trip.Path { return whole.Recharge(p, a) })
	}
}

// reprice gives a front's paths other risks. There is always time for the selected path and for the safest. Others
// are dropped when ctx ends.
func reprice(ctx context.Context, f *trip.Front, limit float64, a *account.Account, price func(*account.Account, trip.Path) trip.Path) {
	order := slices.Compact([]int{max(f.Selected, 0), len(f.Paths) - 1})
	urgent := len(order)
	for i := range f.Paths {
		if !slices.Contains(order[:urgent], i) {
			order = append(order, i)
		}
	}
	priced := make([]trip.Path, len(f.Paths))
	_ = parallel.For(context.Background(), len(order), func(k int) { // Background never ends.
		switch i := order[k]; {
		case k < urgent:
			priced[i] = price(a, f.Paths[i])
		case ctx.Err() == nil:
			if p := price(a.Until(ctx), f.Paths[i]); ctx.Err() == nil {
				priced[i] = p
			}
		}
	})
	var before, after []trip.Path
	for i, p := range priced {
		if p.Waypoints != nil {
			before, after = append(before, f.Paths[i]), append(after, p)
		}
	}
	if len(after) < len(f.Paths) {
		f.Stop(trip.OutOfTime)
		f.KeepOnly(before, f.Paths, limit)
	}
	f.Paths = trip.ParetoFront(after)
	if f.Selected >= 0 {
		f.Prefer(priced[f.Selected])
	}
}
