package outline

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// simplifier thins the detailed outline. It keeps the forks, the ends and the shared nodes, and between
// them as few nodes as the disc can drive along.
type simplifier struct {
	*tracer
	graph    Graph
	vertexOf []int32 // per node, 1 + its vertex in the graph
	visited  []bool
}

func (t *tracer) simplified() Graph {
	s := simplifier{tracer: t, vertexOf: make([]int32, len(t.nodes)), visited: make([]bool, len(t.nodes))}
	isEnd := func(v int32) bool { return t.nodes[v].Shared || len(t.nodes[v].next) != 2 }
	for v := range int32(len(t.nodes)) {
		if isEnd(v) {
			s.chainsFrom(v, isEnd)
		}
	}
	// What is left are closed loops, such as the one round a pillar.
	for v := range int32(len(t.nodes)) {
		if !s.visited[v] {
			s.chainsFrom(v, func(u int32) bool { return u == v })
		}
	}
	return s.graph
}

// chainsFrom simplifies each chain from an end to the next, unless that has been done from its other end.
func (s *simplifier) chainsFrom(start int32, isEnd func(int32) bool) {
	s.visited[start] = true
	for _, at := range s.nodes[start].next {
		if s.visited[at] {
			continue
		}
		chain := []int32{start}
		for !isEnd(at) {
			s.visited[at] = true
			next := s.nodes[at].next
			onward := next[1-slices.Index(next, chain[len(chain)-1])]
			chain = append(chain, at)
			at = onward
		}
		s.simplify(append(chain, at))
	}
}

// simplify is Douglas and Peucker's algorithm, with the further test that the disc can drive the chord.
func (s *simplifier) simplify(chain []int32) {
	first, last := chain[0], chain[len(chain)-1]
	a, b := s.nodes[first].At, s.nodes[last].At
	split, furthest2 := len(chain)/2, 1e-9
	for i, v := range chain {
		if d2 := plane.ToSegment2(s.nodes[v].At, a, b); d2 > furthest2 {
			split, furthest2 = i, d2
		}
	}
	// A chord that strayed further might cut off a room, or pass on the other side of a wall.
	tolerance := s.offset / 2
	switch {
	case furthest2 <= tolerance*tolerance && s.Walls.Clear(a, b, s.Radius+s.gapToKeep(chain)):
		s.graph.Edges = append(s.graph.Edges, [2]int32{s.vertex(first), s.vertex(last)})
	case len(chain) > 2:
		s.simplify(chain[:split+1])
		s.simplify(chain[split:])
	}
}

// gapToKeep returns the gap to the walls that a chord must have, to stand for a chain.
func (s *simplifier) gapToKeep(chain []int32) float64 {
	if s.Berth == 0 || len(chain) == 2 {
		return 0
	}
	least := s.offset
	for _, v := range chain {
		if wall, found := s.Walls.Nearest(s.nodes[v].At, least); found {
			least = plane.Norm(wall.Sub(s.nodes[v].At))
		}
	}
	return 0.9 * max(0, least-s.Radius)
}

func (s *simplifier) vertex(v int32) int32 {
	if s.vertexOf[v] == 0 {
		s.graph.Vertices = append(s.graph.Vertices, s.nodes[v].Vertex)
		s.vertexOf[v] = int32(len(s.graph.Vertices))
	}
	return s.vertexOf[v] - 1
}
