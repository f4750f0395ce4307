package roads

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// Options tunes a query. Eps, if given, is for length and then for the longest unpaved stretch. Hints
// are not used.
type Options struct {
	search.Options
	// Order arranges the hidden objectives, which matters to the baseline: L is the length, C the
	// current unpaved run and M the longest. The default is "LCM".
	Order string
}

// Route is one drive. Lengths are in metres.
type Route struct {
	Length, LongestUnpaved float64
	// Nodes holds OpenStreetMap ids, all of them. If the drive begins or ends between two nodes, one of
	// those stands for that end.
	Nodes  []int64
	Places []Place  // of the nodes
	Roads  []string // the names on the way
	Line   []Place  // the drive itself, from the very point where it begins to where it ends
}

// Result is an ε-approximate Pareto set, from the shortest route to the best paved.
type Result struct {
	Routes []Route
	// Snapped holds the distances from the start and the goal to the road, in metres.
	Snapped               [2]float64
	Complete, OutOfMemory bool
	// EpsProved is as in [search.Result].
	EpsProved float64
	search.Stats
}

// Route returns the trade-off between two places. When ctx ends it returns what it has, which is at
// least one route. It fails with [ErrNoRoute], or if a place is over [MaxSnap] from any road.
func (n *Network) Route(ctx context.Context, from, to Place, o Options) (Result, error) {
	o.Order = cmp.Or(o.Order, "LCM")
	if letters := slices.Sorted(slices.Values([]byte(o.Order))); string(letters) != "CLM" {
		return Result{}, fmt.Errorf("the order is %q; want the letters L, C and M", o.Order)
	}
	start, goal, err := n.snap(from, to)
	if err != nil {
		return Result{}, err
	}
	t, err := n.newTrip(start, goal)
	if err != nil {
		return Result{}, err
	}
	problem, shortest := t.problem(o)
	o.Hints = nil
	if o.Algorithm == search.Auto && !o.Baseline {
		o.Hints = [][]int{shortest}
	}
	found, err := search.Solve(ctx, problem, o.Options)
	result := Result{
		Snapped:     [2]float64{start.distance, goal.distance},
		Complete:    found.Complete,
		EpsProved:   found.EpsProved,
		OutOfMemory: found.OutOfMemory,
		Stats:       found.Stats,
	}
	for _, p := range found.Paths {
		result.Routes = append(result.Routes, t.route(p))
	}
	return result, err
}
