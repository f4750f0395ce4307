package tuned

import (
	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/pq"
)

// subtractUnavoidable finds, for each obstacle, the weight that every path from start to goal takes from
// it. It moves that weight from the levels into m.unavoidable. Only the obstacles on the given path can
// have any.
func (m *model) subtractUnavoidable(partner *parallel.Partner, path []int32, toGoal []int64) {
	onPath := make([]int64, len(m.Obstacles))
	m.deepest(path, onPath)
	least := make([]int64, len(m.Obstacles))
	everySecond := func(first int) {
		for i := first; i < len(least); i += 2 {
			if onPath[i] > 0 {
				least[i] = m.bottleneck(int32(i), onPath[i], toGoal)
			}
		}
	}
	partner.Do(func() { everySecond(0) }, func() { everySecond(1) })
	for i, w := range least {
		m.unavoidable += w
		for level := m.firstLevel[i]; level < m.firstLevel[i+1]; level++ {
			m.weight[level] = max(0, m.weight[level]-w)
		}
	}
}

func (m *model) weightOn(edge, obstacle int32) int64 {
	for _, k := range m.touchesOf(edge) {
		if k.obstacle == obstacle {
			return m.weight[k.level]
		}
	}
	return 0
}

// bottleneck returns the least weight of one obstacle over all paths, given an upper bound on it.
// It heads greedily for the goal, and takes a heavier edge only when no other is left.
func (m *model) bottleneck(obstacle int32, upper int64, toGoal []int64) int64 {
	// Starting at the cheapest way into the goal saves flooding the graph to learn that much.
	lower := upper
	for _, a := range m.In.Of(m.Goal) {
		if m.length(a.Edge) < unbounded {
			lower = min(lower, m.weightOn(a.Edge, obstacle))
		}
	}
	seen := make([]bool, m.Out.Len())
	var open, heavier pq.Heap[int64]
	reach := func(v int32) {
		if !seen[v] {
			seen[v] = true
			open.Push(toGoal[v], v)
		}
	}
	reach(m.Start)
	for lower < upper && !seen[m.Goal] {
		if open.Len() == 0 {
			w, v := heavier.Pop()
			lower = max(lower, w)
			reach(v)
			continue
		}
		_, v := open.Pop()
		for _, a := range m.Out.Of(v) {
			if seen[a.To] || m.length(a.Edge) == unbounded {
				continue
			}
			if w := m.weightOn(a.Edge, obstacle); w > lower {
				heavier.Push(w, a.To)
			} else {
				reach(a.To)
			}
		}
	}
	return lower
}
