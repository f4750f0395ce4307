package planner

import (
	"slices"

	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// query is a planner with one start and goal attached.
type query[O Obstacle[O]] struct {
	*Planner[O]
	roadmap.Attachment
	route     [][]float64 // waypoints to add to the roadmap, in the plane
	departure *departure
	barred    []squeeze
	levels    []int // scratch
	motions   map[[2]int][]exposure
}

func (p *Planner[O]) newQuery(a roadmap.Attachment, o Options) *query[O] {
	q := &query[O]{Planner: p, Attachment: a, route: o.along, barred: o.barred, levels: make([]int, len(p.obstacles))}
	if o.departure != nil && a.Start != a.Goal {
		q.departure = o.departure
		q.route = slices.Concat(o.along, o.departure.exits)
	}
	return q
}

// exposure is the risk that a motion takes from one obstacle.
type exposure struct {
	obstacle, level int
	risk            float64
}

func (q *query[O]) config(v int) []float64 {
	switch n := q.roadmap.Graph().Vertices(); {
	case v < n:
		return q.roadmap.Config(v)
	case v < q.firstBend():
		return q.Configs[v-n]
	case v < q.firstOnRoute():
		return q.bends.configs[v-q.firstBend()]
	}
	return q.route[v-q.firstOnRoute()]
}

func (q *query[O]) waypoints(vertices []int) [][]float64 {
	points := make([][]float64, len(vertices))
	for i, v := range vertices {
		points[i] = q.config(v)
	}
	return points
}

// exposures measures the motion between two vertices, once. Like the roadmap's edges it is taken
// from the lower vertex, so that a robot whose levels are bounds gives the same ones here.
func (q *query[O]) exposures(u, v int) []exposure {
	key := [2]int{min(u, v), max(u, v)}
	found, ok := q.motions[key]
	if ok {
		return found
	}
	q.charge(q.departure, q.config(key[0]), q.config(key[1]), 0, q.levels)
	for i, level := range q.levels {
		if level > 0 {
			found = append(found, exposure{i, level, q.edgeRisks[i].Risks[level-1]})
		}
	}
	if q.motions == nil {
		q.motions = map[[2]int][]exposure{}
	}
	q.motions[key] = found
	return found
}

// evaluate returns the path through the vertices, with its length and the risks of its levels.
func (q *query[O]) evaluate(vertices []int) Path {
	p := Path{Risks: make([]float64, len(q.obstacles)), Waypoints: q.waypoints(vertices), Vertices: vertices}
	add := func(u, v int) {
		p.Length += q.robot.Distance(q.config(u), q.config(v))
		for _, x := range q.exposures(u, v) {
			p.Risks[x.obstacle] = max(p.Risks[x.obstacle], x.risk)
		}
	}
	if len(vertices) == 1 {
		add(vertices[0], vertices[0])
	}
	for i, v := range vertices[1:] {
		add(vertices[i], v)
	}
	p.Risk, p.estimates = search.TotalRisk(p.Risks), p.Risks
	return p
}

// problem adds the query's own edges to the planner's, without changing what other queries share.
func (q *query[O]) problem(within func([]float64) bool) (p search.RiskProblem, err error) {
	p = search.RiskProblem{
		Graph: q.roadmap.Graph(), Start: q.Start, Goal: q.Goal,
		Length: slices.Clip(q.roadmap.Lengths()), Obstacles: slices.Clone(q.edgeRisks),
	}
	for i := range p.Obstacles {
		o := &p.Obstacles[i]
		o.Edges = slices.Clip(o.Edges)
		o.Levels = slices.Clip(o.Levels)
	}
	if len(q.Configs) > 0 {
		if p.Graph, err = p.Graph.Extend(len(q.Configs), q.Edges); err != nil {
			return p, err
		}
	}
	for _, ends := range q.Edges {
		u, v := int(ends[0]), int(ends[1])
		for _, x := range q.exposures(u, v) {
			o := &p.Obstacles[x.obstacle]
			addTouch(o, len(p.Length), x.level)
		}
		p.Length = append(p.Length, q.robot.Distance(q.config(u), q.config(v)))
	}
	if within != nil {
		p.Obstacles = append(p.Obstacles, q.boundary(p.Graph, within))
	}
	return p, nil
}

// boundary is an obstacle of risk 1 on every edge that leaves the accepted vertices.
func (q *query[O]) boundary(g *search.Graph, within func([]float64) bool) search.Obstacle {
	inside := make([]bool, g.Vertices())
	for v := range inside {
		inside[v] = v == q.Start || v == q.Goal || within(q.config(v))
	}
	wall := search.Obstacle{Risks: []float64{1}}
	for e := range g.Edges() {
		if u, v := g.Ends(e); inside[u] != inside[v] {
			addTouch(&wall, e, 1)
		}
	}
	return wall
}
