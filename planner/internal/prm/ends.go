package prm

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// joinEnds joins start, goal and the route's waypoints to the bends, and to the roadmap in every direction.
func (q planarQuery) joinEnds() {
	connects := q.MotionTest()
	join := func(u, v int) bool {
		edge := [2]int32{int32(u), int32(v)}
		if slices.Contains(q.edges, edge) {
			return true
		}
		if !connects(q.config(u), q.config(v)) {
			return false
		}
		q.edges = append(q.edges, edge)
		return true
	}
	fanOut := func(u int) {
		fan := plane.Fan{From: plane.Point(q.config(u)), Reach: 6 * q.edgeLength}
		q.vertices.Join(fan, func(v int32) bool { return join(u, int(v)) })
		q.bends.index.Join(fan, func(v int32) bool { return join(u, q.firstBend()+int(v)) })
	}
	join(q.start, q.goal)
	fanOut(q.start)
	fanOut(q.goal)
	for i := range q.route {
		v := q.firstOnRoute() + i
		if q.Account.Check(q.route[i]) != nil {
			continue
		}
		if i > 0 && q.Account.Check(q.route[i-1]) == nil {
			join(v-1, v)
		}
		join(q.start, v)
		join(v, q.goal)
		fanOut(v)
	}
}
