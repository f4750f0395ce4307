package planner

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// A search on estimates may pass over the route to select. On a dense roadmap another is nearly as short, but on
// a small one the next may be far longer. So on a small one every shorter route is tried.
const (
	maxEnumeratedEdges = 300
	maxEnumerationWork = 1 << 20 // a step costs 1, and pricing a route 64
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
	toGoal   []float64 // per vertex

	vertices []int   // the route in hand
	longest  float64 // that is still worth finding
	found    []Path
	work     int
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
		result.Complete = e.extend(0, 0) && result.Complete
		result.Paths = append(result.Paths, e.found...)
	}
	result.Paths = paretoFront(result.Paths)
}

// measureEdges closes the edges that no route within the limit can take.
func (e *enumeration[O]) measureEdges() {
	g := e.problem.Graph
	e.edgeRisk = make([]float64, g.Edges())
	for _, o := range e.problem.Obstacles {
		for k, edge := range o.Edges {
			if o.Risks[o.Levels[k]-1] == 1 {
				e.edgeRisk[edge] = math.Inf(1)
			}
		}
	}
	lengths := slices.Clone(e.problem.Length)
	for edge := range lengths {
		if u, v := g.Ends(edge); e.edgeRisk[edge] == 0 {
			if v == e.Start { // a departure begins there
				u, v = v, u
			}
			e.edgeRisk[edge] = e.pathOf([]int{u, v}).Risk
		}
		if !e.mayFit(e.edgeRisk[edge]) {
			lengths[edge] = math.Inf(1)
		}
	}
	distances := g.DistancesTo(e.problem.Goal, lengths)
	for v := range g.Vertices() {
		e.toGoal = append(e.toGoal, distances.From(v))
	}
}

func (e *enumeration[O]) mayFit(risk float64) bool { return risk <= looseness*e.options.MaxRisk }

func (e *enumeration[O]) pathOf(vertices []int) Path {
	e.work += 64
	p := e.evaluate(slices.Clone(vertices))
	p.route = p.Vertices
	e.settle(e.departure, &p)
	return p
}

// extend tries every way on from the route in hand, which has a length and at most a risk. It reports false if
// it has run out of time or of work.
func (e *enumeration[O]) extend(length, risk float64) bool {
	if e.work++; e.work > maxEnumerationWork || e.ctx.Err() != nil {
		return false
	}
	here := e.vertices[len(e.vertices)-1]
	if here == e.problem.Goal {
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
		if further+e.toGoal[to] >= e.longest || !e.mayFit(e.edgeRisk[edge]) || slices.Contains(e.vertices, to) {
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
