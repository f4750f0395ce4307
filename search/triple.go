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
	toGoal    []Distances
	arcs      [][]tripleArc // per vertex, once it has been expanded
	least     [3]float64    // from start to goal
	stretch   [3]float64    // 1 + ε
	closed    []staircase
	reached   staircase // the detours that the solutions cover
	open      pq.Radix[tripleLabel]
	links     []link
	stats     Stats
	solutions paretoSet
}

type tripleArc struct {
	detour   [3]float64
	to, edge int32
}

// tripleLabel holds the second and third detours. The first is its key in the open list.
type tripleLabel struct {
	x, y float64
	link
}

func (p *SumProblem) solveTriple(ctx context.Context, toGoal []Distances, o Options) Result {
	cheapest, ok := toGoal[0].Path(p.Start)
	if !ok {
		return Result{Complete: true, EpsProved: o.provedEps(nil, nil)}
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
	var bound [][]float64
	if !result.Complete {
		// What is left is no cheaper in the first objective than the labels in hand.
		least := t.least
		least[0] += math.Float64frombits(uint64(first))
		bound = append(bound, least[:len(p.Costs)])
		for _, edges := range append([][]int{cheapest}, o.Hints...) {
			if p.Graph.joins(p.Start, p.Goal, edges) {
				t.solutions.add(p.path(slices.Clone(edges)))
			}
		}
	}
	result.Paths, result.Stats = t.solutions.paths, t.stats
	result.EpsProved = o.provedEps(result.Paths, bound)
	return result
}

func newTriple(p *SumProblem, toGoal []Distances, eps []float64) *triple {
	t := &triple{
		SumProblem: p,
		toGoal:     toGoal,
		arcs:       make([][]tripleArc, p.Graph.Vertices()),
		closed:     make([]staircase, p.Graph.Vertices()),
		stretch:    [3]float64{1, 1, 1},
	}
	for i, d := range toGoal {
		t.least[i] = d.From(p.Start)
		t.stretch[i] = 1 + eps[i]
	}
	return t
}

// listArcs finds the detours of the arcs from v that can lead to the goal. A small search needs few of them.
func (t *triple) listArcs(v int32) {
	out := t.Graph.out.Of(v)
	t.arcs[v] = make([]tripleArc, 0, len(out))
	for _, a := range out {
		if t.toGoal[0].From(int(a.To)) == inf {
			continue
		}
		arc := tripleArc{to: a.To, edge: a.Edge}
		for i, d := range t.toGoal {
			arc.detour[i] = d.From(int(a.To)) + t.Costs[i][a.Edge] - d.From(int(v))
		}
		t.arcs[v] = append(t.arcs[v], arc)
	}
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
	if t.arcs[l.vertex] == nil {
		t.listArcs(l.vertex)
	}
	arcs := t.arcs[l.vertex]
	for i := range arcs {
		a := &arcs[i]
		x, y := x+a.detour[1], y+a.detour[2]
		if !t.reached.dominates(x, y) && !t.closed[a.to].dominates(x, y) {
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
