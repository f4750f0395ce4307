// Package dimacs reads the shortest-path format of the 9th DIMACS challenge, with one cost a file or
// several a line.
package dimacs

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/search"
)

// Graph is a set of files over the same arcs. Vertices are numbered as they first appear, so memory
// follows the arcs and never the header.
type Graph struct {
	IDs   []int // the files' own id of each vertex
	Arcs  [][2]int32
	Costs [][]float64 // per cost and arc, in the order of the files

	vertex  map[int]int32
	claimed int // the header's number of vertices; ids may run from 0 or from 1
}

// Read reads files that list the same arcs in the same order. With safeties, all costs but the very
// last must be probabilities.
func Read(paths []string, safeties bool) (*Graph, error) {
	g := &Graph{vertex: map[int]int32{}}
	for i, path := range paths {
		f := file{Graph: g, first: i == 0, last: i == len(paths)-1, safeties: safeties, column: len(g.Costs), arcs: -1}
		if err := textio.Rows(path, f.line); err != nil {
			return nil, err
		}
		switch {
		case f.arcs < 0:
			return nil, fmt.Errorf("%s: the header \"p sp VERTICES ARCS\" is missing", path)
		case f.read != f.arcs:
			return nil, fmt.Errorf("%s: the header says %d arcs, but the file has %d", path, f.arcs, f.read)
		case f.read != len(g.Arcs):
			return nil, fmt.Errorf("%s: it has %d arcs, but %s has %d", path, f.read, paths[0], len(g.Arcs))
		case f.read == 0:
			g.Costs = append(g.Costs, nil)
		}
	}
	return g, nil
}

// Vertex returns the number of the vertex with this id, adding it if no arc has mentioned it.
func (g *Graph) Vertex(id int) (int, error) {
	v, ok := g.vertex[id]
	if !ok {
		if id > g.claimed {
			return 0, fmt.Errorf("vertex %d is beyond the %d that the graph's header says", id, g.claimed)
		}
		v = int32(len(g.IDs))
		g.vertex[id] = v
		g.IDs = append(g.IDs, id)
	}
	return int(v), nil
}

type file struct {
	*Graph
	first, last, safeties bool
	column                int // of this file's first cost
	arcs, read            int
}

func (f *file) line(l *textio.Line) error {
	switch kind := strings.ToLower(l.Fields[0]); {
	case kind == "a" && f.arcs < 0:
		return errors.New("an arc comes before the header \"p sp VERTICES ARCS\"")
	case kind == "a":
		return f.arc(l)
	case kind == "p" && f.arcs >= 0:
		return errors.New("the header is repeated")
	case kind == "p":
		l.Want("p", "sp", "vertices", "arcs")
		f.claimed = max(f.claimed, l.Int(2, "vertices", math.MaxInt))
		f.arcs = l.Int(3, "arcs", math.MaxInt)
		return cmp.Or(limits.Check("vertices", f.claimed, limits.Vertices), limits.Check("arcs", f.arcs, limits.Edges))
	case kind[0] == 'c':
		return nil
	}
	return fmt.Errorf("the line begins with %.20q; want c, p or a", l.Fields[0])
}

func (f *file) arc(l *textio.Line) error {
	var ends [2]int32
	for i, name := range [2]string{"the tail", "the head"} {
		v, err := f.Vertex(l.Int(1+i, name, math.MaxInt))
		l.Fail(err)
		ends[i] = int32(v)
	}
	costs := max(1, len(l.Fields)-3)
	if f.read == 0 {
		if err := limits.Check("costs", f.column+costs, limits.Costs); err != nil {
			return err
		}
		f.Costs = append(f.Costs, make([][]float64, costs)...)
	}
	switch {
	case f.column+costs != len(f.Costs):
		return fmt.Errorf("the arc has %d costs, but the first has %d", costs, len(f.Costs)-f.column)
	case f.read == f.arcs:
		return fmt.Errorf("there are more arcs than the %d that the header says", f.arcs)
	case f.first:
		f.Arcs = append(f.Arcs, ends)
	case f.read >= len(f.Arcs) || f.Arcs[f.read] != ends:
		return errors.New("the first file has another arc here; all must list the same arcs in the same order")
	}
	f.read++
	for i := range costs {
		c := l.Float(3+i, "a cost")
		if f.safeties && (!f.last || i < costs-1) && (c < 0 || c > 1) {
			return fmt.Errorf("a safety is %v; want 0 to 1, with the length as the last cost", c)
		} else if c < 0 {
			return fmt.Errorf("a cost is %v; want 0 or more", c)
		}
		f.Costs[f.column+i] = append(f.Costs[f.column+i], c)
	}
	return nil
}

// Obstacles reads all costs but the last as the safety, 1 - risk, of one obstacle each.
func (g *Graph) Obstacles() ([]search.Obstacle, error) {
	obstacles := make([]search.Obstacle, len(g.Costs)-1)
	for i := range obstacles {
		o := &obstacles[i]
		var risks []float64
		for e, safety := range g.Costs[i] {
			if safety < 1 {
				o.Edges = append(o.Edges, int32(e))
				risks = append(risks, 1-safety)
			}
		}
		o.Risks = slices.Compact(slices.Sorted(slices.Values(risks)))
		if err := limits.Check(fmt.Sprint("different safeties in cost ", i+1), len(o.Risks), math.MaxUint16); err != nil {
			return nil, err
		}
		for _, r := range risks {
			level, _ := slices.BinarySearch(o.Risks, r)
			o.Levels = append(o.Levels, uint16(level+1))
		}
	}
	return obstacles, nil
}
