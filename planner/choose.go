package planner

import (
	"context"
	"errors"
	"slices"
)

// Request is a trip, and the rules for choosing one path for it.
//
// GoalTolerance and KeepRoute measure distances in the plane. They are for a robot whose
// configuration begins with x and y.
type Request struct {
	Start, Goal []float64
	// Via lists configurations to pass on the way, in order.
	Via [][]float64
	// Options tunes each search. The selected path is the shortest within its MaxRisk.
	Options
	// GoalTolerance is how far an occupied goal may be moved, up to 100 m.
	GoalTolerance float64
	// History is what a replan knows of the choice before it. It is not used on a trip with Via.
	History History
	// KeepRoute is the share by which a path along History.Route may be longer than the best path, and
	// still be selected. With 0 the route is not kept.
	KeepRoute float64
}

// History is what one choice hands on to the next. The zero value is a first plan.
type History struct {
	// Route holds the waypoints of the path that was selected.
	Route [][]float64
	// Hints holds the vertices of each path in the set. They start the next search, so they are of use
	// on the same roadmap only. One that is no path there is ignored.
	Hints [][]int
}

// result returns the hints in the form that Options.Previous takes.
func (h History) result() *Result {
	r := &Result{Paths: make([]Path, len(h.Hints))}
	for i, route := range h.Hints {
		r.Paths[i].route = route
	}
	return r
}

// Choice is a Pareto set with one path selected.
type Choice struct {
	Result
	// Selected is an index into Paths, or -1 if no path is within MaxRisk.
	Selected int
	// CutShort says that the context or MaxMemory stopped a search. A set with Via is never Complete,
	// even if none was stopped.
	CutShort bool
}

// History returns what a replan should know of this choice.
func (c *Choice) History() History {
	h := History{Hints: c.routes()}
	if c.Selected >= 0 {
		h.Route = c.Paths[c.Selected].Waypoints
	}
	return h
}

// Choose plans a trip and selects a path. It fails as [Planner.Plan] does.
func (p *Planner[O]) Choose(ctx context.Context, r Request) (Choice, error) {
	keepsRoute := r.KeepRoute > 0 && len(r.History.Route) > 0
	if p.robot.Dim() < 2 && (r.GoalTolerance > 0 || keepsRoute) {
		return Choice{Selected: -1}, errors.New("a goal tolerance and a kept route need configurations that begin with x and y")
	}
	if len(r.Via) > 0 {
		return p.chooseVia(ctx, r)
	}
	o := r.Options
	if len(r.History.Hints) > 0 {
		o.Previous = r.History.result()
	}
	result, err := p.planWithin(ctx, r.Start, r.Goal, r.GoalTolerance, o)
	if err != nil {
		return Choice{Result: result, Selected: -1}, err
	}
	c := Choice{Result: result, Selected: result.Shortest(r.MaxRisk), CutShort: !result.Complete}
	if c.Selected >= 0 && keepsRoute {
		// The way from where the robot is now belongs to the route.
		route := slices.Concat([][]float64{r.Start}, r.History.Route)
		p.keepRoute(ctx, &c, route, r.KeepRoute, o)
	}
	return c, nil
}
