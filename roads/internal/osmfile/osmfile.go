// Package osmfile reads the nodes and highways of an OpenStreetMap file.
package osmfile

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/paulmach/osm"
	"github.com/paulmach/osm/osmpbf"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Node is a position in degrees.
type Node struct {
	ID       int64
	Lat, Lon float64
}

// Way is a way with a highway tag. Its tags' keys are in lower case.
type Way struct {
	ID    int64
	Nodes []int64
	Tags  osm.Tags
}

// Map holds the nodes and ways, each in order of id.
type Map struct {
	Nodes []Node
	Ways  []Way
	refs  int
}

// Read reads XML, gzipped XML or PBF, whatever the file's name.
func Read(ctx context.Context, path string) (*Map, error) {
	m := new(Map)
	return m, textio.Read(path, limits.FileBytes, func(r *bufio.Reader) error {
		read := m.readXML
		if head, _ := r.Peek(32); bytes.Contains(head, []byte("\x09OSMHeader")) {
			read = m.readPBF
		}
		if err := read(ctx, r); err != nil {
			return err
		}
		return m.sort()
	})
}

func (m *Map) readPBF(ctx context.Context, r *bufio.Reader) error {
	scanner := osmpbf.New(ctx, &guard{in: r}, runtime.GOMAXPROCS(0))
	defer scanner.Close() //nolint:errcheck // it only stops goroutines
	for scanner.Scan() {
		if err := m.add(scanner.Object()); err != nil {
			return err
		}
	}
	return scanner.Err()
}

func (m *Map) add(object osm.Object) error {
	switch o := object.(type) {
	case *osm.Node:
		if !(math.Abs(o.Lat) <= 90 && math.Abs(o.Lon) <= 180) {
			return fmt.Errorf("node %d is at lat %v, lon %v; want them within ±90 and ±180", o.ID, o.Lat, o.Lon)
		}
		m.Nodes = append(m.Nodes, Node{int64(o.ID), o.Lat, o.Lon})
	case *osm.Way:
		for i := range o.Tags {
			o.Tags[i].Key = strings.ToLower(strings.TrimSpace(o.Tags[i].Key))
		}
		if o.Tags.Find("highway") == "" {
			return nil
		}
		w := Way{int64(o.ID), make([]int64, len(o.Nodes)), o.Tags}
		for i, n := range o.Nodes {
			w.Nodes[i] = int64(n.ID)
		}
		m.Ways = append(m.Ways, w)
		m.refs += len(w.Nodes)
	}
	return cmp.Or(limits.Check("nodes", len(m.Nodes), limits.OSMNodes), limits.Check("road segments", m.refs, limits.Edges))
}

// sort also drops exact repeats, which merged extracts have along their seams.
func (m *Map) sort() error {
	slices.SortFunc(m.Nodes, func(a, b Node) int { return cmp.Compare(a.ID, b.ID) })
	slices.SortFunc(m.Ways, func(a, b Way) int { return cmp.Compare(a.ID, b.ID) })
	m.Nodes = slices.Compact(m.Nodes)
	m.Ways = slices.CompactFunc(m.Ways, func(a, b Way) bool {
		return a.ID == b.ID && slices.Equal(a.Nodes, b.Nodes) && slices.Equal(a.Tags, b.Tags)
	})
	for i := 1; i < len(m.Nodes); i++ {
		if m.Nodes[i].ID == m.Nodes[i-1].ID {
			return fmt.Errorf("node id %d is repeated, with another position", m.Nodes[i].ID)
		}
	}
	for i := 1; i < len(m.Ways); i++ {
		if m.Ways[i].ID == m.Ways[i-1].ID {
			return fmt.Errorf("way id %d is repeated, with other nodes or tags", m.Ways[i].ID)
		}
	}
	return nil
}

// Find returns the index of a node, and whether the file has it.
func (m *Map) Find(id int64) (int, bool) {
	return slices.BinarySearchFunc(m.Nodes, id, func(n Node, id int64) int { return cmp.Compare(n.ID, id) })
}
