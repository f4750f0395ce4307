package search

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/pq"
)

// triple is NAMOA*-dr for up to three additive costs. Labels come in order of the first, so a vertex
// keeps a staircase of the other two, and a dominance test is a binary search.
//
// Costs are kept as detours: what a label or an arc adds to the least cost of each objective. Most arcs
// are then refused on the solutions alone, without a look at the vertex that they lead to.
type triple struct {
	*SumProblem
	arcs      []tripleArc // in the order of the graph's
	least     [3]float64  // from start to goal
	stretch   [3]float64  // 1 + ε
	closed    []staircase
	reached   staircase // the detours that the solutions cover
	open      pq.Radix[tripleLabel]
	links     []link
	stats     Stats
	solutions paretoSet
}

type tripleArc struct {
	detour   [3]float64
	to, edge int32 // to is -1 if the goal cannot be reached that way
}

// tripleLabel holds the second and third detours. The first is its key in the open list.
type tripleLabel struct {
	x, y float64
	link
}

func (p *SumProblem) solveTriple(ctx context.Context, toGoal []Distances, o Options) Result {
	cheapest, ok := toGoal[0].Path(p.Start)
	if !ok {
		return Result{Complete: true}
	}
	t := newTriple(p, toGoal, o.Eps)
	var result Result
	first := int64(0)
	batch := []tripleLabel{{link: link{-1, -1, int32(p.Start)}}}
	for checkAt := 0; len(batch) > 0; first, batch = t.open.TakeLeast(batch[:0]) {
		if t.stats.Generated >= checkAt {
			result.OutOfMemory = t.open.Bytes()+44*cap(t.links) > o.MaxMemory
			if result.OutOfMemory || ctx.Err() != nil {
				break
			}
			o.Progress(t.stats)
			checkAt += 4096
		}
		for _, l := range batch {
			t.expand(math.Float64frombits(uint64(first)), l)
		}
	}
	result.Complete = len(batch) == 0
	if !result.Complete {
		for _, edges := range append([][]int{cheapest}, o.Hints...) {
			if p.Graph.joins(p.Start, p.Goal, edges) {
				t.solutions.add(p.path(slices.Clone(edges)))
			}
		}
	}
	result.Paths, result.Stats = t.solutions.paths, t.stats
	return result
}

func newTriple(p *SumProblem, toGoal []Distances, eps []float64) *triple {
	rows := p.Graph.out
	t := &triple{
		SumProblem: p,
		arcs:       make([]tripleArc, len(rows.Arcs)),
		closed:     make([]staircase, rows.Len()),
		stretch:    [3]float64{1, 1, 1},
	}
	for i, d := range toGoal {
		t.least[i] = d.From(p.Start)
		t.stretch[i] = 1 + eps[i]
	}
	for v := range rows.Len() {
		for k := rows.First[v]; k < rows.First[v+1]; k++ {
			a, arc := rows.Arcs[k], &t.arcs[k]
			arc.to, arc.edge = a.To, a.Edge
			if toGoal[0].From(int(a.To)) == inf {
				arc.to = -1
				continue
			}
			for i, d := range toGoal {
				arc.detour[i] = d.From(int(a.To)) + p.Costs[i][a.Edge] - d.From(v)
			}
		}
	}
	return t
}

func (t *triple) expand(first float64, l tripleLabel) {
	x, y := l.x, l.y
	if t.reached.dominates(x, y) || t.closed[l.vertex].dominates(x, y) {
		return
	}
	if int(l.vertex) == t.Goal {
		t.reached = t.reached.with(t.leastCovered(1, x), t.leastCovered(2, y))
		t.solutions.add(t.path(trace(t.links, l.link)))
		return
	}
	t.closed[l.vertex] = t.closed[l.vertex].with(x, y)
	t.links = append(t.links, l.link)
	arcs := t.arcs[t.Graph.out.First[l.vertex]:t.Graph.out.First[l.vertex+1]]
	for i := range arcs {
		a := &arcs[i]
		x, y := x+a.detour[1], y+a.detour[2]
		if a.to >= 0 && !t.reached.dominates(x, y) && !t.closed[a.to].dominates(x, y) {
			t.open.Push(ordinal(first+a.detour[0]), tripleLabel{x, y, link{int32(t.stats.Expanded), a.edge, a.to}})
			t.stats.Generated++
		}
	}
	t.stats.Expanded++
}

// leastCovered returns the least detour in one objective that a solution with this detour covers within ε.
func (t *triple) leastCovered(objective int, detour float64) float64 {
	stretch := t.stretch[objective]
	return max(0, (detour-t.least[objective]*(stretch-1))/stretch)
}
