package roads

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/search"
)

// Options tunes a query. Eps, if given, is for length and then for the longest unpaved stretch. Hints
// are not used.
type Options struct {
	search.Options
	// Order arranges the hidden objectives, which matters to the baseline: L is the length, C the
	// current unpaved run and M the longest. The default is "LCM".
	Order string
}

// Route is one drive. Lengths are in metres.
type Route struct {
	Length, LongestUnpaved float64
	Nodes                  []int64  // OpenStreetMap ids, all of them
	Places                 []Place  // of the nodes
	Roads                  []string // the names on the way
}

// Result is an ε-approximate Pareto set, from the shortest route to the best paved.
type Result struct {
	Routes []Route
	// Snapped holds the distances from the start and the goal to their road nodes, in metres.
	Snapped               [2]float64
	Complete, OutOfMemory bool
	search.Stats
}

// Route returns the trade-off between two places. When ctx ends it returns what it has, which is at
// least one route. It fails with [ErrNoRoute], or if a place is over [MaxSnap] from any road.
func (n *Network) Route(ctx context.Context, from, to Place, o Options) (Result, error) {
	o.Order = cmp.Or(o.Order, "LCM")
	if letters := slices.Sorted(slices.Values([]byte(o.Order))); string(letters) != "CLM" {
		return Result{}, fmt.Errorf("the order is %q; want the letters L, C and M", o.Order)
	}
	start, goal, err := n.snap(from, to)
	if err != nil {
		return Result{}, err
	}
	t, err := n.newTrip(start.node, goal.node)
	if err != nil {
		return Result{}, err
	}
	problem, shortest := t.problem(o)
	o.Hints = nil
	if o.Algorithm == search.Auto && !o.Baseline {
		o.Hints = [][]int{shortest}
	}
	found, err := search.Solve(ctx, problem, o.Options)
	result := Result{Snapped: [2]float64{start.distance, goal.distance}, Complete: found.Complete, OutOfMemory: found.OutOfMemory, Stats: found.Stats}
	for _, p := range found.Paths {
		result.Routes = append(result.Routes, t.route(start.node, p))
	}
	return result, err
}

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
				edges, first = append(edges, [2]int32{vertex(nodes[0]), vertex(v)}), i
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
	length, current, longest := strings.Index(o.Order, "L"), strings.Index(o.Order, "C"), strings.Index(o.Order, "M")
	lengths, paved := make([]float64, t.graph.Edges()), make([]bool, t.graph.Edges())
	for e := range lengths {
		lengths[e], paved[e] = t.leg(e).length, t.leg(e).paved
	}
	toGoal, tuned := t.graph.DistancesTo(t.goal, lengths), o.Algorithm == search.Auto && !o.Baseline
	p := search.Problem[float64]{
		Graph: t.graph, Start: t.start, Goal: t.goal, Initial: make([]float64, 3), Objectives: 2, Feeds: []int{1, 1, 1},
		Extend: func(h []float64, edge int) bool {
			h[length] += lengths[edge]
			if h[current] += lengths[edge]; paved[edge] {
				h[current] = 0
			}
			h[longest] = max(h[longest], h[current])
			return true
		},
		Aggregate: func(costs, h []float64) { costs[0], costs[1] = h[length], h[longest] },
		Heuristic: func(h []float64, v int) bool {
			h[length] += toGoal.From(v)
			if tuned && v < len(t.toPaved) {
				h[longest] = max(h[longest], (h[current]+min(t.toPaved[v], toGoal.From(v)))*belowRounding)
			}
			return !math.IsInf(h[length], 1)
		},
	}
	p.Feeds[length] = 0
	if tuned {
		// Every route ends with an unpaved run from the start or from the end of a paved edge.
		floor := toGoal.From(t.start)
		for e := range paved {
			if _, head := t.graph.Ends(e); paved[e] {
				floor = min(floor, toGoal.From(head))
			}
		}
		p.Initial[longest] = floor * belowRounding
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
		if nodes = append(nodes, l.nodes[1:]...); l.name != "" {
			r.Roads = append(r.Roads, l.name)
		}
	}
	r.Roads, r.Nodes, r.Places = slices.Compact(r.Roads), make([]int64, len(nodes)), make([]Place, len(nodes))
	for i, v := range nodes {
		r.Nodes[i], r.Places[i] = t.nodes[v].ID, t.place(v)
	}
	return r
}
