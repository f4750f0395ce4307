package planner

import (
	"context"
	"errors"
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// Request is a trip, and the rules for choosing one path for it.
//
// GoalTolerance, LeaveShadows, Horizon and KeepRoute measure distances in the plane. They are for a robot
// whose configuration begins with x and y.
type Request struct {
	Start, Goal []float64
	// Via lists configurations to pass on the way, in order.
	Via [][]float64
	// Options tunes each search. The selected path is the shortest within its MaxRisk.
	Options
	// GoalTolerance is how far the goal and each stop may be moved, up to 100 m. One moves only if the trip
	// cannot be made within MaxRisk, and only to a place that is within it.
	GoalTolerance float64
	// LeaveShadows makes MaxRisk a limit on the risk that a path adds to the start's. A path is not charged
	// for a shadow that it starts in, if it goes no deeper and leaves at once. Its Risk is still the total.
	LeaveShadows bool
	// Horizon, if above 0, lets a path be selected though none is within MaxRisk from end to end. So many
	// metres of it, from the start, then are. It is for a robot that replans before it has driven that far.
	Horizon float64
	// ClearanceDetour is how many metres longer the selected path may be, to avoid a gap in which it cannot
	// keep its Clearance. It is for a planner from [NewPlanar] or [NewSteered].
	ClearanceDetour float64
	// History is what a replan knows of the choice before it. A trip with Via uses only its Route.
	History History
	// KeepRoute is the share by which a path along History.Route may be longer than the best path, and
	// still be selected. With 0 the route is not kept.
	KeepRoute float64

	goalRisk  float64              // the limit for a moved goal, which stays when a horizon raises MaxRisk
	stopShare float64              // if set, the risk that a stop moves by up to the whole tolerance to be rid of
	legs      map[string]Result    // planned so far with no corridor, bar or departure; a patrol repeats its legs
	corridor  func([]float64) bool // if set, confines paths as Within does
	accepts   func(Path) bool      // if set, a further condition for the selected path
}

// withStopsOf returns the request for another way to the places at which a choice stops.
func (r Request) withStopsOf(c Choice) Request {
	last := len(c.stops) - 1
	r.Via, r.Goal, r.GoalTolerance = c.stops[:last], c.stops[last], 0
	return r
}

// selectFrom returns the index of the shortest path that may be selected, or -1.
func (r Request) selectFrom(paths []Path) int {
	return slices.IndexFunc(paths, func(p Path) bool { return p.Risk <= r.MaxRisk && (r.accepts == nil || r.accepts(p)) })
}

// History is what one choice hands on to the next. The zero value is a first plan.
type History struct {
	// Route holds the waypoints of the path that was selected.
	Route [][]float64
	// Hints holds the vertices of each path in the set. They start the next search, so they are of use
	// on the same roadmap only. One that is no path there is ignored.
	Hints [][]int

	searched *search.Result
}

// result returns the hints in the form that Options.Previous takes.
func (h History) result() *Result {
	r := &Result{Paths: make([]Path, len(h.Hints)), searched: h.searched}
	for i, route := range h.Hints {
		r.Paths[i].route = route
	}
	return r
}

// Choice is a Pareto set with one path selected.
type Choice struct {
	Result
	// Selected is an index into Paths, or -1 if no path keeps to the request's rules.
	Selected int
	// CutShort says that the context or MaxMemory stopped a search. A set with Via is never Complete,
	// even if none was stopped.
	CutShort bool

	stops      [][]float64 // where each leg ends
	departure  *departure  // that the paths were charged under, or nil
	looksAhead bool        // the selected path is within the limit only up to the horizon
}

// History returns what a replan should know of this choice.
func (c *Choice) History() History {
	h := History{Hints: c.routes(), searched: c.searched}
	if c.Selected >= 0 {
		h.Route = c.Paths[c.Selected].Waypoints
	}
	return h
}

// Choose plans a trip and selects a path. It fails as [Planner.Plan] does.
//
// Each of the request's rules is a step that calls the next: chooseLeaving, chooseAhead, chooseRoomy,
// chooseKeeping, chooseTrip and planLeg. If any obstacle moves, chooseInTime comes before them.
func (p *Planner[O]) Choose(ctx context.Context, r Request) (Choice, error) {
	if slices.ContainsFunc(r.History.Route, func(q []float64) bool { return !p.isConfig(q) }) { // it is another robot's
		r.History.Route = nil
	}
	c, err := p.choose(ctx, r)
	p.fillIn(&c.Result)
	return c, err
}

func (p *Planner[O]) choose(ctx context.Context, r Request) (Choice, error) {
	if p.robot.Dim() < 2 && (r.GoalTolerance > 0 || r.Horizon > 0 || r.LeaveShadows || r.keepsRoute()) {
		return Choice{Selected: -1}, errors.New("a goal tolerance, a horizon, leaving shadows and a kept route need configurations that begin with x and y")
	}
	if p.movers != nil {
		return p.chooseInTime(ctx, r)
	}
	r.goalRisk = r.MaxRisk
	r.legs = map[string]Result{}
	if len(r.History.Hints) > 0 && len(r.Via) == 0 {
		r.Previous = r.History.result()
	}
	return p.chooseLeaving(ctx, r)
}

// chooseTrip plans from the start to the goal, and selects a path.
func (p *Planner[O]) chooseTrip(ctx context.Context, r Request) (Choice, error) {
	if len(r.Via) > 0 {
		return p.chooseVia(ctx, r)
	}
	result, err := p.planLeg(ctx, r.Start, r.Goal, r)
	if err != nil {
		return Choice{Result: result, Selected: -1}, err
	}
	return Choice{Result: result, Selected: r.selectFrom(result.Paths), CutShort: !result.Complete, stops: [][]float64{result.end()}}, nil
}

// end returns where the paths end. There must be one.
func (r *Result) end() []float64 {
	waypoints := r.Paths[0].Waypoints
	return waypoints[len(waypoints)-1]
}
