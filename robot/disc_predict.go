package robot

import "github.com/shadowplan/shadowplan/shadows"

// Forecast implements planner.Predictor.
func (d *Disc) Forecast(o *shadows.Field, horizon float64) *shadows.Forecast {
	return o.Forecast(d.reach, horizon)
}

// Lingering implements planner.Predictor.
func (*Disc) Lingering(o *shadows.Field, horizon float64) (*shadows.Field, bool) {
	still := o.Lingering(horizon)
	return still, still != nil
}
