package search

import (
	"context"
	"slices"
)

// engine is NAMOA*-dr with aggregation. With merging (apex.go) it is A*pex, and with the baseline's
// order and solution test (baseline.go) it is the paper's baseline. It relies on no order of the
// open list: a poor order costs time, never a path.
type engine[T any] struct {
	Problem[T]
	options   Options
	solutions paretoSet
	baseline  *baseline
	stats     Stats

	// An open label lives in a slot. Its bound is its hidden objectives, or its apex when merging.
	open   openList
	steps  []link // per slot; vertex is -1 once the label has been merged into another
	bounds slab[T]
	free   []int32
	merger[T]

	links      []link
	closed     [][]T // per vertex, the bounds of its expanded labels, end to end
	closedSize int
	reduce     bool // labels have reached each vertex in order of the first hidden objective

	certified   bool      // every label that ended was within ε of a solution
	missed      paretoSet // the bounds of those that were not
	outOfMemory bool

	parent, child, estimate []T
	costs                   []float64
}

func newEngine[T any](p Problem[T], o Options) *engine[T] {
	m := len(p.Initial)
	e := &engine[T]{
		Problem: p, options: o, costs: make([]float64, p.Objectives),
		parent: make([]T, m), child: make([]T, m), estimate: make([]T, m),
	}
	if e.Meet == nil {
		e.Meet, _ = any(leastOf).(func(a, b []T))
	}
	if e.Heuristic == nil {
		e.Heuristic = func([]T, int) bool { return true }
	}
	return e
}

func (e *engine[T]) reset(merging bool) {
	m := len(e.Initial)
	e.open = openList{keys: slab[float64]{width: e.Objectives}}
	e.bounds = slab[T]{width: m}
	if e.options.Baseline {
		e.baseline = &baseline{eps: e.hiddenEps(e.options.Eps)}
		e.open.keys.width = m
	}
	e.steps = nil
	e.free = nil
	e.links = nil
	e.closedSize = 0
	e.closed = make([][]T, e.Graph.Vertices())
	e.reduce = e.Dominates == nil
	e.certified = true
	e.missed = paretoSet{}
	e.resetMerger(merging)
}

// run searches, and reports whether it emptied the open list.
func (e *engine[T]) run(ctx context.Context, merging bool) bool {
	e.reset(merging)
	copy(e.child, e.Initial)
	copy(e.childPath, e.Initial)
	if key := e.evaluateUnpruned(e.child, int32(e.Start)); key != nil {
		e.insert(link{-1, -1, int32(e.Start)}, key)
	}
	for n := 0; len(e.open.heap) > 0; n++ {
		if n%64 == 0 {
			e.outOfMemory = e.bytes() > e.options.MaxMemory
			if e.outOfMemory || ctx.Err() != nil {
				return false
			}
			e.options.Progress(e.stats)
		}
		slot := e.open.pop()
		e.free = append(e.free, slot)
		if step := e.steps[slot]; step.vertex >= 0 {
			copy(e.parent, e.bounds.at(slot))
			e.loadPath(slot)
			if e.evaluateUnpruned(e.parent, step.vertex) != nil {
				e.expand(step)
			}
		}
	}
	return true
}

// evaluate sets e.estimate and e.costs for hidden objectives at v, and returns their place in the
// open list, or nil if they lead nowhere.
func (e *engine[T]) evaluate(hidden []T, v int32) []float64 {
	copy(e.estimate, hidden)
	if !e.Heuristic(e.estimate, int(v)) {
		return nil
	}
	e.Aggregate(e.costs, e.estimate)
	if e.baseline != nil {
		return floats(e.estimate)
	}
	return e.costs
}

// evaluateUnpruned is evaluate, but also returns nil if a solution or an expanded label makes the label needless.
func (e *engine[T]) evaluateUnpruned(hidden []T, v int32) []float64 {
	key := e.evaluate(hidden, v)
	if key == nil || e.coveredBySolution() || e.dominated(hidden, v) {
		return nil
	}
	return key
}

// coveredBySolution reports whether a solution covers the label last evaluated.
func (e *engine[T]) coveredBySolution() bool {
	return (e.baseline == nil || e.baseline.covers(floats(e.estimate))) && e.solutions.covers(&e.options, e.costs)
}

