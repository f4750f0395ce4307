package planner

import (
	"context"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

// ErrNoPath means that no path joins start and goal on the roadmap. The search for a robot on wheels may also give up. The
// error then wraps the context's too, or else the result is OutOfMemory. The error says what shuts the way.
var ErrNoPath = trip.ErrNoPath

// Options tunes a query. The zero value asks for the exact front on the roadmap.
type Options struct {
	EpsRisk, EpsLength float64
	// MaxRisk is a limit that ε never prunes across: if any path is within it, a complete set holds one.
	MaxRisk float64
	// RiskWeight is how many metres a risk of 1 is worth. The path to select has the least length + RiskWeight × risk
	// within MaxRisk. If an obstacle moves, a second counts as the distance driven in it at Speed.
	RiskWeight float64
	// Shortcut drops waypoints wherever that makes a path no longer and no riskier. A planner from
	// [NewPlanar] or [NewSteered] also pulls each path taut, and fits the selected one to MaxRisk and RiskWeight.
	Shortcut bool
	// Clearance is the room that a taut path keeps from the walls. Where there is less, it takes the middle.
	// Only the selected path takes more risk for it, and never more than MaxRisk.
	Clearance float64
	// Previous is an earlier answer on the same roadmap. Its routes start the search, even if the
	// obstacles, the start or the goal have moved a little.
	Previous *Result
	// Within, if set, confines paths to the vertices whose configurations it accepts.
	Within func(q []float64) bool
	Timing

	// These are as in search.Options.
	Algorithm search.Algorithm
	Baseline  bool
	MaxMemory int
	Progress  func(search.Stats)
}

// Path is one way from start to goal.
type Path struct {
	Risk, Length float64
	// Risks holds the risk taken from each obstacle; Risk is 1 - ∏(1 - Risks[i]), or their sum up
	// to 1 if the obstacles share an error.
	Risks []float64
	// Waypoints are the configurations of Vertices. Callers must not change them.
	Waypoints [][]float64
	// Times holds the seconds from now at which the robot is at each waypoint, if any obstacle moves. It goes
	// evenly from one to the next, and a wait is two waypoints at one place.
	Times []float64
	// Yaws holds the heading at each waypoint of a differential disc, if the path has Times. They run on without a jump at ±π.
	Yaws []float64
	// Vertices are the roadmap's. A start and goal that are not on it are numbered after its last,
	// and after them the obstacles' own vertices and the waypoints of a taut or a timed path.
	Vertices []int
}

// Result is an ε-approximate Pareto set, from shortest to safest. If any obstacle moves, the time of arrival
// takes the place of length, here and in [Options].
type Result struct {
	Paths []Path
	// Complete says that the ε promise is proved. It is false if the context or MaxMemory stopped the
	// search, and the paths are then the best so far, at their true costs. Among obstacles whose levels are
	// estimates, the promise is about those: see docs/concepts/choosing.md.
	Complete bool
	// EpsProved is the least ε, on both objectives at once, for which the promise is proved. It is +Inf if there
	// is none. For a complete set it is the larger of EpsRisk and EpsLength.
	EpsProved   float64
	OutOfMemory bool
	// Stopped says why the set is not Complete: "time limit", "interrupted", "memory limit", "too many moving obstacles",
	// "planned leg by leg" or "only the selected path was asked for".
	Stopped string
	search.Stats

	hints    [][]int        // the routes on the roadmap that start the next search
	searched *search.Result // if the search was on the whole roadmap, whose numbers last from query to query
}

// Shortest returns the index of the shortest path within maxRisk, or -1.
func (r *Result) Shortest(maxRisk float64) int {
	return slices.IndexFunc(r.Paths, func(p Path) bool { return p.Risk <= maxRisk })
}

// Plan joins start and goal to the roadmap and returns the trade-off between them. When ctx ends it
// returns what it has, which is at least one path, unless a robot on wheels needs a long search for its first.
// It fails with [ErrNoPath], or with a [*roadmap.EndError] for an end that is outside the space, in a wall or in a
// shadow of risk 1.
func (p *Planner[O]) Plan(ctx context.Context, start, goal []float64, o Options) (Result, error) {
	c, err := p.answer(ctx, Request{Start: start, Goal: goal, Options: o}, nil)
	return c.Result, err
}

// PlanVertices is [Planner.Plan] between two vertices of the roadmap.
func (p *Planner[O]) PlanVertices(ctx context.Context, start, goal int, o Options) (Result, error) {
	c, err := p.ChooseVertices(ctx, start, goal, o)
	return c.Result, err
}

// ChooseVertices is [Planner.PlanVertices], and also selects a path.
func (p *Planner[O]) ChooseVertices(ctx context.Context, start, goal int, o Options) (Choice, error) {
	n := p.roadmap.Graph().Vertices()
	if min(start, goal) < 0 || max(start, goal) >= n {
		return Choice{Selected: -1}, fmt.Errorf("vertices %d and %d are not both among the roadmap's %d", start, goal, n)
	}
	r := Request{Start: p.roadmap.Config(start), Goal: p.roadmap.Config(goal), Options: o}
	return p.answer(ctx, r, &[2]int{start, goal})
}
