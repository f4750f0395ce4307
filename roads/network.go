package roads

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/golang/geo/s2"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/roads/internal/osmfile"
	"github.com/shadowplan/shadowplan/search"
)

// earthRadius is the mean radius, in metres.
const earthRadius = 6371008.8

func metres(a, b s2.Point) float64 { return a.Distance(b).Radians() * earthRadius }

// Network is the roads that a car may use. It is immutable and safe for concurrent use.
type Network struct {
	nodes  []osmfile.Node
	points []s2.Point
	steps  csr.Rows // between neighbouring nodes, for snapping
	index  []indexed

	// The search runs between junctions, along legs. A node that is no junction lies inside one leg,
	// or two of opposite directions.
	vertex  []int32 // per node, or -1
	legs    []leg   // per edge of graph
	inside  [][]int32
	graph   *search.Graph
	toPaved []float64 // per vertex, the least unpaved distance before a paved edge
}

// leg is a drive along one way.
type leg struct {
	nodes  []int32
	length float64
	paved  bool
	name   string
}

// piece is a part of a way whose nodes the file has.
type piece struct {
	nodes []int32
	name  string
	rules
}

// Load reads OpenStreetMap XML, gzipped XML or PBF.
func Load(ctx context.Context, path string) (*Network, error) {
	m, err := osmfile.Read(ctx, path)
	if err != nil {
		return nil, err
	}
	n := new(Network)
	pieces := n.takePieces(m)
	if len(pieces) == 0 {
		return nil, textio.In(path, errors.New("the file has no road that a car may use"))
	}
	n.setIndex()
	return n, n.setLegs(pieces)
}

// takePieces cuts the ways where an extract has lost their nodes, and numbers the nodes in use.
func (n *Network) takePieces(m *osmfile.Map) (pieces []piece) {
	number := make([]int32, len(m.Nodes))
	node := func(i int) int32 {
		if number[i] == 0 {
			n.nodes = append(n.nodes, m.Nodes[i])
			n.points = append(n.points, s2.PointFromLatLng(s2.LatLngFromDegrees(m.Nodes[i].Lat, m.Nodes[i].Lon)))
			number[i] = int32(len(n.nodes))
		}
		return number[i] - 1
	}
	for _, w := range m.Ways {
		r, last, open := tags(w.Tags).rules(), -1, false
		for _, id := range w.Nodes {
			if !r.forward && !r.backward {
				break
			}
			i, ok := m.Find(id)
			if !ok {
				i, open = -1, false
			} else if last >= 0 && last != i {
				if !open {
					pieces, open = append(pieces, piece{[]int32{node(last)}, w.Tags.Find("name"), r}), true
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
	seen, junction, unpaved := make([]bool, len(n.nodes)), make([]bool, len(n.nodes)), make([]bool, len(n.nodes))
	for _, p := range pieces {
		for i, v := range p.nodes {
			junction[v] = seen[v] || i == 0 || i == len(p.nodes)-1
			seen[v], unpaved[v] = true, unpaved[v] || !p.paved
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

func (n *Network) setLegs(pieces []piece) (err error) {
	vertices := int32(0)
	for _, is := range n.junctions(pieces) {
		if n.vertex = append(n.vertex, -1); is {
			n.vertex[len(n.vertex)-1] = vertices
			vertices++
		}
	}
	n.inside = make([][]int32, len(n.nodes))
	var edges, steps [][2]int32
	add := func(nodes []int32, p piece) {
		for i, v := range nodes[1:] {
			if steps = append(steps, [2]int32{nodes[i], v}); n.vertex[v] < 0 {
				n.inside[v] = append(n.inside[v], int32(len(n.legs)))
			}
		}
		edges = append(edges, [2]int32{n.vertex[nodes[0]], n.vertex[nodes[len(nodes)-1]]})
		n.legs = append(n.legs, leg{nodes, n.length(nodes), p.paved, p.name})
	}
	for _, p := range pieces {
		for first, i := 0, 1; i < len(p.nodes); i++ {
			if n.vertex[p.nodes[i]] < 0 {
				continue
			}
			if p.forward {
				add(p.nodes[first:i+1], p)
			}
			if back := slices.Clone(p.nodes[first : i+1]); p.backward {
				slices.Reverse(back)
				add(back, p)
			}
			first = i
		}
	}
	n.steps = csr.New(len(n.nodes), steps, csr.Forward)
	n.setToPaved(int(vertices), edges)
	n.graph, err = search.NewDigraph(int(vertices), edges)
	return err
}

func (n *Network) length(nodes []int32) (total float64) {
	for i, v := range nodes[1:] {
		total += metres(n.points[nodes[i]], n.points[v])
	}
	return total
}

func (n *Network) setToPaved(vertices int, edges [][2]int32) {
	var tree csr.Tree[float64]
	tree.Reset(vertices, math.Inf(1))
	lengths := make([]float64, len(edges))
	for e, l := range n.legs {
		if lengths[e] = l.length; l.paved {
			tree.Open(edges[e][0], 0)
		}
	}
	in := csr.New(vertices, edges, csr.Backward)
	tree.Grow(in, csr.PerArc(nil, in, lengths))
	n.toPaved = tree.Dist
}

// Lines yields each stretch of road between junctions, once per direction, and whether it is paved.
func (n *Network) Lines() iter.Seq2[[]Place, bool] {
	return func(yield func([]Place, bool) bool) {
		for _, l := range n.legs {
			line := make([]Place, len(l.nodes))
			for i, v := range l.nodes {
				line[i] = n.place(v)
			}
			if !yield(line, l.paved) {
				return
			}
		}
	}
}
