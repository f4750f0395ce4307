package prm

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/spare"
	"github.com/shadowplan/shadowplan/search"
)

// region is the problem that a query hands to the search: all of the roadmap, or a part of it.
type region struct {
	search.RiskProblem
	// vertices holds the query's number for each vertex of the problem, in rising order. It is nil if they
	// are the same. The problem may have one vertex more, which stands for all that lies outside.
	vertices []int
	// obstacles holds the query's number for each obstacle of the problem. It is not used while vertices is nil.
	obstacles []int32
	// bound is a length. Every path that is no longer lies within the region.
	bound float64
}

// localRoute renumbers a route for the problem. A vertex that is not in the region becomes -1.
func (r *region) localRoute(route []int) []int {
	if r.vertices == nil {
		return route
	}
	local := make([]int, len(route))
	for i, v := range route {
		var found bool
		if local[i], found = slices.BinarySearch(r.vertices, v); !found {
			local[i] = -1
		}
	}
	return local
}

// route is the inverse of localRoute. It returns nil for a path that goes outside.
func (r *region) route(local []int) []int {
	if r.vertices == nil {
		return local
	}
	if slices.Contains(local, len(r.vertices)) {
		return nil
	}
	route := make([]int, len(local))
	for i, v := range local {
		route[i] = r.vertices[v]
	}
	return route
}

// risksOf returns what a path of the problem takes from each of all the obstacles.
func (r *region) risksOf(p search.Path, all int) []float64 {
	if r.vertices == nil {
		return p.Hidden[:all]
	}
	risks := make([]float64, all)
	for k, i := range r.obstacles {
		risks[i] = p.Hidden[k]
	}
	return risks
}

// cutter copies the part of a roadmap that lies in an ellipse round start and goal. Its tables are as large
// as the roadmap, and are left zeroed for the next query.
type cutter struct {
	region
	vertexOf  []int32 // per vertex of the query, 1 + its number in the region
	edgeOf    []int32 // per edge of the roadmap, likewise
	edges     []int32 // the roadmap's that are in the region
	ends      [][2]int32
	barred    func(u, v int) bool // nil if no edge is
	leavesOut []bool              // per vertex of the region: an edge leads outside
}

var cutters spare.Pool[cutter]

func atLeast(table []int32, n int) []int32 {
	if len(table) < n {
		return make([]int32, n+n/8)
	}
	return table
}

// cut returns the region that holds every path up to a length, on the vertices that the query admits. It fails if ctx ends.
func (q *planarQuery) cut(ctx context.Context, bound float64) (*region, error) {
	if err := q.approach(ctx, bound); err != nil {
		return nil, err
	}
	vertices := q.verticesWithin(bound)
	if 3*len(vertices) > 2*q.vertexCount() && !q.isCostlyToGrow() && !math.IsInf(bound, 1) { // the rest costs less than a second search would
		return q.cut(ctx, math.Inf(1))
	}
	touched, err := q.measureRegion(ctx)
	if err != nil {
		return nil, err
	}
	c := cutters.Get()
	c.region = region{bound: bound, vertices: vertices, obstacles: q.obstacles}
	admitted := q.admitsVertex
	c.vertices = slices.DeleteFunc(c.vertices, func(v int) bool { return !admitted(v) })
	c.vertexOf = atLeast(c.vertexOf, q.vertexCount())
	c.edgeOf = atLeast(c.edgeOf, q.roadmap.Graph().Edges())
	for i, v := range c.vertices {
		c.vertexOf[v] = int32(i + 1)
	}
	if len(q.Barred) > 0 {
		c.barred = func(u, v int) bool { return q.IsBarred(q.config(u), q.config(v)) }
	}
	c.leavesOut = make([]bool, len(c.vertices))
	c.Obstacles = q.roomFor(touched)
	c.Start, c.Goal = int(c.vertexOf[q.start]-1), int(c.vertexOf[q.goal]-1)

	q.cutRoadmap(ctx, c, touched, admitted)
	q.cutLinks(c, admitted)
	ringOf := make(map[int]int, len(q.obstacles))
	for k, i := range q.obstacles {
		ringOf[int(i)] = k
	}
	for _, e := range q.edges {
		u, v := int(e[0]), int(e[1])
		if c.add(u, v, q.Account.Distance(q.config(u), q.config(v)), admitted) {
			for _, x := range q.exposures(u, v) {
				addTouch(&c.Obstacles[ringOf[x.obstacle]], len(c.ends)-1, x.level)
			}
		}
	}
	if ctx.Err() != nil { // the cutter is not clean, and is left to the collector
		return nil, ctx.Err()
	}
	r, err := c.finish()
	cutters.Put(c)
	return r, err
}

// measureRegion finds the links and their levels, and returns the roadmap's edges that touch each nearby obstacle.
func (q *planarQuery) measureRegion(ctx context.Context) ([]search.Obstacle, error) {
	if err := q.link(ctx); err != nil {
		return nil, err
	}
	r := rebuild{measured: measured{q.roadmap, q.world, make([]search.Obstacle, len(q.parts))}}
	for _, i := range q.obstacles {
		if known := q.parts[i].onRoadmap.Load(); known != nil {
			r.edgeRisks[i], r.touches = *known, r.touches+len(known.Edges)
		} else {
			r.changed = append(r.changed, i)
		}
	}
	if err := r.run(ctx); err != nil {
		return nil, err
	}
	touched := make([]search.Obstacle, len(q.obstacles))
	for k, i := range q.obstacles {
		touched[k] = r.edgeRisks[i]
		q.parts[i].onRoadmap.Store(new(touched[k]))
	}
	return touched, r.inParallel(ctx, len(q.links), func(ring int) (touches int) {
		for _, o := range q.touchesOf(ring) {
			touches += len(o.Edges)
		}
		return touches
	})
}

