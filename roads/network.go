package roads

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/golang/geo/s2"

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

	// The search runs between junctions, along legs. A node that is no junction lies inside one leg,
	// or two of opposite directions.
	vertex  []int32 // per node, or -1
	legs    []leg   // per edge of graph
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

// Load reads OpenStreetMap XML or PBF, which may be packed with gzip or bzip2.
func Load(ctx context.Context, path string) (*Network, error) {
	m, err := osmfile.Read(ctx, path)
	if err != nil {
		return nil, err
	}
	n := new(Network)
	pieces := n.takePieces(m)
	if len(pieces) == 0 {
		return nil, textio.In(path, whyNoRoads(m))
	}
	return n, n.setLegs(pieces)
}

func whyNoRoads(m *osmfile.Map) error {
	absent := func(id int64) bool {
		_, found := m.Find(id)
		return !found
	}
	for _, w := range m.Ways {
		r := tags(w.Tags).rules()
		if (r.forward || r.backward) && (len(w.Nodes) == 0 || slices.ContainsFunc(w.Nodes, absent)) {
			return fmt.Errorf(`the file has roads, such as way %d, but not the positions of their nodes; an Overpass query needs "out geom"`, w.ID)
		}
	}
	return errors.New("the file has no road that a car may use")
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
