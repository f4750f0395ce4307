package planner

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/search"
)

// priceTimed returns a timed path with its risks. If whole is false, those are only what the request's rules charge.
func (q *timedQuery[O]) priceTimed(timed spacetime.Path, whole bool) Path {
	waypoints := rigid.Configs(timed.Poses, q.robot.Dim())
	var still []float64
	if whole {
		still = q.price(nil, waypoints).Risks
	} else {
		still = q.chargeStill(waypoints)
	}
	p := Path{Length: rigid.Length(timed.Poses), Waypoints: waypoints, Times: timed.Times, loose: timed.Loose}
	if !whole {
		timed = q.withinHorizon(timed)
	}
	moving := q.priceMovers(timed, whole, search.TotalRisk(still))
	for _, o := range q.all {
		if moves(o) {
			p.Risks, moving = append(p.Risks, moving[0]), moving[1:]
		} else {
			p.Risks, still = append(p.Risks, still[0]), still[1:]
		}
	}
	p.Risk = TotalRisk(q.all, p.Risks)
	return p
}

// priceMovers returns a path's risk from each moving obstacle, given its risk from the others. Those that together make up
// under a twentieth of the total are priced only roughly.
func (q *timedQuery[O]) priceMovers(timed spacetime.Path, whole bool, others float64) []float64 {
	risks, order := make([]float64, len(q.forecasts)), make([]int, len(q.forecasts))
	charged := slices.Repeat([]spacetime.Path{timed}, len(risks))
	for i, m := range q.forecasts {
		if !whole {
			charged[i] = m.Charged(timed)
		}
		risks[i] = m.RoughRisk(charged[i].Poses, charged[i].Times)
	}
	spare := (others + floats.Sum(risks)) / 20
	floats.ArgsortStable(slices.Clone(risks), order)
	for _, i := range order {
		if spare -= risks[i]; spare < 0 {
			risks[i] = min(risks[i], q.forecasts[i].Risk(charged[i].Poses, charged[i].Times))
		}
	}
	return risks
}

// excusesAny reports whether a path may be charged less than its whole risk.
func (q *timedQuery[O]) excusesAny() bool {
	return q.choice.looksAhead || q.choice.departure != nil || slices.ContainsFunc(q.forecasts, func(m spacetime.Mover) bool { return m.Leaving })
}

// withinHorizon returns the part of a path that is charged for the moving obstacles. If only the stretch up to
// Request.Horizon has to be within the limit, lingering obstacles beyond both horizons are not.
func (q *timedQuery[O]) withinHorizon(p spacetime.Path) spacetime.Path {
	if !q.choice.looksAhead {
		return p
	}
	return p.Until(q.PredictionHorizon + q.Horizon/q.Speed)
}

// chargeStill returns the risk that a path is charged for each still obstacle.
func (q *timedQuery[O]) chargeStill(waypoints [][]float64) []float64 {
	if q.choice.looksAhead {
		waypoints = q.stretch(waypoints, q.Horizon)
	}
	risks := q.price(nil, waypoints).Risks
	for i := range risks {
		if rest := q.afterLeaving(i, waypoints); rest != nil {
			alone := q.estimate(nil, rest)
			risks[i] = alone.Risks[i]
			if slices.Contains(q.approximate, i) {
				risks[i] = q.bound(nil, &alone, i)
			}
		}
	}
	return risks
}

// afterLeaving returns the rest of a path, from where its way out of a still obstacle ends. It is nil if it has none.
func (q *timedQuery[O]) afterLeaving(obstacle int, waypoints [][]float64) (rest [][]float64) {
	d := q.choice.departure
	if d == nil || d.recedes[obstacle] == nil {
		return nil
	}
	level, left := make([]int, 1), d.distance
	for i, b := range waypoints[1:] {
		a := waypoints[i]
		end := q.toward(a, b, left)
		q.robot.Levels(a, end, q.obstacles[obstacle:][:1], level)
		if !q.isLeaving(obstacle, a, end, level[0]) {
			break
		}
		rest = slices.Concat([][]float64{end}, waypoints[i+1:])
		if left -= q.robot.Distance(a, b); left <= 0 {
			break
		}
	}
	return rest
}
