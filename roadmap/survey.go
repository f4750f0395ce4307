package roadmap

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/pq"
)

// Survey implements [Surveyor] for a disc of this radius, whose space is given. Afterwards every
// valid cell centre sees a vertex, and vertices are joined wherever neighbouring centres are, so
// the roadmap passes every door that a search on the cells does.
func (g *Grid) Survey(space Space, radius float64, configs [][]float64) ([][]float64, [][2]int32) {
	s := &survey{Grid: g, space: space, configs: configs, joined: map[[2]int32]bool{}}
	// Each cell that the robot fits in gets an owner: a vertex that sees its centre.
	s.owner = make([]int32, len(g.clearance))
	for c := range s.owner {
		s.owner[c] = unowned
		if float64(g.clearance[c]) < radius/g.resolution || space.Check(s.centre(c)) != nil {
			s.owner[c] = blocked
		}
	}
	for v, q := range configs {
		c := g.cell(g.local(plane.Point(q)))
		if s.owner[c] == unowned && space.Connects(q, s.centre(c)) {
			s.owner[c] = int32(v)
			s.queue = append(s.queue, int32(c))
		}
	}
	s.flood()
	for c := range s.owner { // rooms that no sample fell in
		if s.owner[c] == unowned {
			s.hidden.Push(0, int32(c))
			s.flood()
		}
	}
	// The owners of neighbouring cells are then joined.
	s.next = make([][]int32, len(s.configs))
	s.borders(s.linkDirectly)
	s.borders(s.bridge)
	return s.configs, s.links
}

const (
	unowned = -1
	blocked = -2
)

// survey is the state of one Grid.Survey. A cell is named by its index.
type survey struct {
	*Grid
	space   Space
	configs [][]float64
	owner   []int32 // per cell, a vertex that sees its centre
	queue   []int32
	hidden  pq.Heap[float64] // cells that a neighbour's owner did not see, roomiest first
	links   [][2]int32
	next    [][]int32         // per owner, the owners that it is joined to
	joined  map[[2]int32]bool // per pair of owners tried
	scratch [2]float64
}

// centre is valid until the next call.
func (s *survey) centre(c int) []float64 {
	p := s.world(r2.Point{X: float64(c%s.width) + 0.5, Y: float64(c/s.width) + 0.5})
	s.scratch = [2]float64{p.X, p.Y}
	return s.scratch[:]
}

func (s *survey) add(c int) int32 {
	s.configs = append(s.configs, slices.Clone(s.centre(c)))
	return int32(len(s.configs) - 1)
}

// around visits the cells at the given offsets from c.
func (s *survey) around(c int, offsets [][2]int, visit func(n int)) {
	x, y := c%s.width, c/s.width
	for _, o := range offsets {
		if x, y := x+o[0], y+o[1]; x >= 0 && y >= 0 && x < s.width && y < s.height {
			visit(y*s.width + x)
		}
	}
}

// flood spreads each vertex over the cells that it sees, and adds vertices in those left over.
func (s *survey) flood() {
	sides := [][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}
	for len(s.queue) > 0 || s.hidden.Len() > 0 {
		if len(s.queue) == 0 {
			if _, c := s.hidden.Pop(); s.owner[c] == unowned {
				s.owner[c] = s.add(int(c))
				s.queue = append(s.queue, c)
			}
			continue
		}
		c := int(s.queue[0])
		s.queue = s.queue[1:]
		s.around(c, sides, func(n int) {
			if s.owner[n] != unowned {
				return
			}
			if s.space.Connects(s.configs[s.owner[c]], s.centre(n)) {
				s.owner[n] = s.owner[c]
				s.queue = append(s.queue, int32(n))
			} else {
				s.hidden.Push(-float64(s.clearance[n]), int32(n))
			}
		})
	}
}

// borders visits each pair of neighbouring cells with different owners.
func (s *survey) borders(visit func(c, n int, pair [2]int32)) {
	onward := [][2]int{{1, 0}, {-1, 1}, {0, 1}, {1, 1}}
	for c, a := range s.owner {
		if a < 0 {
			continue
		}
		s.around(c, onward, func(n int) {
			if b := s.owner[n]; b >= 0 && b != a {
				visit(c, n, [2]int32{min(a, b), max(a, b)})
			}
		})
	}
}

func (s *survey) join(pair [2]int32) {
	s.joined[pair] = true
	u, v := pair[0], pair[1]
	s.next[u] = append(s.next[u], v)
	s.next[v] = append(s.next[v], u)
}

func (s *survey) linkDirectly(_, _ int, pair [2]int32) {
	if _, tried := s.joined[pair]; tried {
		return
	}
	s.joined[pair] = false
	if s.space.Connects(s.configs[pair[0]], s.configs[pair[1]]) {
		s.join(pair)
		s.links = append(s.links, pair)
	}
}

// bridge joins two owners through their border cells, unless a third vertex joins them already.
func (s *survey) bridge(c, n int, pair [2]int32) {
	joinsOther := func(v int32) bool { return slices.Contains(s.next[pair[1]], v) }
	if s.joined[pair] || slices.ContainsFunc(s.next[pair[0]], joinsOther) {
		return
	}
	if !s.space.Connects(slices.Clone(s.centre(c)), s.centre(n)) {
		return
	}
	u, v := s.add(c), s.add(n)
	s.join(pair)
	s.links = append(s.links, [2]int32{s.owner[c], u}, [2]int32{u, v}, [2]int32{v, s.owner[n]})
}
