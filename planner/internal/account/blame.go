package account

import (
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// Culprits returns the waypoints whose motion goes too deep into an obstacle: into the deepest shadow that the path is
// charged for, or into one of at least a limit. The obstacle is an index into the path's Risks.
func (a *Account) Culprits(p trip.Path, obstacle int, limit float64) (waypoints []int) {
	index, moves := a.Kind(p, obstacle)
	var riskTo func(i int) float64
	if moves {
		f, t := a.Forecasts[index], p.Trajectory()
		risks := f.Modes[0].Risks(0)
		limit = min(limit, rung.Risk(risks, f.Level(f.Charged(t))))
		riskTo = func(i int) float64 {
			from := max(i-1, 0)
			return rung.Risk(risks, f.Level(motion.Trajectory{Poses: t.Poses[from : i+1], Times: t.Times[from : i+1]}))
		}
	} else {
		limit = min(limit, a.deepest(index, a.afterLeaving(index, p.Waypoints)))
		riskTo = func(i int) float64 { return a.deepest(index, p.Waypoints[max(i-1, 0):i+1]) }
	}
	for i := range p.Waypoints {
		if risk := riskTo(i); risk > 0 && risk >= limit {
			waypoints = append(waypoints, i)
		}
	}
	return waypoints
}
