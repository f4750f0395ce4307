package tuned

import (
	"context"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/pq"
)

// raiseFloors finds for each obstacle the weight that every path from start to goal must pay, and
// moves it from the levels into m.base. Only obstacles on the given path can have a floor. If ctx
// ends, the remaining floors stay at zero, which is still a lower bound.
func (m *model) raiseFloors(ctx context.Context, partner *parallel.Partner, path []int32, toGoal []int64) {
	ceiling := make([]int64, len(m.Obstacles))
	m.deepest(path, ceiling)
	floor := make([]int64, len(m.Obstacles))
	half := func(first int) {
		for i := first; i < len(floor) && ctx.Err() == nil; i += 2 {
			if ceiling[i] > 0 {
				floor[i] = m.bottleneck(int32(i), ceiling[i], toGoal)
			}
		}
	}
	partner.Do(func() { half(0) }, func() { half(1) })
	for i, f := range floor {
		m.base += f
		for l := m.firstLevel[i]; l < m.firstLevel[i+1]; l++ {
			m.weight[l] = max(0, m.weight[l]-f)
		}
	}
}

func (m *model) weightOn(edge, obstacle int32) int64 {
	for _, k := range m.marksOf(edge) {
		if k.obstacle == obstacle {
			return m.weight[k.level]
		}
	}
	return 0
}

// bottleneck returns the least weight of one obstacle over all paths, given a path that pays
// ceiling. It heads greedily for the goal, and pays more only when nothing else is left.
func (m *model) bottleneck(obstacle int32, ceiling int64, toGoal []int64) int64 {
	// Starting at the cheapest way into the goal saves flooding the graph to learn that much.
	floor := ceiling
	for _, a := range m.In.Of(m.Goal) {
		if m.length[a.Edge] < unbounded {
			floor = min(floor, m.weightOn(a.Edge, obstacle))
		}
	}
	seen := make([]bool, m.Out.Len())
	var open, dearer pq.Heap[int64]
	reach := func(v int32) {
		if !seen[v] {
			seen[v] = true
			open.Push(toGoal[v], v)
		}
	}
	reach(m.Start)
	for floor < ceiling && !seen[m.Goal] {
		if open.Len() == 0 {
			w, v := dearer.Pop()
			floor = max(floor, w)
			reach(v)
			continue
		}
		_, v := open.Pop()
		for _, a := range m.Out.Of(v) {
			if seen[a.To] || m.length[a.Edge] == unbounded {
				continue
			}
			if w := m.weightOn(a.Edge, obstacle); w > floor {
				dearer.Push(w, a.To)
			} else {
				reach(a.To)
			}
		}
	}
	return floor
}
