package csr

// Repair gives what [Tree.From] does, starting from the Back of an earlier tree on as many vertices. That tree
// may be wrong in any way. costOf returns what its step from v costs now, or unreachable if it is gone.
func (t *Tree[K]) Repair(r Rows, arcCost []K, root int32, unreachable K, earlier []Arc, costOf func(v int32, step Arc) K) {
	t.Reset(r.Len(), unreachable)
	copy(t.Back, earlier)
	t.Dist[root] = 0

	// Each vertex gets the cost of its old way, if that still leads to the root.
	visited := make([]bool, r.Len())
	visited[root] = true
	var branch []int32
	for tip := range int32(r.Len()) {
		for v := tip; !visited[v]; v = earlier[v].To {
			visited[v] = true
			branch = append(branch, v)
		}
		for ; len(branch) > 0; branch = branch[:len(branch)-1] {
			v := branch[len(branch)-1]
			t.Dist[v] = min(t.Dist[earlier[v].To]+costOf(v, earlier[v]), unreachable)
		}
	}

	// Dijkstra's algorithm goes on from each vertex that offers a neighbour something better.
	dist := t.Dist
	for v, d := range dist {
		arcs := r.Of(int32(v))
		cost := arcCost[r.First[v]:][:len(arcs)]
		for i, a := range arcs {
			if d+cost[i] < dist[a.To] {
				t.open.Lower(int32(v), d)
				break
			}
		}
	}
	t.Grow(r, arcCost)
}
