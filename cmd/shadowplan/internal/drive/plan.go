package drive

import (
	"context"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
	"github.com/shadowplan/shadowplan/tracking"
)

// With returns a [Pilot.Plan] that keeps a planner up to date. It is for one trip.
func With(p *planner.Planner[*shadows.Field]) func(context.Context, []*shadows.Field, planner.Request) (planner.Choice, error) {
	return func(ctx context.Context, obstacles []*shadows.Field, r planner.Request) (planner.Choice, error) {
		next, err := p.With(context.WithoutCancel(ctx), obstacles, nil)
		if err != nil {
			return planner.Choice{Selected: -1}, err
		}
		p = next
		return p.Choose(ctx, r)
	}
}

// AsTheNode returns a [Pilot.Perceive] that reads tracks as the node does.
func AsTheNode(whims defaults.Whims) func([]tracking.Track) []shadows.Obstacle {
	return func(tracks []tracking.Track) (all []shadows.Obstacle) {
		for _, t := range tracks {
			o := shadows.Obstacle{ID: t.ID, Footprint: t.Footprint, Margin: t.Margin, Covariance: t.Covariance, Velocity: t.Velocity}
			if t.VelocityCovariance != [4]float64{} {
				o.VelocityCovariance = whims.Widen(t.VelocityCovariance)
			}
			all = append(all, o)
		}
		return all
	}
}
