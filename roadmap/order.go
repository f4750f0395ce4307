package roadmap

import (
	"cmp"
	"slices"
)

// renumber puts the configurations in the order of a k-d tree's leaves, in place, and rewrites the
// edges to match. Neighbours then lie close in memory, and a search is bound by memory. It returns
// each vertex's old number.
func renumber(configs [][]float64, edges [][2]int32) []int {
	order := make([]int, len(configs))
	for v := range order {
		order[v] = v
	}
	split(configs, order)
	old := slices.Clone(configs)
	number := make([]int32, len(configs))
	for v, was := range order {
		configs[v], number[was] = old[was], int32(v)
	}
	for i, e := range edges {
		edges[i] = [2]int32{number[e[0]], number[e[1]]}
	}
	return order
}

// split sorts the vertices along their widest axis, and then each half along its own.
func split(configs [][]float64, vertices []int) {
	if len(vertices) <= 8 {
		return
	}
	axis, widest := 0, 0.0
	for d, x := range configs[vertices[0]] {
		lo, hi := x, x
		for _, v := range vertices {
			lo = min(lo, configs[v][d])
			hi = max(hi, configs[v][d])
		}
		if hi-lo > widest {
			axis, widest = d, hi-lo
		}
	}
	slices.SortFunc(vertices, func(u, v int) int {
		return cmp.Or(cmp.Compare(configs[u][axis], configs[v][axis]), u-v)
	})
	split(configs, vertices[:len(vertices)/2])
	split(configs, vertices[len(vertices)/2:])
}
