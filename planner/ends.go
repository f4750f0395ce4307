package planner

import (
	"errors"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// In the plane, a query numbers its vertices in this order: the roadmap's, two for its start and goal, the
// obstacles' bends, and the waypoints of a route that is to be kept.

func (q *query[O]) firstBend() int    { return q.roadmap.Graph().Vertices() + 2 }
func (q *query[O]) firstOnRoute() int { return q.firstBend() + len(q.bends.configs) }
func (q *query[O]) vertexCount() int  { return q.firstOnRoute() + len(q.route) }

// motionTest returns the test for the query's motions. A start that overlaps a wall may escape from it.
func (q *query[O]) motionTest() func(a, b []float64) bool {
	start := q.config(q.Start)
	escaper, canEscape := q.robot.(roadmap.Escaper)
	escapes := canEscape && errors.Is(q.robot.Check(start), roadmap.ErrOccupied)
	return func(a, b []float64) bool {
		switch {
		case q.isBarred(a, b):
			return false
		case escapes && slices.Equal(a, start):
			return escaper.Escapes(a, b)
		}
		return q.robot.Connects(a, b)
	}
}

func (q *query[O]) isBarred(a, b []float64) bool {
	return slices.ContainsFunc(q.barred, func(s squeeze) bool { return s.crossedBy(a, b) })
}

// joinInPlane joins start, goal and the route's waypoints to the bends, and to the roadmap in every direction.
func (q *query[O]) joinInPlane() {
	connects := q.motionTest()
	join := func(u, v int) bool {
		edge := [2]int32{int32(u), int32(v)}
		if slices.Contains(q.Edges, edge) {
			return true
		}
		if !connects(q.config(u), q.config(v)) {
			return false
		}
		q.Edges = append(q.Edges, edge)
		return true
	}
	fanOut := func(u int) {
		fan := plane.Fan{From: plane.Point(q.config(u)), Reach: 6 * q.planar.edgeLength}
		q.planar.vertices.Join(fan, func(v int32) bool { return join(u, int(v)) })
		q.bends.index.Join(fan, func(v int32) bool { return join(u, q.firstBend()+int(v)) })
	}
	join(q.Start, q.Goal)
	fanOut(q.Start)
	fanOut(q.Goal)
	for i := range q.route {
		v := q.firstOnRoute() + i
		if q.robot.Check(q.route[i]) != nil {
			continue
		}
		if i > 0 && q.robot.Check(q.route[i-1]) == nil {
			join(v-1, v)
		}
		join(q.Start, v)
		join(v, q.Goal)
		fanOut(v)
	}
}
