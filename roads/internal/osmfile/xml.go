package osmfile

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Overpass gives a way's positions without ids for "out tags geom". They get ids from firstMadeUp
// downwards, far from those of an editor's new nodes. With a bounding box it leaves some <nd> empty,
// and those get the id of a node that no file has.
const (
	firstMadeUp = -1_000_000_000_000
	absentNode  = math.MinInt64
)

// xmlReader collects the objects of OSM XML, as editors, osmium and Overpass write it.
type xmlReader struct {
	*document
	found   *records
	madeUp  map[position]int64
	members map[int64][]*position // by way, what a relation says of its nodes; nil where it is silent
	points  int                   // in members
}

func readXML(ctx context.Context, r *bufio.Reader, found *records) error {
	x := xmlReader{found: found, madeUp: map[position]int64{}, members: map[int64][]*position{}}
	err := readDocument(ctx, r, func(d *document) error {
		x.document = d
		return x.children(x.object)
	})
	x.placeMembers()
	return err
}

func (x *xmlReader) object(e element) error {
	switch e.name {
	case "node":
		return x.node(e)
	case "way":
		return x.way(e)
	case "member":
		return x.member(e)
	case "remark":
		return x.remark()
	}
	return x.children(x.object)
}

// revision reads an object's id and version. An editor and a history each have their mark for a deletion.
func (e element) revision() (this revision, visible bool, err error) {
	this.id, err = e.id("id")
	if version, err := strconv.ParseInt(e.word("version"), 10, 64); err == nil {
		this.version = max(0, version)
	}
	deleted := strings.EqualFold(e.word("action"), "delete") || strings.EqualFold(e.word("visible"), "false")
	return this, !deleted, err
}

func (e element) position() (position, error) {
	lat, latErr := textio.Float("lat", e.word("lat"))
	lon, lonErr := textio.Float("lon", e.word("lon"))
	return position{lat, lon}, cmp.Or(e.require("lat", "lon"), latErr, lonErr)
}

// carried returns the position in an <nd> or a <member>, or nil if it has none.
func (e element) carried() (*position, error) {
	if e.word("lat") == "" && e.word("lon") == "" {
		return nil, nil
	}
	p, err := e.position()
	if err != nil {
		return nil, err
	}
	if err := p.check(); err != nil {
		return nil, fmt.Errorf("<%s> is at %w", e.name, err)
	}
	return &p, nil
}

func (x *xmlReader) node(e element) error {
	this, visible, err := e.revision()
	if err != nil {
		return err
	}
	if !visible {
		return x.found.endNode(this)
	}
	p, err := e.position()
	if err != nil {
		return err
	}
	return x.found.addNode(nodeRecord{this, p})
}

func (x *xmlReader) way(e element) error {
	this, visible, err := e.revision()
	if err != nil {
		return err
	}
	if !visible {
		return x.found.endWay(this)
	}
	w := wayRecord{revision: this}
	err = x.children(func(part element) error {
		switch part.name {
		case "nd":
			return x.wayNode(part, &w)
		case "tag":
			value, _ := part.text("v")
			w.tags = append(w.tags, Tag{part.word("k"), value})
			return part.require("k", "v")
		}
		return nil
	})
	if err != nil {
		return err
	}
	return x.found.addWay(w)
}

func (x *xmlReader) wayNode(e element, w *wayRecord) error {
	p, err := e.carried()
	if err != nil {
		return err
	}
	var id int64
	switch {
	case len(e.attributes) == 0:
		id = absentNode
	case p != nil && e.word("ref") == "":
		id = cmp.Or(x.madeUp[*p], firstMadeUp-int64(len(x.madeUp)))
		x.madeUp[*p] = id
	default:
		id, err = e.id("ref")
	}
	w.nodes = append(w.nodes, id)
	if p != nil {
		w.carry(id, *p)
	}
	return cmp.Or(err, limits.Check("nodes", len(x.madeUp), limits.OSMNodes))
}

// member reads the positions that Overpass puts in a relation: a node's own, or those along a way.
func (x *xmlReader) member(e element) error {
	id, err := e.id("ref")
	if err != nil {
		return nil //nolint:nilerr // routing does not need a relation, so a faulty one is passed over
	}
	if strings.EqualFold(e.word("type"), "node") {
		p, err := e.carried()
		if p == nil {
			return err
		}
		return x.found.addNode(nodeRecord{revision{id, carriedVersion}, *p})
	}
	var line []*position
	err = x.children(func(part element) error {
		p, err := part.carried()
		line = append(line, p)
		x.points++
		return cmp.Or(err, limits.Check("points in relations", x.points, limits.OSMNodes))
	})
	if strings.EqualFold(e.word("type"), "way") && line != nil {
		x.members[id] = line
	}
	return err
}

// placeMembers gives a way that carries no positions those that a relation has for it.
func (x *xmlReader) placeMembers() {
	for i := range x.found.ways {
		w := &x.found.ways[i]
		line := x.members[w.id]
		if w.carried != nil || len(line) != len(w.nodes) {
			continue
		}
		for k, p := range line {
			if p != nil && w.nodes[k] != absentNode {
				w.carry(w.nodes[k], *p)
			}
		}
	}
}

// remark fails if Overpass gave up on the query, since the file then looks whole but lacks roads.
func (x *xmlReader) remark() error {
	x.text = nil
	if err := x.skip(); err != nil {
		return err
	}
	if text := strings.TrimSpace(string(x.text)); strings.HasPrefix(text, "runtime error") {
		return fmt.Errorf("the file is incomplete, as Overpass remarks: %.200q", text)
	}
	return nil
}
