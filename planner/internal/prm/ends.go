package prm

import (
	"github.com/shadowplan/shadowplan/internal/plane"
)

// joinEnds joins start, goal and the route's waypoints to the bends, and to the roadmap in every direction.
func (q *planarQuery) joinEnds() {
	q.edges = q.edges[:q.attached]
	connects, joined := q.MotionTest(), make(map[[2]int32]bool, 32*(2+len(q.route)))
	for _, edge := range q.edges {
		joined[edge] = true
	}
	join := func(u, v int) bool {
		edge := [2]int32{int32(u), int32(v)}
		if joined[edge] {
			return true
		}
		if !connects(q.config(u), q.config(v)) {
			return false
		}
		q.edges, joined[edge] = append(q.edges, edge), true
		return true
	}
	fanOut := func(u int) {
		fan := plane.Fan{From: plane.Point(q.config(u)), Reach: 6 * q.edgeLength}
		q.vertices.Join(fan, func(v int32) bool { return join(u, int(v)) })
		q.index.Join(fan, func(v int32) bool { return join(u, q.firstBend()+int(v)) })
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
