package search

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// staircase is a Pareto front in two objectives, by rising first and falling second.
type staircase [][2]float64

// upTo returns how many points have a first objective of at most x.
func (s staircase) upTo(x float64) int {
	lo, hi := 0, len(s)
	for lo < hi {
		if mid := (lo + hi) / 2; s[mid][0] <= x {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo
}

func (s staircase) dominates(x, y float64) bool {
	i := s.upTo(x)
	return i > 0 && s[i-1][1] <= y
}

// with returns s with a point that it does not dominate.
func (s staircase) with(x, y float64) staircase {
	i := s.upTo(x)
	j := i
	if i > 0 && s[i-1][0] == x {
		i--
	}
	for j < len(s) && s[j][1] >= y {
		j++
	}
	return slices.Replace(s, i, j, [2]float64{x, y})
}

// tripleLabel is an open label of solveTriple. Its costs are sums from the start, with no heuristic.
type tripleLabel struct {
	costs [3]float64
	link
}

// solveTriple is NAMOA*-dr for up to three additive costs. Labels come in order of the first, so a
// vertex keeps a staircase of the other two, and a dominance test is a binary search.
func (p *SumProblem) solveTriple(ctx context.Context, toGoal []Distances, o Options) Result {
	g := p.Graph
	cost, ahead := make([][3]float64, g.Edges()), make([][3]float64, g.Vertices())
	stretch := [3]float64{1, 1, 1}
	for i := range p.Costs {
		stretch[i] += o.Eps[i]
		for e, c := range p.Costs[i] {
			cost[e][i] = c
		}
		for v := range ahead {
			ahead[v][i] = toGoal[i].From(v)
		}
	}
	first, ok := toGoal[0].Path(p.Start)
	if !ok {
		return Result{Complete: true}
	}
	var (
		result    Result
		solutions paretoSet
		reached   staircase
		closed    = make([]staircase, g.Vertices())
		open      pq.Heap[float64]
		labels    = []tripleLabel{{link: link{-1, -1, int32(p.Start)}}}
		free      []int32
		links     []link
	)
	needless := func(l *tripleLabel) bool {
		h := &ahead[l.vertex]
		return h[0] == inf || closed[l.vertex].dominates(l.costs[1], l.costs[2]) ||
			reached.dominates((l.costs[1]+h[1])*stretch[1], (l.costs[2]+h[2])*stretch[2])
	}
	open.Push(0, 0)
	for n := 0; open.Len() > 0; n++ {
		if n%4096 == 0 {
			if result.OutOfMemory = 56*cap(labels)+28*cap(links) > o.MaxMemory; result.OutOfMemory || ctx.Err() != nil {
				break
			}
			o.Progress(result.Stats)
		}
		_, slot := open.Pop()
		l := labels[slot]
		if free = append(free, slot); needless(&l) {
			continue
		}
		if int(l.vertex) == p.Goal {
			reached = reached.with(l.costs[1], l.costs[2])
			solutions.add(p.path(trace(links, l.link)))
			continue
		}
		closed[l.vertex] = closed[l.vertex].with(l.costs[1], l.costs[2])
		links = append(links, l.link)
		for _, a := range g.out.Of(l.vertex) {
			c := &cost[a.Edge]
			child := tripleLabel{
				[3]float64{l.costs[0] + c[0], l.costs[1] + c[1], l.costs[2] + c[2]},
				link{int32(result.Expanded), a.Edge, a.To},
			}
			if needless(&child) {
				continue
			}
			if len(free) == 0 {
				free, labels = append(free, int32(len(labels))), append(labels, child)
			}
			slot, free = free[len(free)-1], free[:len(free)-1]
			labels[slot] = child
			open.Push(child.costs[0]+ahead[a.To][0], slot)
			result.Generated++
		}
		result.Expanded++
	}
	if result.Complete = open.Len() == 0; !result.Complete {
		for _, edges := range append([][]int{first}, o.Hints...) {
			if g.joins(p.Start, p.Goal, edges) {
				solutions.add(p.path(slices.Clone(edges)))
			}
		}
	}
	result.Paths = solutions.paths
	return result
}
