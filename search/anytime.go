package search

import "slices"

// addHint adds a known path to the solutions if it is one.
func (e *engine[T]) addHint(edges []int) {
	if !e.Graph.joins(e.Start, e.Goal, edges) {
		return
	}
	hidden := slices.Clone(e.Initial)
	for _, edge := range edges {
		if !e.Extend(hidden, edge) {
			return
		}
	}
	e.record(slices.Clone(edges), hidden)
}

// addFewestEdges gives a search that stopped empty-handed some path, over the edges that a path
// can begin with.
func (e *engine[T]) addFewestEdges() {
	if e.Goal == Anywhere {
		e.addHint(nil)
		return
	}
	cost := make([]float64, e.Graph.Edges())
	for edge := range cost {
		copy(e.child, e.Initial)
		cost[edge] = 1
		if !e.Extend(e.child, edge) {
			cost[edge] = inf
		}
	}
	if edges, ok := e.Graph.DistancesTo(e.Goal, cost).Path(e.Start); ok {
		e.addHint(edges)
	}
}

// bound returns Result.Bound: each path was missed, is still open, or is within ε of a solution.
func (e *engine[T]) bound() [][]float64 {
	for _, p := range e.solutions.paths {
		for i, c := range p.Costs {
			e.costs[i] = min(c/(1+e.options.Eps[i]), c*(1+e.options.Eps[i]))
		}
		e.markUncovered()
	}
	for _, it := range e.open.heap {
		if v := e.steps[it.slot].vertex; v >= 0 && e.evaluate(e.bounds.at(it.slot), v) != nil {
			e.markUncovered()
		}
	}
	bound := make([][]float64, len(e.missed.paths))
	for i, p := range e.missed.paths {
		bound[i] = p.Costs
	}
	return bound
}
