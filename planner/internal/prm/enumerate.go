package prm

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

// A search on estimates may pass over the route to select. On a dense roadmap another is nearly as short, but on
// a small one the next may be far longer. So on a small one every shorter route is tried.
const (
	maxEnumeratedEdges = 2000
	// The routes may be countless, so the work counts against Options.MaxMemory, as a search's labels do.
	bytesPerStep, bytesPerPricing = 1 << 11, 1 << 18
	// looseness is the most that a tight risk is above the true chance. A route whose beginning is that far
	// over the limit cannot end within it.
	looseness = 1.3
)

// enumeration is a depth-first branch and bound for the route of least score within the limit.
type enumeration struct {
	*query
	ctx      context.Context
	problem  search.RiskProblem
	edgeRisk []float64 // of each edge alone
	toGoal   search.Distances

	vertices []int   // the route in hand
	toBeat   float64 // the score that a route must stay under to be worth finding
	found    []trip.Path
	budget   int // in bytes
}

// enumerate adds the route to select to a front if that is missing, since the search has only had estimates. The roadmap must
// be small.
func (q *query) enumerate(ctx context.Context, problem search.RiskProblem, front *trip.Front) {
	if q.Account.Exact() || q.roadmap.Graph().Edges() > maxEnumeratedEdges {
		return
	}
	e := enumeration{query: q, ctx: ctx, problem: problem, vertices: []int{q.start}, toBeat: math.Inf(1)}
	for _, p := range front.Paths {
		if p.Length < e.toBeat && ctx.Err() == nil {
			e.beats(q.Account.Settled(p))
		}
	}
	if e.toBeat <= front.Paths[0].Length/(1+q.EpsLength) {
		return
	}
	e.measureEdges()
	e.budget = cmp.Or(q.MaxMemory, search.DefaultMaxMemory)
	switch finished := e.extend(0, 0); {
	case e.budget < 0:
		front.Withdraw(trip.OutOfMemory)
	case !finished:
		front.Withdraw(trip.OutOfTime)
	}
	front.Paths = append(front.Paths, e.found...)
	slices.SortStableFunc(front.Paths, func(a, b trip.Path) int { return cmp.Compare(a.Length, b.Length) })
}

// beats reports whether a priced route is the best so far. A route is never longer than its score, so that bounds those still to find.
func (e *enumeration) beats(p trip.Path) bool {
	bound := e.Score(p) / (1 + e.EpsLength)
	if p.Risk > e.Limit || bound >= e.toBeat {
		return false
	}
	e.toBeat = bound
	return true
}

// measureEdges closes the edges that no route can take which is short enough and within the limit.
func (e *enumeration) measureEdges() {
	g, lengths := e.problem.Graph, slices.Clone(e.problem.Length)
	for _, o := range e.problem.Obstacles {
		for k, edge := range o.Edges {
			if o.Risks[o.Levels[k]-1] == 1 {
				lengths[edge] = math.Inf(1)
			}
		}
	}
	toStart, toGoal := g.DistancesTo(e.start, lengths), g.DistancesTo(e.goal, lengths)
	e.edgeRisk = slices.Repeat([]float64{math.Inf(1)}, len(lengths))
	for edge := range lengths {
		u, v := g.Ends(edge)
		if v == e.start { // a departure begins there
			u, v = v, u
		}
		shortest := lengths[edge] + min(toStart.From(u)+toGoal.From(v), toStart.From(v)+toGoal.From(u))
		if e.ctx.Err() == nil && shortest < e.toBeat {
			e.edgeRisk[edge] = e.pathOf([]int{u, v}).Risk
		}
		if !e.mayWin(shortest, e.edgeRisk[edge]) {
			lengths[edge] = math.Inf(1)
		}
	}
	e.toGoal = g.DistancesTo(e.goal, lengths)
}

// mayWin reports whether a route of at least some length can be the best, if a part of it takes a risk.
func (e *enumeration) mayWin(length, risk float64) bool {
	return risk <= looseness*e.Limit && length+e.Weight*risk/looseness < e.toBeat
}

func (e *enumeration) pathOf(vertices []int) trip.Path {
	e.budget -= bytesPerPricing
	return e.Account.Settled(e.evaluate(slices.Clone(vertices)))
}

// extend tries every way on from the route in hand, which has a length and at most a risk. It reports false if
// it has run out of time or of its budget.
func (e *enumeration) extend(length, risk float64) bool {
	if e.budget -= bytesPerStep; e.budget < 0 || e.ctx.Err() != nil {
		return false
	}
	here := e.vertices[len(e.vertices)-1]
	if here == e.goal {
		if p := e.pathOf(e.vertices); e.beats(p) {
			e.found = append(e.found, p)
		}
		return true
	}
	if shortest := length + e.toGoal.From(here); risk > 0 && !e.mayWin(shortest, risk) {
		if risk = e.pathOf(e.vertices).Risk; !e.mayWin(shortest, risk) {
			return true
		}
	}
	for edge, to := range e.problem.Graph.From(here) {
		further := length + e.problem.Length[edge]
		if !e.mayWin(further+e.toGoal.From(to), e.edgeRisk[edge]) || slices.Contains(e.vertices, to) {
			continue
		}
		e.vertices = append(e.vertices, to)
		finished := e.extend(further, risk+e.edgeRisk[edge])
		e.vertices = e.vertices[:len(e.vertices)-1]
		if !finished {
			return false
		}
	}
	return true
}
