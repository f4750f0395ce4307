package roads

import (
	"errors"
	"math"
	"slices"
)

// MaxSnap is how far from a road a trip may begin or end, in metres.
const MaxSnap = 1000

// ErrNoRoute means that both places are near roads, but no drive joins them.
var ErrNoRoute = errors.New("no route joins the roads within 1 km of the two places")

// end is where a trip begins or ends.
type end struct {
	spot
	distance float64 // from the place that was asked for
	legs     []int32 // those that it lies inside: the two directions of its road, and any road that overlaps it
}

func newEnd(chosen candidate, all []candidate) end {
	e := end{spot: chosen.spot, distance: chosen.distance}
	for _, c := range all {
		if c.spot == chosen.spot { // such legs have the same segments, and so the same candidate
			e.legs = append(e.legs, c.leg)
		}
	}
	return e
}

// pair is a start and a goal that a drive joins.
type pair struct {
	start, goal candidate
	distance    float64 // the sum of theirs
}

func (p *pair) improve(start, goal candidate) {
	if sum := start.distance + goal.distance; sum < p.distance {
		*p = pair{start, goal, sum}
	}
}

// snap returns the two spots that a drive joins and whose distances from the places sum to the least.
// The very nearest may be on an island, or on a one-way road that leads off the map.
func (n *Network) snap(from, to Place) (start, goal end, err error) {
	starts, goals := n.near(from), n.near(to)
	if len(starts) == 0 {
		return start, goal, n.tooFar("start", from)
	}
	if len(goals) == 0 {
		return start, goal, n.tooFar("goal", to)
	}
	best := pair{distance: math.Inf(1)}
	pairWithinLegs(starts, goals, &best)
	n.pairThroughJunctions(starts, goals, &best)
	if math.IsInf(best.distance, 1) {
		return start, goal, ErrNoRoute
	}
	return newEnd(best.start, starts), newEnd(best.goal, goals), nil
}

// pairWithinLegs tries the drives that stay on one leg.
func pairWithinLegs(starts, goals []candidate, best *pair) {
	goalOn := make(map[int32]candidate, len(goals))
	for _, g := range goals {
		goalOn[g.leg] = g
	}
	for _, s := range starts {
		if g, ok := goalOn[s.leg]; ok && s.leadsTo(g) {
			best.improve(s, g)
		}
	}
}

// pairThroughJunctions tries the drives that pass a junction.
func (n *Network) pairThroughJunctions(starts, goals []candidate, best *pair) {
	// What a nearer start has reached, a further one need not visit again.
	reached := make([]bool, n.graph.Vertices())
	isReached := func(g candidate) bool {
		before, _ := n.junctionsAround(g)
		return reached[before]
	}
	for _, s := range starts {
		_, after := n.junctionsAround(s)
		if reached[after] || s.distance+goals[0].distance >= best.distance {
			continue
		}
		n.markReachable(after, reached)
		if i := slices.IndexFunc(goals, isReached); i >= 0 {
			best.improve(s, goals[i])
		}
	}
}

// junctionsAround returns the last vertex that a drive passes before a candidate, and the first after it.
func (n *Network) junctionsAround(c candidate) (before, after int) {
	if v := int(n.vertex[c.nearer]); c.atNode() && v >= 0 {
		return v, v
	}
	return n.graph.Ends(int(c.leg))
}

// markReachable marks the vertices that a drive from a vertex reaches, without passing one that is marked.
func (n *Network) markReachable(from int, reached []bool) {
	reached[from] = true
	stack := []int{from}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, to := range n.graph.From(v) {
			if !reached[to] {
				reached[to] = true
				stack = append(stack, to)
			}
		}
	}
}
