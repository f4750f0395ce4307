package planner

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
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
	// Options tunes each search. Its MaxRisk and RiskWeight select the path.
	Options
	// GoalTolerance is how far the goal and each stop may be moved, up to 100 m. One moves only if the trip
	// cannot be made within MaxRisk, and only to a place that is within it.
	GoalTolerance float64
	// YawTolerance, if above 0, makes the goal and each stop of a [Steered] robot a region. A leg may end anywhere within so many
	// radians and the GoalTolerance, if that saves more than it misses by. From π on the yaw is free, as it is for a goal or a stop that has only x and y.
	YawTolerance float64
	// LeaveShadows makes MaxRisk a limit on the risk that a path adds to the start's. A path is not charged
	// for a shadow that it starts in, if it goes no deeper and leaves at once. Its Risk is still the total.
	LeaveShadows bool
	// Horizon, if above 0, lets a path be selected though none is within MaxRisk from end to end. So many
	// metres of it, from the start, then are. It is for a robot that replans before it has driven that far.
	Horizon float64
	// ErrorGrowth, if above 0, is the share of its size at no distance by which a detector's error grows with each metre. The path is then
	// selected as if each obstacle were known as well as it will be from the Horizon, which must be set. Only its stretch up to there is sure to
	// be within MaxRisk. The other paths, and every Risk, go by what is known now. An obstacle needs the method Approached of shadows.Field.
	ErrorGrowth float64
	// ClearanceDetour is how many metres longer the selected path may be, to avoid a gap in which it cannot
	// keep its Clearance. It is for a robot that is [roadmap.Round] or [Steered], under Shortcut.
	ClearanceDetour float64
	// History is what a replan knows of the choice before it. A trip with Via does not use its Hints.
	History History
	// KeepRoute is the share by which a path along History.Route may be longer or later than the best path, and
	// still be selected. With 0 the route is not kept.
	KeepRoute float64
	// SelectedOnly is for a caller that takes only the selected path. Under a RiskWeight and Shortcut, among still obstacles, that is
	// found several times as quickly. The rest of the set may then be missing, and nothing is proved of it.
	SelectedOnly bool
}

// History is what one choice hands on to the next. The zero value is a first plan.
type History struct {
	// Route holds the waypoints of the path that was selected.
	Route [][]float64
	// Hints holds the vertices of each path in the set. They start the next search, so they are of use
	// on the same roadmap only. One that is no path there is ignored.
	Hints [][]int
	// Timed holds the seconds from now, x, y and the yaw of each waypoint of the selected path, if that had Times. A replan tries
	// keeping to it. See [History.After].
	Timed [][4]float64

	searched *search.Result
}

// Choice is a Pareto set with one path selected.
type Choice struct {
	Result
	// Selected is an index into Paths, or -1 if no path keeps to the request's rules.
	Selected int
	// CutShort says that the context or MaxMemory stopped a search. A set with Via is never Complete,
	// even if none was stopped.
	CutShort bool
	// LacksSet says that the rest of the set was not looked for, as [Request.SelectedOnly] allows.
	LacksSet bool
	// Reason says in a few words what the selected path is the best by. It is empty if none is selected.
	Reason string
	// Caveat says why no path is selected, or why the selected one is over MaxRisk. Otherwise it is empty.
	Caveat string
	// HoldsFor is the number of seconds for which the risks hold, if any obstacle moves. Otherwise it is 0, and they hold to the goal.
	HoldsFor float64

	blocked string
}

// After returns the history as a replan so many seconds later needs it.
func (h History) After(seconds float64) History {
	h.Timed = slices.Clone(h.Timed)
	for i := range h.Timed {
		h.Timed[i][0] -= seconds
	}
	return h
}

// lastPlan returns Timed as a trajectory, or none if it is malformed.
func (h History) lastPlan() (t motion.Trajectory) {
	for _, row := range h.Timed {
		if limits.Position("", row[:]...) != nil || len(t.Times) > 0 && row[0] < t.Arrival() {
			return motion.Trajectory{}
		}
		t.Add(rigid.PoseOf(row[1:]), row[0])
	}
	return t
}

// History returns what a replan should know of this choice.
func (c *Choice) History() History {
	h := History{Hints: c.hints, searched: c.searched}
	if c.Selected < 0 {
		return h
	}
	p := c.Paths[c.Selected]
	h.Route = p.Waypoints
	for i, time := range p.Times {
		at := rigid.PoseOf(p.Waypoints[i])
		if p.Yaws != nil {
			at.Yaw = p.Yaws[i]
		}
		h.Timed = append(h.Timed, [4]float64{time, at.X, at.Y, at.Yaw})
	}
	return h
}

// Choose plans a trip and selects a path. It fails as [Planner.Plan] does.
//
// Only its first answer goes on after ctx has ended. A rule that there is no time for is left out, and if no path is selected for that
// reason the choice is CutShort.
func (p *Planner[O]) Choose(ctx context.Context, r Request) (Choice, error) {
	return p.answer(ctx, r, nil)
}
