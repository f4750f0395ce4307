package account

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// Price returns the path through some waypoints, with the risks that it is charged for the still obstacles.
func (a *Account) Price(waypoints [][]float64) trip.Path { return a.Settled(a.Estimate(waypoints)) }

// Standing returns the price of staying at a configuration.
func (a *Account) Standing(q []float64) trip.Path { return a.Price([][]float64{q}) }

// Estimate is Price by the levels alone.
func (a *Account) Estimate(waypoints [][]float64) trip.Path {
	p := trip.Path{Waypoints: waypoints, Estimates: make([]float64, len(a.Obstacles))}
	for i, b := range waypoints[1:] {
		p.Length += a.Distance(waypoints[i], b)
	}
	near := a.withinHorizon(waypoints)
	if a.Extents != nil {
		for _, i := range a.Near(near, 0) {
			p.Estimates[i] = a.deepest(int(i), near)
		}
	} else {
		a.measure(p.Estimates, 0, near)
	}
	for _, i := range a.Departure.obstacles() {
		p.Estimates[i] = a.deepest(i, a.afterLeaving(i, near))
	}
	p.Risk, p.Risks = p.Estimate(), p.Estimates
	return p
}

// measure sets the risks of the obstacles from first on to those of the levels on a path.
func (a *Account) measure(risks []float64, first int, waypoints [][]float64) {
	levels := make([]int, len(risks))
	for i := min(1, len(waypoints)-1); i < len(waypoints); i++ { // a lone waypoint is a motion to itself
		a.Deepen(waypoints[max(i-1, 0)], waypoints[i], first, levels)
	}
	for k, level := range levels {
		risks[k] = rung.Risk(a.Obstacles[first+k].Risks, level)
	}
}

// deepest returns the risk of an obstacle's deepest level on a path.
func (a *Account) deepest(obstacle int, waypoints [][]float64) float64 {
	var risk [1]float64
	a.measure(risk[:], obstacle, waypoints)
	return risk[0]
}

func (a *Account) withinHorizon(waypoints [][]float64) [][]float64 {
	if a.Horizon > 0 {
		return a.Stretch(waypoints, a.Horizon)
	}
	return waypoints
}

// Settled returns a path that has its Estimates, with a bound in the place of each that is none.
func (a *Account) Settled(p trip.Path) trip.Path {
	return a.SettledWhere(p, nil, nil)
}

// SettledWhere is Settled for only the obstacles that matter. For the others it takes known risks. A nil test
// lets all of them matter.
func (a *Account) SettledWhere(p trip.Path, matters func(obstacle int) bool, known []float64) trip.Path {
	if a.Exact() {
		return p
	}
	p.Risks = slices.Clone(p.Estimates)
	near := a.withinHorizon(p.Waypoints)
	for _, i := range a.estimated {
		switch o := a.Obstacles[i]; {
		case matters != nil && !matters(i):
			p.Risks[i] = known[i]
		case a.isCutOff():
			p.Risks[i] = 1
		case a.Risk != nil:
			p.Risks[i] = a.Risk(i, a.afterLeaving(i, near))
		default:
			p.Risks[i] = o.Bound(slices.Index(o.Risks, p.Estimates[i]) + 1)
		}
	}
	p.Risk = a.Total(p.Risks)
	return p
}