func (e *engine[T]) dominated(hidden []T, v int32) bool {
	m := len(hidden)
	if e.Dominates == nil {
		closed, own := floats(e.closed[v]), floats(hidden)
		for i := len(closed) - m; i >= 0; i -= m {
			if noLarger(closed[i:i+m], own) {
				return true
			}
		}
		return false
	}
	for i := len(e.closed[v]) - m; i >= 0; i -= m {
		if e.Dominates(e.closed[v][i:i+m], hidden) {
			return true
		}
	}
	return false
}

func (e *engine[T]) close(v int32) {
	if e.reduce {
		var kept int
		kept, e.reduce = reduceList(floats(e.closed[v]), floats(e.parent))
		e.closed[v] = e.closed[v][:kept]
	}
	e.closedSize -= cap(e.closed[v])
	e.closed[v] = append(e.closed[v], e.parent...)
	e.closedSize += cap(e.closed[v])
}

// reduceList is dimensionality reduction. If next is in order, it removes the vectors that next
// dominates in all but the first objective. It returns how much of the list is left.
func reduceList(list, next []float64) (kept int, inOrder bool) {
	const rounding = 1e-9
	m := len(next)
	if len(list) > 0 && next[0] < list[len(list)-m]*(1-rounding) {
		return len(list), false
	}
	for i := 0; i < len(list); i += m {
		if old := list[i : i+m]; !noLarger(next[1:], old[1:]) {
			kept += copy(list[kept:], old)
		}
	}
	return kept, true
}

func (e *engine[T]) expand(step link) {
	e.close(step.vertex)
	if e.Goal == Anywhere || int(step.vertex) == e.Goal {
		e.reachGoal(step)
		e.evaluate(e.parent, step.vertex)
		if e.coveredBySolution() {
			return
		}
	}
	e.stats.Expanded++
	id := int32(len(e.links))
	e.links = append(e.links, step)
	for _, a := range e.Graph.out.Of(step.vertex) {
		copy(e.child, e.parent)
		if !e.Extend(e.child, int(a.Edge)) {
			continue
		}
		if key := e.evaluateUnpruned(e.child, a.To); key != nil && e.extendPath(a.Edge) {
			e.insert(link{id, a.Edge, a.To}, key)
		}
	}
}

// reachGoal records the label being expanded, which has just been evaluated, as a solution.
func (e *engine[T]) reachGoal(step link) {
	if e.baseline != nil {
		e.baseline.add(floats(e.estimate))
	}
	hidden := e.parent
	if e.merging {
		hidden = e.parentPath
	}
	e.Aggregate(e.costs, hidden)
	if !e.solutions.dominates(e.costs) {
		e.record(trace(e.links, step), hidden)
	}
	e.Aggregate(e.costs, e.parent)
	if !e.solutions.covers(&e.options, e.costs) {
		e.markUncovered()
	}
}

// markUncovered records that paths costing e.costs or more may have gone uncovered.
func (e *engine[T]) markUncovered() {
	e.certified = false
	if !e.missed.dominates(e.costs) {
		e.missed.add(Path{Costs: slices.Clone(e.costs)})
	}
}

func (e *engine[T]) record(edges []int, hidden []T) {
	costs := make([]float64, e.Objectives)
	e.Aggregate(costs, hidden)
	e.solutions.add(Path{costs, slices.Clone(floats(hidden)), e.Graph.walk(e.Start, edges), edges})
}

// insert opens the child label.
func (e *engine[T]) insert(step link, key []float64) {
	e.stats.Generated++
	if e.merging {
		step, key = e.merge(step)
		if key == nil {
			return
		}
	}
	slot := int32(len(e.steps))
	if n := len(e.free); n > 0 {
		slot, e.free = e.free[n-1], e.free[:n-1]
		e.steps[slot] = step
	} else {
		e.steps = append(e.steps, step)
	}
	copy(e.bounds.at(slot), e.child)
	e.open.push(slot, key)
	e.storePath(slot)
}

func (e *engine[T]) bytes() int {
	return e.bounds.bytes() + e.paths.bytes() + e.open.keys.bytes() + e.closedSize*sizeOf[T]() +
		16*cap(e.open.heap) + 12*(cap(e.links)+cap(e.steps))
}
