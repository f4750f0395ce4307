package prm

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// Fixed is the builder on a roadmap as it is.
type Fixed struct{ measured }

// NewFixed returns one for a world without obstacles.
func NewFixed(r *roadmap.Roadmap, w *trip.World) *Fixed {
	return &Fixed{measured{roadmap: r, world: w}}
}

// With implements backend.Still.
func (f *Fixed) With(ctx context.Context, w *trip.World, same []int, progress func(done, total int)) (backend.Still, error) {
	r, err := f.update(ctx, w, same, progress)
	return &Fixed{r.measured}, err
}

// Grain implements backend.Still. A path can be no nearer to a route than the vertices are.
func (f *Fixed) Grain() float64 { return typicalLength(f.roadmap.Lengths()) }

// Build implements backend.Builder.
func (f *Fixed) Build(query backend.Query) (*backend.Graph, error) {
	q, err := f.attach(query)
	if err != nil {
		return nil, err
	}
	g := q.graph()
	g.Search, g.Drivable = q.searchAll, q.Account.Exact()
	if q.Shortcut {
		g.Smooth = q.shortened
	}
	return g, nil
}

// searchAll returns the front on the whole roadmap.
func (q *query) searchAll(ctx context.Context, _ func([]trip.Path)) (trip.Front, error) {
	begun := trip.TimeToFirstPath(ctx)
	defer begun()
	problem, err := q.problem()
	if err != nil {
		return trip.Front{}, err
	}
	whole := &region{RiskProblem: problem, bound: math.Inf(1)}
	ctx, cancel := q.searchTime(ctx)
	defer cancel()
	options := q.searchOptions(whole, q.Hints, begun)
	options.Previous = q.Searched
	found, err := search.SolveRisk(ctx, problem, options)
	if err != nil {
		return trip.Front{}, err
	}
	front := trip.Front{Paths: q.routesOf(whole, found.Paths), Proof: trip.ProofOf(found), Searched: &found}
	if len(front.Paths) > 0 {
		q.enumerate(ctx, problem, &front)
	}
	return front, nil
}

// problem adds the query's own edges to the roadmap's, without changing what other queries share.
func (q *query) problem() (p search.RiskProblem, err error) {
	p = search.RiskProblem{Graph: q.roadmap.Graph(), Start: q.start, Goal: q.goal, Length: slices.Clip(q.roadmap.Lengths())}
	p.Obstacles = make([]search.Obstacle, len(q.edgeRisks), len(q.edgeRisks)+1)
	for i, o := range q.edgeRisks {
		p.Obstacles[i] = search.Obstacle{Risks: q.Account.Obstacles[i].Risks, Edges: slices.Clip(o.Edges), Levels: slices.Clip(o.Levels)}
	}
	if len(q.ends) > 0 {
		if p.Graph, err = p.Graph.Extend(len(q.ends), q.edges); err != nil {
			return p, err
		}
	}
	for _, ends := range q.edges {
		u, v := int(ends[0]), int(ends[1])
		for _, x := range q.exposures(u, v) {
			addTouch(&p.Obstacles[x.obstacle], len(p.Length), x.level)
		}
		p.Length = append(p.Length, q.Account.Distance(q.config(u), q.config(v)))
	}
	if q.Confined() || q.Barred != nil {
		p.Obstacles = append(p.Obstacles, q.boundary(p.Graph))
	}
	return p, nil
}

// boundary is an obstacle of risk 1 on every edge that leaves the admitted vertices, or is barred.
func (q *query) boundary(g *search.Graph) search.Obstacle {
	inside := make([]bool, g.Vertices())
	for v := range inside {
		inside[v] = q.admitsVertex(v)
	}
	wall := search.Obstacle{Risks: []float64{1}}
	for e := range g.Edges() {
		if u, v := g.Ends(e); inside[u] != inside[v] || q.Barred != nil && q.IsBarred(q.config(u), q.config(v)) {
			addTouch(&wall, e, 1)
		}
	}
	return wall
}
