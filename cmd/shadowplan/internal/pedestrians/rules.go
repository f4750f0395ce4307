package pedestrians

import (
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/shadows"
	"github.com/shadowplan/shadowplan/tracking"
)

// rule is one way to plan among tracks.
type rule struct {
	sees, predicts bool
	// It keeps a margin, or else plans by shadows within a risk.
	margin, maxRisk float64
	constantSpeed   bool
}

// rules begins with the straight run.
var rules = []rule{
	{},
	{sees: true, margin: 0.3},
	{sees: true, margin: 0.8},
	{sees: true, predicts: true, margin: 0.2},
	{sees: true, predicts: true, margin: 0.5},
	{sees: true, predicts: true, maxRisk: 0.2},
	{sees: true, predicts: true, maxRisk: 0.05},
	{sees: true, predicts: true, maxRisk: 0.2, constantSpeed: true},
}

func (r rule) String() string {
	switch {
	case !r.sees:
		return "straight run"
	case !r.predicts:
		return fmt.Sprintf("people stand still, margin %v m", r.margin)
	case r.maxRisk == 0:
		return fmt.Sprintf("predicted, margin %v m", r.margin)
	case r.constantSpeed:
		return fmt.Sprintf("predicted, max_risk %v, constant speed", r.maxRisk)
	}
	return fmt.Sprintf("predicted, max_risk %v", r.maxRisk)
}

// The settings for shadows. They were chosen on the recording eth.
const (
	velocitySigma = 0.2  // the node's tracks.velocity_sigma, in metres a second
	trackingError = 0.25 // metres
	horizon       = defaults.PredictionHorizon
)

var model = shadows.Model{Tight: true, TailDOF: 4}

// obstacles returns what the rule makes of some tracks.
func (r rule) obstacles(tracks []tracking.Track) ([]*shadows.Field, error) {
	var all []shadows.Obstacle
	for _, t := range tracks {
		o := shadows.Obstacle{ID: t.ID}
		if r.predicts {
			o.Velocity = t.Velocity
		}
		switch {
		case !r.sees:
			continue
		case r.maxRisk == 0:
			o.Shadows = r.rings(t.Footprint)
		default:
			o.Footprint, o.Margin, o.Covariance = t.Footprint, personRadius, t.Covariance
			o.VelocityCovariance = t.VelocityCovariance
			if t.Velocity != (r2.Point{}) {
				o.VelocityCovariance[0] += velocitySigma * velocitySigma
				o.VelocityCovariance[3] += velocitySigma * velocitySigma
			}
		}
		all = append(all, o)
	}
	return shadows.Compile(all...)
}

// rings returns a margin round a person. It is soft, so that a robot which cannot keep all of it keeps the most.
func (r rule) rings(footprint []r2.Point) (rings []shadows.Shadow) {
	for i, share := range []float64{1, 0.67, 0.33, 0} {
		rings = append(rings, shadows.Shadow{Polygon: slices.Clone(footprint), Margin: personRadius + share*r.margin, Risk: []float64{0.02, 0.1, 0.4, 0.9}[i]})
	}
	return rings
}
