package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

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

// enumeration is a depth-first branch and bound for the shortest route within the limit.
type enumeration[O Obstacle[O]] struct {
	*query[O]
	ctx      context.Context
	problem  search.RiskProblem
	options  Options
	edgeRisk []float64 // of each edge alone
	toGoal   search.Distances

	vertices []int   // the route in hand
	longest  float64 // that is still worth finding
	found    []Path
	budget   int // in bytes
}

// priceRoutes gives a result's routes their risks, where the search has only had estimates. It adds the route to
// select if that is missing, and the roadmap is small.
func (q *query[O]) priceRoutes(ctx context.Context, problem search.RiskProblem, o Options, result *Result) {
	if q.approximate == nil {
		return
	}
	result.Paths = q.settled(result.Paths)
	if selected := result.Shortest(o.MaxRisk); selected != 0 && q.roadmap.Graph().Edges() <= maxEnumeratedEdges {
		e := enumeration[O]{query: q, ctx: ctx, problem: problem, options: o, vertices: []int{q.Start}, longest: math.Inf(1)}
		if selected > 0 {
			e.longest = result.Paths[selected].Length / (1 + o.EpsLength)
		}
		e.measureEdges()
		e.budget = cmp.Or(o.MaxMemory, search.DefaultMaxMemory)
		if !e.extend(0, 0) {
			result.proveNothingUnless(false)
			result.OutOfMemory = result.OutOfMemory || e.budget < 0
		}
		result.Paths = append(result.Paths, e.found...)
	}
	result.Paths = paretoFront(result.Paths)
}

// measureEdges closes the edges that no route can take which is short enough and within the limit.
func (e *enumeration[O]) measureEdges() {
	g, lengths := e.problem.Graph, slices.Clone(e.problem.Length)
	for _, o := range e.problem.Obstacles {
		for k, edge := range o.Edges {
			if o.Risks[o.Levels[k]-1] == 1 {
				lengths[edge] = math.Inf(1)
			}
		}
	}
	toStart, toGoal := g.DistancesTo(e.Start, lengths), g.DistancesTo(e.Goal, lengths)
	e.edgeRisk = slices.Repeat([]float64{math.Inf(1)}, len(lengths))
	for edge := range lengths {
		u, v := g.Ends(edge)
		if v == e.Start { // a departure begins there
			u, v = v, u
		}
		if lengths[edge]+min(toStart.From(u)+toGoal.From(v), toStart.From(v)+toGoal.From(u)) < e.longest {
			e.edgeRisk[edge] = e.pathOf([]int{u, v}).Risk
		}
		if !e.mayFit(e.edgeRisk[edge]) {
			lengths[edge] = math.Inf(1)
		}
	}
	e.toGoal = g.DistancesTo(e.Goal, lengths)
}

func (e *enumeration[O]) mayFit(risk float64) bool { return risk <= looseness*e.options.MaxRisk }

func (e *enumeration[O]) pathOf(vertices []int) Path {
	e.budget -= bytesPerPricing
	p := e.evaluate(slices.Clone(vertices))
	p.route = p.Vertices
	e.settle(e.departure, &p)
	return p
}

// extend tries every way on from the route in hand, which has a length and at most a risk. It reports false if
// it has run out of time or of its budget.
func (e *enumeration[O]) extend(length, risk float64) bool {
	if e.budget -= bytesPerStep; e.budget < 0 || e.ctx.Err() != nil {
		return false
	}
	here := e.vertices[len(e.vertices)-1]
	if here == e.Goal {
		if p := e.pathOf(e.vertices); p.Risk <= e.options.MaxRisk {
			e.found = append(e.found, p)
			e.longest = length / (1 + e.options.EpsLength)
		}
		return true
	}
	if !e.mayFit(risk) {
		if risk = e.pathOf(e.vertices).Risk; !e.mayFit(risk) {
			return true
		}
	}
	for edge, to := range e.problem.Graph.From(here) {
		further := length + e.problem.Length[edge]
		if further+e.toGoal.From(to) >= e.longest || !e.mayFit(e.edgeRisk[edge]) || slices.Contains(e.vertices, to) {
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
