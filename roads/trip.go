package roads

import (
	"math"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/search"
)

// trip is the network with a start and a goal that may lie inside legs.
type trip struct {
	*Network
	graph       *search.Graph
	start, goal int
	parts       []leg // the edges after the network's
}

func (t *trip) leg(edge int) *leg {
	if edge < len(t.legs) {
		return &t.legs[edge]
	}
	return &t.parts[edge-len(t.legs)]
}

func (n *Network) newTrip(start, goal int32) (_ *trip, err error) {
	t := &trip{Network: n}
	vertex := func(node int32) int32 {
		switch {
		case n.vertex[node] >= 0:
			return n.vertex[node]
		case node == start:
			return int32(n.graph.Vertices())
		}
		return int32(n.graph.Vertices() + 1)
	}
	var edges [][2]int32
	for _, e := range slices.Concat(n.inside[start], n.inside[goal]) {
		whole, first := n.legs[e], 0
		for i, v := range whole.nodes {
			if i > 0 && (v == start || v == goal || i == len(whole.nodes)-1) {
				nodes := whole.nodes[first : i+1]
				edges = append(edges, [2]int32{vertex(nodes[0]), vertex(v)})
				first = i
				t.parts = append(t.parts, leg{nodes, n.length(nodes), whole.paved, whole.name})
			}
		}
	}
	t.start, t.goal = int(vertex(start)), int(vertex(goal))
	t.graph, err = n.graph.Extend(2, edges)
	return t, err
}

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

func (t *trip) route(start int32, p search.Path) Route {
	r := Route{Length: p.Costs[0], LongestUnpaved: p.Costs[1]}
	nodes := []int32{start}
	for _, e := range p.Edges {
		l := t.leg(e)
		nodes = append(nodes, l.nodes[1:]...)
		if l.name != "" {
			r.Roads = append(r.Roads, l.name)
		}
	}
	r.Roads = slices.Compact(r.Roads)
	r.Nodes = make([]int64, len(nodes))
	r.Places = make([]Place, len(nodes))
	for i, v := range nodes {
		r.Nodes[i] = t.nodes[v].ID
		r.Places[i] = t.place(v)
	}
	return r
}
