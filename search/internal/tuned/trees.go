package tuned

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/csr"
)

// Trees holds each vertex's first step on a shortest way to the goal, and on one back to the start.
type Trees struct{ ToGoal, ToStart []csr.Arc }

// shortestPath returns a shortest path from start to goal, which must exist. Among several, the choice
// depends only on the distances, and so not on how they were found.
func (m *model) shortestPath(toGoal []int64) []int32 {
	way := csr.Tree[int64]{Back: make([]csr.Arc, len(toGoal))}
	seen := make([]bool, len(toGoal))
	seen[m.Start] = true
	for open := []int32{m.Start}; !seen[m.Goal]; {
		v := open[len(open)-1]
		open = open[:len(open)-1]
		for i, a := range m.Out.Of(v) {
			if !seen[a.To] && m.outLength[int(m.Out.First[v])+i]+toGoal[a.To] == toGoal[v] {
				seen[a.To] = true
				way.Back[a.To] = csr.Arc{To: v, Edge: a.Edge}
				open = append(open, a.To)
			}
		}
	}
	edges := way.Edges(m.Goal, m.Start)
	slices.Reverse(edges)
	return edges
}

// findTree finds the shortest lengths to the goal, or those from the start. An earlier query's tree is
// repaired, which takes a fraction of the time if little has changed.
func (m *model) findTree(t *csr.Tree[int64], fromStart bool) {
	rows, lengths, root, earlier := m.In, m.inLength, m.Goal, m.Trees.ToGoal
	if fromStart {
		rows, lengths, root, earlier = m.Out, m.outLength, m.Start, m.Trees.ToStart
	}
	if len(earlier) != rows.Len() {
		t.From(rows, lengths, root, unbounded)
		return
	}
	t.Repair(rows, lengths, root, unbounded, earlier, func(v int32, step csr.Arc) int64 {
		along, against := [2]int32{v, step.To}, [2]int32{step.To, v}
		if fromStart {
			along, against = against, along
		}
		if int(step.Edge) < len(m.Ends) && (m.Ends[step.Edge] == along || m.Ends[step.Edge] == against && !m.Directed) {
			return m.length(step.Edge)
		}
		return unbounded
	})
}
