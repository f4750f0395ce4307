package trip

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// Front is a Pareto set from shortest to safest, with one path selected.
type Front struct {
	Paths []Path
	// Selected is an index into Paths, or -1.
	Selected int
	// By is the rule that has put its own path in the place of the selected one, if any has.
	By Rule
	Proof
	// Stops holds where each leg ends.
	Stops [][]float64
	// Blocked names what the paths end before, if they follow a route that is not open to its end.
	Blocked string
	// Hints, if set, takes the place of the paths' routes as what starts the next search.
	Hints [][]int
	// Searched is set if the search was on the whole roadmap, whose numbers last from query to query.
	Searched *search.Result
	// Refit, if set, returns the same front fitted to another objective.
	Refit func(context.Context, Objective) Front
}

// Rule is one that may select another path than the objective does.
type Rule int

// The rules.
const (
	TheObjective Rule = iota
	RoomierRoute
	KeptRoute
	LookingAhead
)

// NoFront returns a front without paths.
func NoFront(p Proof) Front { return Front{Selected: -1, Proof: p} }

// Choice returns the selected path. There must be one.
func (f *Front) Choice() Path { return f.Paths[f.Selected] }

// Safest returns the last path. There must be one.
func (f *Front) Safest() Path { return f.Paths[len(f.Paths)-1] }

// Routes returns the routes on the roadmap with which to start the next search.
func (f *Front) Routes() [][]int {
	if f.Hints != nil {
		return f.Hints
	}
	var routes [][]int
	for _, p := range f.Paths {
		routes = append(routes, p.Route)
	}
	return routes
}

// Prefer puts a path into the set by its cost, and selects it. It drops the paths that the new one dominates. The
// new one stays even if another dominates it.
func (f *Front) Prefer(path Path) {
	f.Paths = slices.DeleteFunc(f.Paths, func(p Path) bool { return p.Cost() >= path.Cost() && p.Risk >= path.Risk })
	f.Selected = slices.IndexFunc(f.Paths, func(p Path) bool { return p.Cost() >= path.Cost() })
	if f.Selected < 0 {
		f.Selected = len(f.Paths)
	}
	f.Paths = slices.Insert(f.Paths, f.Selected, path)
}
