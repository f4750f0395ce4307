package search

import "slices"

// merger is what A*pex adds to the engine. A label stands for several paths: its bound is their
// apex, which dominates them all, and it keeps one real path that is within ε of the apex.
type merger[T any] struct {
	merging               bool
	paths                 slab[T]   // per slot, the hidden objectives of the real path
	openAt                [][]int32 // per vertex, its open slots
	parentPath, childPath []T
	apex                  []T
	apexKey, apexCosts    []float64
}

func (e *engine[T]) resetMerger(merging bool) {
	e.merger = merger[T]{merging: merging}
	if merging {
		m := len(e.Initial)
		e.paths = slab[T]{width: m}
		e.openAt = make([][]int32, e.Graph.Vertices())
		e.parentPath = make([]T, m)
		e.childPath = make([]T, m)
		e.apex = make([]T, m)
	}
}

// storePath stores the child's real path in its slot.
func (e *engine[T]) storePath(slot int32) {
	if e.merging {
		v := e.steps[slot].vertex
		copy(e.paths.at(slot), e.childPath)
		e.openAt[v] = append(e.openAt[v], slot)
	}
}

// loadPath loads the real path of a slot that has been popped.
func (e *engine[T]) loadPath(slot int32) {
	if e.merging {
		copy(e.parentPath, e.paths.at(slot))
		e.unlist(slot)
	}
}

func (e *engine[T]) unlist(slot int32) {
	open := &e.openAt[e.steps[slot].vertex]
	i := slices.Index(*open, slot)
	*open = slices.Delete(*open, i, i+1)
}

// extendPath extends the real path beside the child's apex, and reports whether it could.
func (e *engine[T]) extendPath(edge int32) bool {
	if !e.merging {
		return true
	}
	copy(e.childPath, e.parentPath)
	if e.Extend(e.childPath, int(edge)) {
		return true
	}
	e.markUncovered() // another of the merged paths might have taken the edge
	return false
}

// merge joins the child with an open label at its vertex if one of their paths can stand for both.
// It returns the step and key to open, or no key if the open label already serves.
func (e *engine[T]) merge(step link) (link, []float64) {
	v := step.vertex
	for _, slot := range slices.Backward(e.openAt[v]) {
		copy(e.apex, e.child)
		e.Meet(e.apex, e.bounds.at(slot))
		if e.Near == nil {
			e.apexKey = append(e.apexKey[:0], e.evaluate(e.apex, v)...)
			e.apexCosts = append(e.apexCosts[:0], e.costs...)
		}
		switch old := e.paths.at(slot); {
		case e.near(old, v):
			if e.same(e.bounds.at(slot), e.apex) {
				return step, nil
			}
			step = e.steps[slot]
			copy(e.childPath, old)
		case !e.near(e.childPath, v):
			continue
		}
		e.unlist(slot)
		e.steps[slot].vertex = -1
		copy(e.child, e.apex)
		break
	}
	return step, e.evaluate(e.child, v)
}

// same reports whether bound is already as low as its meet with another.
func (e *engine[T]) same(bound, meet []T) bool {
	if e.Dominates == nil {
		return noLarger(floats(bound), floats(meet))
	}
	return e.Dominates(bound, meet)
}

// near reports whether a path may stand for e.apex.
func (e *engine[T]) near(path []T, v int32) bool {
	if e.Near != nil {
		return e.Near(path, e.apex)
	}
	key := e.evaluate(path, v)
	if key == nil || len(e.apexKey) == 0 || !e.options.covers(e.costs, e.apexCosts) {
		return false
	}
	return e.baseline == nil || within(key, e.apexKey, e.baseline.eps)
}
