package planner

import (
	"context"
	"slices"
)

// chooseAhead is chooseRoomy under Request.Horizon. If no path is within the limit, it takes the risk of the
// safest one as unavoidable, and selects a path that adds no more than the limit to that. The stretch of
// that path up to the horizon must be within the limit by itself.
func (p *Planner[O]) chooseAhead(ctx context.Context, r Request) (Choice, error) {
	whole, err := p.chooseRoomy(ctx, r)
	if whole.Selected >= 0 || !(r.Horizon > 0) {
		return whole, err
	}
	hopeful, front := p, whole
	if err != nil {
		if hopeful = p.withRoughCoresOpen(); hopeful == nil {
			return whole, err
		}
		r.legs = map[string]Result{} // those so far are of another planner
		if front, _ = hopeful.chooseTrip(ctx, r); len(front.Paths) == 0 {
			return whole, err
		}
	}
	limit, unavoidable := r.MaxRisk, front.leastRisk()
	r.MaxRisk = unavoidable + limit*(1-unavoidable)
	r.EpsRisk *= 1 - unavoidable // or ε would hide the risks that are near
	r.accepts = func(path Path) bool {
		return p.price(r.departure, p.stretch(path.Waypoints, r.Horizon)).Risk <= limit
	}
	ahead, _ := hopeful.chooseRoomy(ctx, r)
	if ahead.Selected < 0 {
		return whole, err
	}
	p.reprice(&ahead)
	ahead.looksAhead = true
	return ahead, nil
}

// stretch returns the first metres of a path.
func (p *Planner[O]) stretch(waypoints [][]float64, length float64) [][]float64 {
	for i, b := range waypoints[1:] {
		step := p.robot.Distance(waypoints[i], b)
		if step >= length {
			return append(slices.Clone(waypoints[:i+1]), p.toward(waypoints[i], b, length))
		}
		length -= step
	}
	return waypoints
}

// withRoughCoresOpen returns a planner in which no obstacle is a wall whose place is known less well than
// the robot's radius. Seen from nearer, it may not stand in the way at all. Such an obstacle is
// charged by its levels. It returns nil if there is none.
func (p *Planner[O]) withRoughCoresOpen() *Planner[O] {
	hopeful := *p
	hopeful.edgeRisks = slices.Clone(p.edgeRisks)
	opened := false
	for i, o := range p.obstacles {
		estimate, ok := any(o).(interface{ Deviation() float64 })
		risks := slices.Clone(o.Risks())
		if last := len(risks) - 1; ok && p.disc() != nil && last > 0 && risks[last] == 1 && estimate.Deviation() > p.disc().Radius() {
			risks[last] = (risks[last-1] + risks[last]) / 2
			hopeful.edgeRisks[i].Risks = risks
			hopeful.approximate = slices.DeleteFunc(slices.Clone(hopeful.approximate), func(k int) bool { return k == i })
			opened = true
		}
	}
	if !opened {
		return nil
	}
	if p.steered != nil {
		hopeful.core = p.core.withRoughCoresOpen()
	}
	return &hopeful
}
