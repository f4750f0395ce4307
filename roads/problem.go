package roads

import (
	"math"
	"strings"

	"github.com/shadowplan/shadowplan/search"
)

// problem defines the search, and returns the shortest route too. The paper's heuristic is the
// distance to the goal; the tuned path also bounds the longest run.
func (t *trip) problem(o Options) (search.Problem[float64], []int) {
	length := strings.Index(o.Order, "L")
	current := strings.Index(o.Order, "C")
	longest := strings.Index(o.Order, "M")
	lengths := make([]float64, t.graph.Edges())
	paved := make([]bool, t.graph.Edges())
	for e := range lengths {
		lengths[e], paved[e] = t.leg(e).length, t.leg(e).paved
	}
	toGoal := t.graph.DistancesTo(t.goal, lengths)
	tuned := o.Algorithm == search.Auto && !o.Baseline
	p := search.Problem[float64]{
		Graph:      t.graph,
		Start:      t.start,
		Goal:       t.goal,
		Initial:    make([]float64, 3),
		Objectives: 2,
		Feeds:      []int{1, 1, 1},
		Extend: func(h []float64, edge int) bool {
			h[length] += lengths[edge]
			h[current] += lengths[edge]
			if paved[edge] {
				h[current] = 0
			}
			h[longest] = max(h[longest], h[current])
			return true
		},
		Aggregate: func(costs, h []float64) { costs[0], costs[1] = h[length], h[longest] },
		Heuristic: func(h []float64, v int) bool {
			h[length] += toGoal.From(v)
			if tuned && v < len(t.toPaved) {
				// The current run lasts at least until a paved edge or the goal.
				run := h[current] + min(t.toPaved[v], toGoal.From(v))
				h[longest] = max(h[longest], run*belowRounding)
			}
			return !math.IsInf(h[length], 1)
		},
	}
	p.Feeds[length] = 0
	if tuned {
		// Every route ends with an unpaved run from the start or from the end of a paved edge.
		lastRun := toGoal.From(t.start)
		for e := range paved {
			if _, head := t.graph.Ends(e); paved[e] {
				lastRun = min(lastRun, toGoal.From(head))
			}
		}
		p.Initial[longest] = lastRun * belowRounding
	}
	shortest, _ := toGoal.Path(t.start)
	return p, shortest
}

// belowRounding keeps a bound that was summed backwards under the same sum taken forwards.
const belowRounding = 1 - 1e-13
