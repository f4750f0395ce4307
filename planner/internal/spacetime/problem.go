package spacetime

import (
	"slices"

	"github.com/shadowplan/shadowplan/search"
)

// Problem is a tree as the solver takes it. An edge is a maneuver, or the way from the last one to the goal. Its risks are those
// that a path is charged.
type Problem struct {
	search.RiskProblem
	leaves map[int]*Leaf // by their last edges
}

// LeafOf returns the leaf of a path.
func (p *Problem) LeafOf(path search.Path) *Leaf { return p.leaves[path.Edges[len(path.Edges)-1]] }

// Problem returns that of the tree's plans. It leaves out those that only seem safe because they put a meeting off until after the
// horizon, unless they are charged less than the best and fear no more than a ceiling.
func (t *Tree) Problem(best *Leaf, ceiling float64) (*Problem, error) {
	const start, goal = 0, 1
	p := &Problem{search.RiskProblem{Start: start, Goal: goal}, map[int]*Leaf{}}
	var ends [][2]int32
	var heads []*node // of each edge
	vertices := map[*node]int32{}
	for _, r := range t.rails {
		vertices[r.root] = start
	}
	addEdge := func(from, to *node, vertex int32, cost float64) {
		ends, heads = append(ends, [2]int32{vertices[from], vertex}), append(heads, to)
		p.Length = append(p.Length, max(cost-from.seconds-from.surcharge, 0))
	}
	count := int32(2)
	for _, l := range t.Leaves {
		if t.putsOff(l, best) && (l.Charged >= best.Charged || l.Feared > ceiling) {
			continue
		}
		from := l.rail.root
		for _, m := range l.maneuvers {
			to := from
			for range m.ticks {
				to = t.child(to, m.command)
			}
			if _, known := vertices[to]; !known {
				vertices[to], count = count, count+1
				addEdge(from, to, vertices[to], to.seconds+to.surcharge)
			}
			from = to
		}
		p.leaves[len(ends)] = l
		addEdge(from, l.end, goal, l.Cost)
	}
	for column := range t.Obstacles {
		p.Obstacles = append(p.Obstacles, obstacleOf(heads, column))
	}
	var err error
	p.Graph, err = search.NewDigraph(int(count), ends)
	return p, err
}

// putsOff reports whether a leaf fears more than it is charged, and more than a sooner leaf or than the best one that is charged more.
func (t *Tree) putsOff(l, best *Leaf) bool {
	return l != best && l.Feared > l.Charged && (!slices.Contains(t.front, l) || l.Charged < best.Charged && l.Feared > best.Feared)
}

// obstacleOf gives each edge the risk that the path has taken by its end. A path takes the worst of its edges', which is that of the last.
func obstacleOf(heads []*node, column int) (o search.Obstacle) {
	for e, n := range heads {
		if n.charged[column] > 0 {
			o.Edges, o.Risks = append(o.Edges, int32(e)), append(o.Risks, min(n.charged[column], almostCertain))
		}
	}
	slices.Sort(o.Risks)
	o.Risks = slices.Compact(o.Risks)
	for _, e := range o.Edges {
		level, _ := slices.BinarySearch(o.Risks, min(heads[e].charged[column], almostCertain))
		o.Levels = append(o.Levels, uint16(level+1))
	}
	return o
}
