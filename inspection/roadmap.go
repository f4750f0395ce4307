package inspection

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/search"
)

// Roadmap is a graph whose vertices see points of interest.
type Roadmap struct {
	Graph   *search.Graph // undirected
	Lengths []float64     // per edge
	Sees    [][]int       // per vertex, any ids of points
	Start   int
	IDs     []int // per vertex, its id in the files that it was read from
}

// Read reads IRIS's files: rows "id time time point point ...", and rows "u v checked valid time time
// length". Edges that are not valid are left out. The start is the vertex with id 0.
func Read(verticesPath, edgesPath string) (*Roadmap, error) {
	r := new(Roadmap)
	vertex := map[int]int{}
	views := 0
	err := textio.Rows(verticesPath, func(l *textio.Line) error {
		id := l.Int(0, "id", math.MaxInt)
		l.Float(1, "the first time")
		l.Float(2, "the second time")
		if _, repeated := vertex[id]; repeated {
			return fmt.Errorf("id %d is repeated", id)
		}
		var points []int
		for i := 3; i < len(l.Fields); i++ {
			points = append(points, l.Int(i, "a point", math.MaxInt))
		}
		vertex[id] = len(r.IDs)
		r.IDs = append(r.IDs, id)
		r.Sees = append(r.Sees, points)
		views += len(points)
		return cmp.Or(limits.Check("vertices", len(r.IDs), limits.Vertices), limits.Check("views of a point", views, limits.Touches))
	})
	start, ok := vertex[0]
	if err != nil || !ok {
		return nil, cmp.Or(err, fmt.Errorf("%s: there is no vertex 0 to start from", verticesPath))
	}
	var edges [][2]int32
	rows := 0
	columns := strings.Fields("u v checked valid time time length")
	err = textio.Rows(edgesPath, func(l *textio.Line) error {
		l.Want(columns...)
		rows++
		var ends [2]int32
		for i := range ends {
			id := l.Int(i, columns[i], math.MaxInt)
			v, ok := vertex[id]
			ends[i] = int32(v)
			if !ok {
				return fmt.Errorf("vertex %d is not in %s", id, verticesPath)
			}
		}
		l.Int(2, "checked", 1)
		l.Float(4, "the first time")
		l.Float(5, "the second time")
		valid := l.Int(3, "valid", 1)
		length := l.Float(6, "length")
		if valid == 1 {
			edges = append(edges, ends)
			r.Lengths = append(r.Lengths, length)
		}
		return cmp.Or(limits.Distance("length", length), limits.Check("edges", len(edges), limits.Edges))
	})
	if err != nil {
		return nil, err
	}
	if rows == 0 && len(r.IDs) > 1 {
		return nil, fmt.Errorf("%s: the file has no edges", edgesPath)
	}
	r.Start = start
	r.Graph, err = search.NewGraph(len(r.IDs), edges)
	return r, err
}
