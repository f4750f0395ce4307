package search

import (
	"context"
	"errors"
	"fmt"
	"slices"
)

// Anywhere is the goal of a walk that may end at any vertex.
const Anywhere = -1

// Problem defines a search by its hidden objectives, a fixed-length vector of T. T is float64 for
// most problems, and can be a word of a bit set. The functions must not keep their arguments.
type Problem[T any] struct {
	Graph       *Graph
	Start, Goal int
	// Initial holds the hidden objectives of the path that has not moved.
	Initial []T
	// Extend adds an edge to the hidden objectives in place, or returns false if the path cannot
	// take it. If a dominates b before an edge that b can take, it must afterwards too.
	Extend func(hidden []T, edge int) bool
	// Objectives is the number of solution objectives.
	Objectives int
	// Aggregate writes the solution objectives. Hidden objectives that dominate others must not
	// cost more.
	Aggregate func(costs []float64, hidden []T)
	// Heuristic changes the hidden objectives of a path at v, in place, so that they aggregate to no
	// more than any completion will. It returns false if there is no completion. It may be nil if
	// extending a path never lowers a cost.
	Heuristic func(hidden []T, v int) bool
	// Dominates reports whether a is as good as b for every way on. For float64 it may be nil, which
	// means "no larger in any objective".
	Dominates func(a, b []T) bool

	// Meet lowers a, in place, to hidden objectives that dominate both a and b. Only Apex needs it.
	// If Dominates is nil it may be too, which means the least of each objective.
	Meet func(a, b []T)
	// Near, if set, replaces Apex's test of whether a path may stand for an apex. The result is then
	// complete only if the paths turn out to be within ε, and has a Bound otherwise.
	Near func(path, apex []T) bool
	// Feeds names, per hidden objective, the solution objective whose ε the baseline applies to it,
	// or -1 for none. If it is nil, all get the least ε.
	Feeds []int
}

// Solve returns the ε-approximate Pareto set of p. When ctx ends it returns the paths that it has,
// and no error.
func Solve[T any](ctx context.Context, p Problem[T], o Options) (Result, error) {
	o, err := o.normalised(max(p.Objectives, 0))
	if err = errors.Join(err, p.check(o)); err != nil {
		return Result{}, err
	}
	e := newEngine(p, o)
	for _, hint := range o.Hints {
		e.addHint(hint)
	}
	finished := e.run(ctx, o.Algorithm == Apex)
	if finished && !e.certified && p.Near == nil {
		// An aggregation can stretch a merge past ε. The paths found so far speed up the exact run.
		finished = e.run(ctx, false)
	}
	result := Result{Complete: finished && e.certified, OutOfMemory: e.outOfMemory, Stats: e.stats}
	if !result.Complete {
		result.Bound = e.bound()
		if len(e.solutions.paths) == 0 {
			e.addFewestEdges()
		}
	}
	result.Paths = e.solutions.paths
	result.EpsProved = o.provedEps(result.Paths, result.Bound)
	return result, nil
}

func (p *Problem[T]) check(o Options) error {
	goal := p.Goal
	if goal == Anywhere {
		goal = p.Start
	}
	if err := p.Graph.checkEnds(p.Start, goal); err != nil {
		return err
	}
	_, floats := any(p.Initial).([]float64)
	switch {
	case len(p.Initial) == 0 || p.Objectives < 1 || p.Extend == nil || p.Aggregate == nil:
		return errors.New("a problem needs Initial, Extend, Objectives and Aggregate")
	case !floats && p.Dominates == nil:
		return errors.New("hidden objectives that are not float64 need Dominates")
	case !floats && o.Baseline:
		return errors.New("the baseline needs hidden objectives of type float64")
	case o.Algorithm == Apex && p.Dominates != nil && p.Meet == nil:
		return errors.New("a problem with its own Dominates needs Meet to run A*pex")
	case p.Feeds != nil && (len(p.Feeds) != len(p.Initial) || slices.Max(p.Feeds) >= p.Objectives):
		return fmt.Errorf("the list Feeds must name an objective below %d for each of %d hidden ones", p.Objectives, len(p.Initial))
	}
	return nil
}

// hiddenEps returns the baseline's ε for each hidden objective.
func (p *Problem[T]) hiddenEps(eps []float64) []float64 {
	hidden := make([]float64, len(p.Initial))
	for i := range hidden {
		if p.Feeds == nil {
			hidden[i] = slices.Min(eps)
		} else if p.Feeds[i] >= 0 {
			hidden[i] = eps[p.Feeds[i]]
		}
	}
	return hidden
}

// floats returns hidden as float64s, or nil if T is another type.
func floats[T any](hidden []T) []float64 {
	f, _ := any(hidden).([]float64)
	return f
}

func noLarger(a, b []float64) bool {
	for i, x := range a {
		if x > b[i] {
			return false
		}
	}
	return true
}

func leastOf(a, b []float64) {
	for i, x := range b {
		a[i] = min(a[i], x)
	}
}
