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
	levels  []int // scratch
	motions map[[2]int][]exposure
}

// exposure is the risk that a motion takes from one obstacle.
type exposure struct {
	obstacle, level int
	risk            float64
}

func (q *query[O]) config(v int) []float64 {
	if n := q.roadmap.Graph().Vertices(); v >= n {
		return q.Configs[v-n]
	}
	return q.roadmap.Config(v)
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
	q.robot.Levels(q.config(key[0]), q.config(key[1]), q.obstacles, q.levels)
	for i, level := range q.levels {
		if level > 0 {
			found = append(found, exposure{i, level, q.touches[i].Risks[level-1]})
		}
	}
	if q.motions == nil {
		q.motions = map[[2]int][]exposure{}
	}
	q.motions[key] = found
	return found
}

// price returns the path through the vertices.
func (q *query[O]) price(vertices []int) Path {
	p := Path{Risks: make([]float64, len(q.obstacles)), Waypoints: q.waypoints(vertices), Vertices: vertices}
	for i := min(1, len(vertices)-1); i < len(vertices); i++ {
		u, v := vertices[max(i-1, 0)], vertices[i]
		p.Length += q.robot.Distance(q.config(u), q.config(v))
		for _, x := range q.exposures(u, v) {
			p.Risks[x.obstacle] = max(p.Risks[x.obstacle], x.risk)
		}
	}
	p.Risk = search.TotalRisk(p.Risks)
	return p
}

// problem adds the query's own edges to the planner's, without changing what other queries share.
func (q *query[O]) problem(within func([]float64) bool) (p search.RiskProblem, err error) {
	p = search.RiskProblem{
		Graph: q.roadmap.Graph(), Start: q.Start, Goal: q.Goal,
		Length: slices.Clip(q.roadmap.Lengths()), Obstacles: slices.Clone(q.touches),
	}
	for i := range p.Obstacles {
		o := &p.Obstacles[i]
		o.Edges, o.Levels = slices.Clip(o.Edges), slices.Clip(o.Levels)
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
			o.Edges, o.Levels = append(o.Edges, int32(len(p.Length))), append(o.Levels, uint16(x.level))
		}
		p.Length = append(p.Length, q.robot.Distance(q.config(u), q.config(v)))
	}
	if within != nil {
		p.Obstacles = append(p.Obstacles, q.fence(p.Graph, within))
	}
	return p, nil
}

// fence is a wall on every edge that leaves the accepted vertices.
func (q *query[O]) fence(g *search.Graph, within func([]float64) bool) search.Obstacle {
	inside := make([]bool, g.Vertices())
	for v := range inside {
		inside[v] = v == q.Start || v == q.Goal || within(q.config(v))
	}
	wall := search.Obstacle{Risks: []float64{1}}
	for e := range g.Edges() {
		if u, v := g.Ends(e); inside[u] != inside[v] {
			wall.Edges, wall.Levels = append(wall.Edges, int32(e)), append(wall.Levels, 1)
		}
	}
	return wall
}

// hints turns earlier routes into edges. Each is entered at its last vertex next to the start, and
// left at the first after that next to the goal.
func (q *query[O]) hints(g *search.Graph, previous *Result) (hints [][]int) {
	if previous == nil {
		return nil
	}
	edge := func(u, v int) int {
		for e, to := range g.From(u) {
			if to == v {
				return e
			}
		}
		return -1
	}
	for _, path := range previous.Paths {
		for i, v := range slices.Backward(path.route) {
			first := edge(q.Start, v)
			if first < 0 {
				continue
			}
			hint := []int{first}
			for _, next := range path.route[i+1:] {
				if v == q.Goal || edge(q.Goal, v) >= 0 || edge(v, next) < 0 {
					break
				}
				hint, v = append(hint, edge(v, next)), next
			}
			if v != q.Goal {
				hint = append(hint, edge(q.Goal, v)) // search ignores a hint that is no path
			}
			hints = append(hints, hint)
			break
		}
	}
	return hints
}
