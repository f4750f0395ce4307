package search

import (
	"slices"
	"sort"
)

// paretoSet holds paths of which none dominates another, in lexicographic order of cost.
type paretoSet struct{ paths []Path }

// covering reports whether the first cost passes ok and all of them pass covers, for some path. ok
// must hold for a prefix of the paths.
func (s *paretoSet) covering(ok func(first float64) bool, covers func(costs []float64) bool) bool {
	n := sort.Search(len(s.paths), func(i int) bool { return !ok(s.paths[i].Costs[0]) })
	for i := n - 1; i >= 0; i-- {
		if covers(s.paths[i].Costs) {
			return true
		}
		if len(s.paths[i].Costs) <= 2 { // the earlier ones are worse in the second objective
			break
		}
	}
	return false
}

// covers reports whether a path makes one of these costs needless under o.
func (s *paretoSet) covers(o *Options, costs []float64) bool {
	return s.covering(
		func(first float64) bool { return o.covers([]float64{first}, costs) },
		func(own []float64) bool { return o.covers(own, costs) })
}

// dominates reports whether a path is no worse than costs.
func (s *paretoSet) dominates(costs []float64) bool {
	return s.covering(
		func(first float64) bool { return first <= costs[0] },
		func(own []float64) bool { return noLarger(own, costs) })
}

// add inserts p unless it is dominated, and drops the paths that it dominates.
func (s *paretoSet) add(p Path) {
	if s.dominates(p.Costs) {
		return
	}
	i, _ := slices.BinarySearchFunc(s.paths, p, func(a, b Path) int { return slices.Compare(a.Costs, b.Costs) })
	rest := slices.DeleteFunc(s.paths[i:], func(q Path) bool { return noLarger(p.Costs, q.Costs) })
	s.paths = slices.Insert(s.paths[:i+len(rest)], i, p)
}