// roomFor returns the nearby obstacles without edges, and with room for about all that they will get.
func (q *planarQuery) roomFor(onRoadmap []search.Obstacle) []search.Obstacle {
	counts := make([]int, len(onRoadmap))
	for ring := range q.links {
		for n, o := range q.touchesOf(ring) {
			counts[q.neighbours[ring][n]] += len(o.Edges)
		}
	}
	obstacles := make([]search.Obstacle, len(onRoadmap))
	for k, i := range q.obstacles {
		room := counts[k] + len(onRoadmap[k].Edges) + 64
		obstacles[k] = search.Obstacle{Risks: q.Account.Obstacles[i].Risks, Edges: make([]int32, 0, room), Levels: make([]uint16, 0, room)}
	}
	return obstacles
}

// verticesWithin returns, in rising order, the vertices that a path of some length could pass.
func (q *planarQuery) verticesWithin(length float64) []int {
	start, goal := plane.Point(q.config(q.start)), plane.Point(q.config(q.goal))
	box := plane.Square(plane.Lerp(start, goal, 0.5), length/2)
	var vertices []int
	add := func(v int, at r2.Point) {
		if plane.Norm(at.Sub(start))+plane.Norm(at.Sub(goal)) <= length {
			vertices = append(vertices, v)
		}
	}
	q.vertices.Around(box, func(id int32, at r2.Point) { add(int(id), at) })
	q.index.Around(box, func(id int32, at r2.Point) { add(q.firstBend()+int(id), at) })
	for i := range q.ends {
		vertices = append(vertices, q.roadmap.Graph().Vertices()+i)
	}
	for i, at := range q.route {
		add(q.firstOnRoute()+i, plane.Point(at))
	}
	slices.Sort(vertices)
	return vertices
}

// add copies an edge, and reports whether it lies in the region.
func (c *cutter) add(u, v int, length float64, admitted func(int) bool) bool {
	from, to := c.vertexOf[u]-1, c.vertexOf[v]-1
	switch {
	case c.barred != nil && c.barred(u, v):
	case from >= 0 && to >= 0:
		c.ends = append(c.ends, [2]int32{from, to})
		c.Length = append(c.Length, length)
		return true
	case from >= 0 && admitted(v):
		c.leavesOut[from] = true
	case to >= 0 && admitted(u):
		c.leavesOut[to] = true
	}
	return false
}

func (q *planarQuery) cutRoadmap(ctx context.Context, c *cutter, touched []search.Obstacle, admitted func(int) bool) {
	g, lengths := q.roadmap.Graph(), q.roadmap.Lengths()
	c.Length = make([]float64, 0, 12*len(c.vertices))
	for _, u := range c.vertices {
		if u >= g.Vertices() || ctx.Err() != nil {
			break
		}
		// Taking each edge from its lower vertex keeps the edges in their order.
		for e, v := range g.From(u) {
			if (u < v || c.vertexOf[v] == 0) && c.add(u, v, lengths[e], admitted) {
				c.edges = append(c.edges, int32(e))
				c.edgeOf[e] = int32(len(c.ends))
			}
		}
	}
	for k, o := range touched {
		copyTouches(&c.Obstacles[k], o, c.edgeOf)
	}
}

// copyTouches adds those of some edges that are in the region. edgeOf holds 1 + the number of each there, or 0.
func copyTouches(to *search.Obstacle, from search.Obstacle, edgeOf []int32) {
	n := len(to.Edges)
	most := n + len(from.Edges)
	edges, levels := slices.Grow(to.Edges, len(from.Edges))[:most], slices.Grow(to.Levels, len(from.Edges))[:most]
	for k, e := range from.Edges {
		edges[n], levels[n] = edgeOf[e]-1, from.Levels[k]
		n += int(min(edgeOf[e], 1))
	}
	to.Edges, to.Levels = edges[:n], levels[:n]
}

func (q *planarQuery) cutLinks(c *cutter, admitted func(int) bool) {
	var edgeOf []int32
	for ring, l := range q.links {
		edgeOf = append(edgeOf[:0], make([]int32, len(l.edges))...)
		for e, ends := range l.edges {
			if from, to := q.endsOf(ring, e); c.add(from, to, plane.Norm(l.points[ends[1]].Sub(l.points[ends[0]])), admitted) {
				edgeOf[e] = int32(len(c.ends))
			}
		}
		for n, o := range q.touchesOf(ring) {
			copyTouches(&c.Obstacles[q.neighbours[ring][n]], o, edgeOf)
		}
	}
}

// finish adds the outside, as one vertex that is free of risk and far away. It then clears the tables.
func (c *cutter) finish() (r *region, err error) {
	outside := int32(len(c.vertices))
	for v, leaves := range c.leavesOut {
		if leaves {
			c.ends = append(c.ends, [2]int32{int32(v), outside})
			c.Length = append(c.Length, c.bound)
		}
	}
	if !slices.Contains(c.leavesOut, true) {
		c.bound = math.Inf(1)
	}
	c.Graph, err = search.NewGraph(int(outside)+1, c.ends)
	for _, v := range c.vertices {
		c.vertexOf[v] = 0
	}
	for _, e := range c.edges {
		c.edgeOf[e] = 0
	}
	r = new(c.region)
	c.region, c.edges, c.ends, c.barred = region{}, c.edges[:0], c.ends[:0], nil
	return r, err
}
