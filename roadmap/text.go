package roadmap

import (
	"fmt"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Text is a planar roadmap as the paper's files give it. Vertices are numbered for speed, not in
// the order of the file.
type Text struct {
	IDs     []int       // the file's own id of each vertex
	Vertex  map[int]int // the inverse of IDs
	Configs [][]float64
	Edges   [][2]int32 // each once
}

// ReadText reads a file of rows "id x y", and one of rows "id neighbour neighbour ...". Every edge
// must be listed from both ends.
func ReadText(verticesPath, edgesPath string) (*Text, error) {
	t := &Text{Vertex: map[int]int{}}
	err := textio.Rows(verticesPath, func(l *textio.Line) error {
		l.Want("id", "x", "y")
		id := l.Int(0, "id", math.MaxInt)
		q := []float64{l.Float(1, "x"), l.Float(2, "y")}
		if _, repeated := t.Vertex[id]; repeated {
			return fmt.Errorf("id %d is repeated", id)
		}
		t.Vertex[id] = len(t.IDs)
		t.IDs = append(t.IDs, id)
		t.Configs = append(t.Configs, q)
		l.Fail(limits.Position("the position", q...))
		return limits.Check("vertices", len(t.IDs), limits.Vertices)
	})
	if err != nil {
		return nil, err
	}
	if len(t.IDs) == 0 {
		return nil, fmt.Errorf("%s: the file has no vertices", verticesPath)
	}
	ids := slices.Clone(t.IDs)
	for v, was := range renumber(t.Configs, nil) {
		t.IDs[v], t.Vertex[ids[was]] = ids[was], v
	}
	return t, t.readEdges(edgesPath)
}

func (t *Text) readEdges(path string) error {
	lists := make([][]int32, len(t.IDs))
	lines := make([]int, len(t.IDs))
	arcs := 0
	err := textio.Rows(path, func(l *textio.Line) error {
		row := make([]int32, len(l.Fields))
		for i := range row {
			id := l.Int(i, "a vertex id", math.MaxInt)
			v, ok := t.Vertex[id]
			if !ok {
				return fmt.Errorf("vertex %d has no position", id)
			}
			row[i] = int32(v)
		}
		if lines[row[0]] != 0 {
			return fmt.Errorf("id %d is repeated from line %d", t.IDs[row[0]], lines[row[0]])
		}
		slices.Sort(row[1:])
		lists[row[0]] = slices.Compact(row[1:])
		lines[row[0]] = l.Number
		arcs += len(row) - 1
		return limits.Check("edges", arcs/2, limits.Edges)
	})
	if err != nil {
		return err
	}
	if arcs == 0 {
		return fmt.Errorf("%s: the file has no edges", path)
	}
	for u, list := range lists {
		for _, v := range list {
			if _, ok := slices.BinarySearch(lists[v], int32(u)); !ok {
				err := fmt.Errorf("%d lists %d as a neighbour, but not the other way round", t.IDs[u], t.IDs[v])
				return textio.In(path, textio.At(lines[u], err))
			}
			if int32(u) < v {
				t.Edges = append(t.Edges, [2]int32{int32(u), v})
			}
		}
	}
	return nil
}
