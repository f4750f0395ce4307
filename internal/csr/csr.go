// Package csr stores graph adjacency as compressed sparse rows.
package csr

import "slices"

// Arc is one direction of an edge, seen from the vertex that it leaves.
type Arc struct{ To, Edge int32 }

// Rows holds the arcs of vertex v at Arcs[First[v]:First[v+1]].
type Rows struct {
	First []int32
	Arcs  []Arc
}

// Direction says which arcs an edge {u, v} stands for.
type Direction uint8

// Forward is u→v, Backward is v→u, and Both is the two together.
const (
	Forward Direction = 1 << iota
	Backward
	Both = Forward | Backward
)

// New returns the rows of n vertices. An edge's id is its index in edges.
func New(n int, edges [][2]int32, dir Direction) Rows {
	return Rows{First: []int32{0}}.Extend(n, edges, 0, dir)
}

// Len returns the number of vertices.
func (r Rows) Len() int { return len(r.First) - 1 }

// Of returns the arcs that leave v.
func (r Rows) Of(v int32) []Arc { return r.Arcs[r.First[v]:r.First[v+1]] }

// Extend returns a copy of r with n vertices in all and further edges, whose ids start at firstID.
func (r Rows) Extend(n int, edges [][2]int32, firstID int, dir Direction) Rows {
	each := func(visit func(from int32, a Arc)) {
		for i, e := range edges {
			if dir&Forward != 0 {
				visit(e[0], Arc{e[1], int32(firstID + i)})
			}
			if dir&Backward != 0 {
				visit(e[1], Arc{e[0], int32(firstID + i)})
			}
		}
	}
	first := make([]int32, n+1)
	for v := range r.Len() {
		first[v+1] = r.First[v+1] - r.First[v]
	}
	each(func(from int32, _ Arc) { first[from+1]++ })
	for v := range n {
		first[v+1] += first[v]
	}
	arcs := make([]Arc, first[n])
	next := slices.Clone(first)
	for v := range int32(r.Len()) {
		next[v] += int32(copy(arcs[first[v]:], r.Of(v)))
	}
	each(func(from int32, a Arc) {
		arcs[next[from]] = a
		next[from]++
	})
	return Rows{first, arcs}
}
