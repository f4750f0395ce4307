package prm

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/search"
)

// region is the problem that a query hands to the search: all of the roadmap, or a part of it.
type region struct {
	search.RiskProblem
	// vertices holds the query's number for each vertex of the problem, in rising order. It is nil if they
	// are the same. The problem may have one vertex more, which stands for all that lies outside.
	vertices []int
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

var cutters = sync.Pool{New: func() any { return new(cutter) }}

func atLeast(table []int32, n int) []int32 {
	if len(table) < n {
		return make([]int32, n+n/8)
	}
	return table
}

// cut returns the region that holds every path up to a length, on the vertices that the query admits. It fails if ctx ends.
func (q planarQuery) cut(ctx context.Context, bound float64) (*region, error) {
	c := cutters.Get().(*cutter)
	c.region = region{bound: bound, vertices: q.verticesWithin(bound)}
	if 3*len(c.vertices) > 2*q.vertexCount() { // the rest costs less than a second search would
		c.bound = math.Inf(1)
		c.vertices = q.verticesWithin(c.bound)
	}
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
	c.Obstacles = make([]search.Obstacle, len(q.edgeRisks))
	c.Start, c.Goal = int(c.vertexOf[q.start]-1), int(c.vertexOf[q.goal]-1)

	q.cutRoadmap(ctx, c, admitted)
	q.cutBends(c, admitted)
	for _, e := range q.edges {
		u, v := int(e[0]), int(e[1])
		if c.add(u, v, q.Account.Distance(q.config(u), q.config(v)), admitted) {
			for _, x := range q.exposures(u, v) {
				addTouch(&c.Obstacles[x.obstacle], len(c.ends)-1, x.level)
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

// verticesWithin returns, in rising order, the vertices that a path of some length could pass.
func (q planarQuery) verticesWithin(length float64) []int {
	start, goal := plane.Point(q.config(q.start)), plane.Point(q.config(q.goal))
	box := plane.Square(plane.Lerp(start, goal, 0.5), length/2)
	var vertices []int
	from := func(index *plane.Index, first int) {
		index.Around(box, func(id int32, at r2.Point) {
			if plane.Norm(at.Sub(start))+plane.Norm(at.Sub(goal)) <= length {
				vertices = append(vertices, first+int(id))
			}
		})
	}
	from(q.vertices, 0)
	from(q.bends.index, q.firstBend())
	for i := range q.ends {
		vertices = append(vertices, q.roadmap.Graph().Vertices()+i)
	}
	for i := range q.route {
		vertices = append(vertices, q.firstOnRoute()+i)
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

func (q planarQuery) cutRoadmap(ctx context.Context, c *cutter, admitted func(int) bool) {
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
	for i, o := range q.edgeRisks {
		own := &c.Obstacles[i]
		own.Risks = q.Account.Obstacles[i].Risks
		for k, e := range o.Edges {
			if c.edgeOf[e] > 0 {
				addTouch(own, int(c.edgeOf[e]-1), int(o.Levels[k]))
			}
		}
	}
}

func (q planarQuery) cutBends(c *cutter, admitted func(int) bool) {
	parts, first := q.bends.parts, q.firstBend()
	for _, pt := range parts {
		begin := int32(0)
		for _, e := range pt.edges {
			to := int(e.to)
			if e.neighbour != onRoadmap {
				to += first + int(parts[pt.neighbours[e.neighbour]].first)
			}
			if c.add(first+int(pt.first+e.from), to, e.length, admitted) {
				for _, t := range pt.touches[begin:e.touchesEnd] {
					addTouch(&c.Obstacles[pt.neighbours[t.neighbour]], len(c.ends)-1, int(t.level))
				}
			}
			begin = e.touchesEnd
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
