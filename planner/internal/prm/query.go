// Package prm has the two graph builders that search a roadmap.
//
// [Fixed] takes the roadmap as it is, for any robot (fixed.go, enumerate.go and shortcut.go). [Planar] is for a disc. It gives
// each obstacle near the trip vertices and edges of its own (bends.go and links.go), searches only a region round the trip (region.go), and pulls the paths
// taut (taut.go). Under a weight it can also look for one route alone (cheapest.go). Both keep the edges that touch each obstacle
// from one world to the next (edgerisks.go).
package prm

import (
	"context"
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// query is a roadmap with one start and goal attached.
//
// It numbers its vertices in this order: the roadmap's, two for its start and goal, the waypoints of its route, and the bends
// of each obstacle that it comes near.
type query struct {
	measured
	backend.Query
	start, goal int
	ends        [][]float64 // those that are not on the roadmap
	edges       [][2]int32  // its own
	bendConfigs [][]float64
	route       [][]float64

	motions     memo[[]exposure]
	connections memo[bool]
}

func (m measured) attach(q backend.Query) (*query, error) {
	var a roadmap.Attachment
	var err error
	if q.Vertices != nil {
		a.Start, a.Goal = q.Vertices[0], q.Vertices[1]
	} else {
		a, err = m.roadmap.Attach(q.Start, q.Goal)
	}
	return &query{measured: m, Query: q, start: a.Start, goal: a.Goal, ends: a.Configs, edges: a.Edges}, err
}

func (q *query) firstOnRoute() int { return q.roadmap.Graph().Vertices() + 2 }
func (q *query) firstBend() int    { return q.firstOnRoute() + len(q.route) }
func (q *query) vertexCount() int  { return q.firstBend() + len(q.bendConfigs) }

func (q *query) config(v int) []float64 {
	n := q.roadmap.Graph().Vertices()
	switch v -= n; {
	case v < 0:
		return q.roadmap.Config(v + n)
	case v < 2:
		return q.ends[v]
	case v < 2+len(q.route):
		return q.route[v-2]
	}
	return q.bendConfigs[v-2-len(q.route)]
}

func (q *query) waypoints(vertices []int) [][]float64 {
	points := make([][]float64, len(vertices))
	for i, v := range vertices {
		points[i] = q.config(v)
	}
	return points
}

func (q *query) admitsVertex(v int) bool {
	return !q.Confined() || v == q.start || v == q.goal || q.Admits(q.config(v))
}

// memo remembers a value for each pair of vertices. It is safe for concurrent use.
type memo[T any] struct {
	mu     sync.Mutex
	values map[[2]int]T
}

func (m *memo[T]) get(pair [2]int, find func() T) T {
	m.mu.Lock()
	value, known := m.values[pair]
	m.mu.Unlock()
	if known {
		return value
	}
	value = find()
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.values == nil {
		m.values = map[[2]int]T{}
	}
	m.values[pair] = value
	return value
}

// exposure is the risk that a motion takes from one obstacle.
type exposure struct {
	obstacle, level int
	risk            float64
}

// exposures measures the motion between two vertices, once. Like the roadmap's edges it is taken
// from the lower vertex, so that a robot whose levels are bounds gives the same ones here.
func (q *query) exposures(u, v int) []exposure {
	u, v = min(u, v), max(u, v)
	return q.motions.get([2]int{u, v}, func() (found []exposure) {
		from, to := q.config(u), q.config(v)
		measure := func(first int, levels []int) {
			q.Account.ChargeEdge(from, to, first, levels)
			for k, level := range levels {
				if level > 0 {
					found = append(found, exposure{first + k, level, q.Account.Obstacles[first+k].Risks[level-1]})
				}
			}
		}
		if q.world.Extents == nil {
			measure(0, make([]int, len(q.Account.Obstacles)))
			return found
		}
		level := make([]int, 1)
		for _, i := range q.world.Extents.Overlapping(plane.Span(plane.Point(from), plane.Point(to)), make([]int32, 0, 16)) {
			measure(int(i), level)
		}
		return found
	})
}

// evaluate returns the route through two vertices or more, with its length and the risks of its levels.
func (q *query) evaluate(vertices []int) trip.Path {
	risks, length := make([]float64, len(q.Account.Obstacles)), 0.0
	for i, v := range vertices[1:] {
		length += q.Account.Distance(q.config(vertices[i]), q.config(v))
		for _, x := range q.exposures(vertices[i], v) {
			risks[x.obstacle] = max(risks[x.obstacle], x.risk)
		}
	}
	return q.routeThrough(vertices, risks, length)
}

func (q *query) routeThrough(vertices []int, risks []float64, length float64) trip.Path {
	return trip.Path{
		Risk: search.TotalRisk(risks), Length: length, Risks: risks, Estimates: risks,
		Waypoints: q.waypoints(vertices), Vertices: vertices, Route: vertices,
	}
}

// routesOf returns the search's paths that stay within the region, from shortest to safest.
func (q *query) routesOf(r *region, found []search.Path) (routes []trip.Path) {
	for _, f := range slices.Backward(found) {
		if vertices := r.route(f.Vertices); vertices != nil {
			route := q.routeThrough(vertices, r.risksOf(f, len(q.Account.Obstacles)), f.Costs[1])
			route.Risk = f.Costs[0]
			routes = append(routes, route)
		}
	}
	return routes
}

// graph returns the query's, with routes that are only priced.
func (q *query) graph() *backend.Graph {
	g := &backend.Graph{Start: q.start, Goal: q.goal, Next: q.vertexCount}
	if !q.Account.Exact() {
		g.Smooth = func(ctx context.Context, route trip.Path) trip.Path { return q.Pricing(ctx).Settled(route) }
	}
	return g
}

// searchTime leaves some of the time for the work on the routes afterwards, if there is any.
func (q *query) searchTime(ctx context.Context) (context.Context, context.CancelFunc) {
	if q.Shortcut || !q.Account.Exact() {
		return trip.RoadmapSearch.Of(ctx)
	}
	return trip.All.Of(ctx)
}

// searchOptions returns those for a region. begun is called once the search can be stopped.
func (q *query) searchOptions(r *region, hints [][]int, begun func()) search.Options {
	o := q.SearchOptions()
	o.Hints = r.hints(hints)
	o.Progress = func(stats search.Stats) {
		if begun(); q.Progress != nil {
			q.Progress(stats)
		}
	}
	return o
}

// typicalLength estimates the mean length from about a hundred edges.
func typicalLength(lengths []float64) float64 {
	stride := len(lengths)/100 + 1
	total := 0.0
	for i := 0; i < len(lengths); i += stride {
		total += lengths[i]
	}
	return total * float64(stride) / float64(len(lengths)+1)
}
