// Package osmfile reads the nodes and highways of an OpenStreetMap file.
package osmfile

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Node is a position in degrees.
type Node struct {
	ID       int64
	Lat, Lon float64
}

// Way is a way with a highway tag.
type Way struct {
	ID    int64
	Nodes []int64
	Tags  Tags
}

// Tag is a key, in lower case, and its value.
type Tag struct{ Key, Value string }

// Tags is the tags of a way.
type Tags []Tag

// Find returns a key's value, or "" if there is none.
func (tags Tags) Find(key string) string {
	for _, t := range tags {
		if t.Key == key {
			return t.Value
		}
	}
	return ""
}

// Map holds the latest version of the nodes and ways, each in order of id.
type Map struct {
	Nodes []Node
	Ways  []Way
}

// Find returns the index of a node, and whether the file has it.
func (m *Map) Find(id int64) (int, bool) {
	return slices.BinarySearchFunc(m.Nodes, id, func(n Node, id int64) int { return cmp.Compare(n.ID, id) })
}

// Read reads XML or PBF, whatever the file's name. It may be packed with gzip or bzip2.
func Read(ctx context.Context, path string) (m *Map, err error) {
	err = textio.Read(path, limits.FileBytes, func(r *bufio.Reader) error {
		var found records
		switch head, _ := r.Peek(32); {
		case bytes.Contains(head, []byte("\x09OSMHeader")):
			err = readPBF(ctx, r, &found)
		case bytes.HasPrefix(head, []byte("\xff\xe0\x04o5")):
			err = errors.New("it is o5m; convert it to PBF with osmium cat")
		default:
			err = readXML(ctx, r, &found)
		}
		if err == nil {
			m, err = found.latest()
		}
		return err
	})
	return m, err
}
