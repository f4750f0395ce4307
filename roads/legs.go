package roads

import (
	"math"
	"slices"

	"github.com/golang/geo/s2"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/roads/internal/osmfile"
	"github.com/shadowplan/shadowplan/search"
)

// takePieces cuts the ways where an extract has lost their nodes, and numbers the nodes in use.
func (n *Network) takePieces(m *osmfile.Map) (pieces []piece) {
	number := make([]int32, len(m.Nodes))
	node := func(i int) int32 {
		if number[i] == 0 {
			n.nodes = append(n.nodes, m.Nodes[i])
			n.points = append(n.points, Place{m.Nodes[i].Lat, m.Nodes[i].Lon}.point())
			number[i] = int32(len(n.nodes))
		}
		return number[i] - 1
	}
	for _, w := range m.Ways {
		r := tags(w.Tags).rules()
		if !r.forward && !r.backward {
			continue
		}
		last := -1    // the node before this one, if the file has it
		open := false // the last piece ends there
		for _, id := range w.Nodes {
			i, ok := m.Find(id)
			if !ok {
				last, open = -1, false
				continue
			}
			if last >= 0 && last != i {
				if !open {
					pieces = append(pieces, piece{[]int32{node(last)}, w.Tags.Find("name"), r})
					open = true
				}
				p := &pieces[len(pieces)-1]
				p.nodes = append(p.nodes, node(i))
			}
			last = i
		}
	}
	return pieces
}

// junctions marks where a route can have a choice. That includes the first paved node past the end of
// an unpaved road, since turning there and coming back resets the run.
func (n *Network) junctions(pieces []piece) []bool {
	seen := make([]bool, len(n.nodes))
	junction := make([]bool, len(n.nodes))
	unpaved := make([]bool, len(n.nodes))
	for _, p := range pieces {
		for i, v := range p.nodes {
			junction[v] = seen[v] || i == 0 || i == len(p.nodes)-1
			seen[v] = true
			unpaved[v] = unpaved[v] || !p.paved
		}
	}
	for _, p := range pieces {
		for i := 1; i < len(p.nodes) && p.paved; i++ {
			if u, v := p.nodes[i-1], p.nodes[i]; unpaved[u] || unpaved[v] {
				junction[u], junction[v] = true, true
			}
		}
	}
	return junction
}

// setLegs cuts the pieces at the junctions, and makes the graph.
func (n *Network) setLegs(pieces []piece) (err error) {
	vertices := int32(0)
	n.vertex = slices.Repeat([]int32{-1}, len(n.nodes))
	for node, isJunction := range n.junctions(pieces) {
		if isJunction {
			n.vertex[node] = vertices
			vertices++
		}
	}
	var edges [][2]int32
	add := func(nodes []int32, p piece) {
		edges = append(edges, [2]int32{n.vertex[nodes[0]], n.vertex[nodes[len(nodes)-1]]})
		n.legs = append(n.legs, leg{nodes, length(nodes, n.point), p.paved, p.name})
	}
	for _, p := range pieces {
		for first, i := 0, 1; i < len(p.nodes); i++ {
			if n.vertex[p.nodes[i]] < 0 {
				continue
			}
			if p.forward {
				add(p.nodes[first:i+1], p)
			}
			if p.backward {
				back := slices.Clone(p.nodes[first : i+1])
				slices.Reverse(back)
				add(back, p)
			}
			first = i
		}
	}
	n.setToPaved(int(vertices), edges)
	n.graph, err = search.NewDigraph(int(vertices), edges)
	return err
}

func length(nodes []int32, point func(node int32) s2.Point) (total float64) {
	for i, v := range nodes[1:] {
		total += metres(point(nodes[i]), point(v))
	}
	return total
}

func (n *Network) setToPaved(vertices int, edges [][2]int32) {
	var tree csr.Tree[float64]
	tree.Reset(vertices, math.Inf(1))
	lengths := make([]float64, len(edges))
	for e, l := range n.legs {
		lengths[e] = l.length
		if l.paved {
			tree.Open(edges[e][0], 0)
		}
	}
	in := csr.New(vertices, edges, csr.Backward)
	tree.Grow(in, csr.PerArc(in, lengths))
	n.toPaved = tree.Dist
}
