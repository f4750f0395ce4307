package roads

import (
	"cmp"
	"slices"

	"github.com/golang/geo/s2"

	"github.com/shadowplan/shadowplan/search"
)

// trip is the network with a start and a goal that may lie inside legs. An end that lies between two
// nodes is numbered as a further node, after the network's.
type trip struct {
	*Network
	ends        [2]spot
	graph       *search.Graph
	start, goal int   // vertices
	parts       []leg // the edges after the network's
}

func (n *Network) newTrip(start, goal end) (_ *trip, err error) {
	t := &trip{Network: n, ends: [2]spot{start.spot, goal.spot}}
	var edges [][2]int32
	for _, e := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(start.legs, goal.legs)))) {
		whole := n.legs[e]
		nodes := t.withEnds(whole.nodes)
		for first, i := 0, 1; i < len(nodes); i++ {
			if t.vertexAt(nodes[i]) < 0 {
				continue
			}
			if part := nodes[first : i+1]; len(part) < len(nodes) {
				edges = append(edges, [2]int32{t.vertexAt(nodes[first]), t.vertexAt(nodes[i])})
				t.parts = append(t.parts, leg{part, length(part, t.point), whole.paved, whole.name})
			}
			first = i
		}
	}
	t.start = int(t.vertexAt(t.endNode(0)))
	t.goal = int(t.vertexAt(t.endNode(1)))
	t.graph, err = n.graph.Extend(2, edges)
	return t, err
}

func (t *trip) leg(edge int) *leg {
	if edge < len(t.legs) {
		return &t.legs[edge]
	}
	return &t.parts[edge-len(t.legs)]
}

// endNode returns the number of the start, for 0, or of the goal, for 1.
func (t *trip) endNode(which int) int32 {
	s := t.ends[which]
	if s.atNode() {
		return s.nearer
	}
	return int32(len(t.nodes) + slices.Index(t.ends[:], s)) // a goal at the start shares its number
}

func (t *trip) point(node int32) s2.Point {
	if which := int(node) - len(t.nodes); which >= 0 {
		return t.ends[which].point
	}
	return t.points[node]
}

// vertexAt returns the vertex of a junction or an end, and -1 for any other node.
func (t *trip) vertexAt(node int32) int32 {
	if int(node) < len(t.nodes) && t.vertex[node] >= 0 {
		return t.vertex[node]
	}
	for which := range t.ends {
		if node == t.endNode(which) {
			return int32(t.Network.graph.Vertices() + which)
		}
	}
	return -1
}

// withEnds returns a leg's nodes with each end that lies between two of them.
func (t *trip) withEnds(nodes []int32) []int32 {
	all := []int32{nodes[0]}
	for i, v := range nodes[1:] {
		var inside []int32
		for which, s := range t.ends {
			if s.between(nodes[i], v) {
				inside = append(inside, t.endNode(which))
			}
		}
		slices.SortFunc(inside, func(a, b int32) int {
			return cmp.Compare(metres(t.points[nodes[i]], t.point(a)), metres(t.points[nodes[i]], t.point(b)))
		})
		all = append(all, slices.Compact(inside)...)
		all = append(all, v)
	}
	return all
}

func (t *trip) route(p search.Path) Route {
	r := Route{Length: p.Costs[0], LongestUnpaved: p.Costs[1]}
	nodes := []int32{t.endNode(0)}
	for _, e := range p.Edges {
		l := t.leg(e)
		nodes = append(nodes, l.nodes[1:]...)
		if l.name != "" {
			r.Roads = append(r.Roads, l.name)
		}
	}
	r.Roads = slices.Compact(r.Roads)
	standIns := t.standIns()
	for i, v := range nodes {
		if which := int(v) - len(t.nodes); which >= 0 {
			at := s2.LatLngFromPoint(t.point(v))
			r.Line = append(r.Line, Place{at.Lat.Degrees(), at.Lng.Degrees()})
			nodes[i] = standIns[which]
		} else {
			r.Line = append(r.Line, t.place(v))
		}
	}
	for _, v := range slices.Compact(nodes) {
		r.Nodes = append(r.Nodes, t.nodes[v].ID)
		r.Places = append(r.Places, t.place(v))
	}
	return r
}

// standIns returns the map's nodes that stand for the start and the goal, which are the nearer ends of
// their segments. Two different spots do not share one: it goes to the spot that is nearer to it.
func (t *trip) standIns() [2]int32 {
	start, goal := t.ends[0], t.ends[1]
	switch shared := t.points[start.nearer]; {
	case start.nearer != goal.nearer || start == goal:
		return [2]int32{start.nearer, goal.nearer}
	case metres(shared, start.point) <= metres(shared, goal.point):
		return [2]int32{start.nearer, goal.further}
	}
	return [2]int32{start.further, goal.nearer}
}
