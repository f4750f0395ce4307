package osmfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// revision names one version of a node or a way. The version is 0 if the file does not give it.
type revision struct{ id, version int64 }

func (r revision) key() revision { return r }

// A way or a relation may carry the positions of its nodes. Those have this version, so that they count
// only where the file lacks the node itself.
const carriedVersion = -1

type position struct{ lat, lon float64 }

func (p position) check() error {
	if !(math.Abs(p.lat) <= 90 && math.Abs(p.lon) <= 180) {
		return fmt.Errorf("lat %v, lon %v; want them within ±90 and ±180", p.lat, p.lon)
	}
	return nil
}

type nodeRecord struct {
	revision
	position
}

type wayRecord struct {
	revision
	nodes   []int64
	tags    Tags
	carried []nodeRecord
}

// carry notes the position of the way's node id.
func (w *wayRecord) carry(id int64, p position) {
	w.carried = append(w.carried, nodeRecord{revision{id, carriedVersion}, p})
}

// records is all that a file says of nodes and highways. A history has several versions of each.
type records struct {
	nodes []nodeRecord
	ways  []wayRecord
	// Each of these ends its own version of an object, and all earlier ones.
	endedNodes, endedWays []revision

	refs, tags int // of all ways
}

func (r *records) addNode(n nodeRecord) error {
	if err := n.check(); err != nil {
		return fmt.Errorf("node %d is at %w", n.id, err)
	}
	if len(r.nodes) == cap(r.nodes) {
		r.nodes = slices.Grow(r.nodes, len(r.nodes)) // append alone grows by a quarter, and copies far more
	}
	r.nodes = append(r.nodes, n)
	return limits.Check("nodes", len(r.nodes), limits.OSMNodes)
}

func (r *records) addWay(w wayRecord) error {
	for i, t := range w.tags {
		w.tags[i].Key = strings.ToLower(strings.TrimSpace(t.Key))
	}
	if w.tags.Find("highway") == "" {
		if w.version <= 1 {
			return nil
		}
		return r.endWay(revision{w.id, w.version - 1}) // it may have been a highway before
	}
	r.ways = append(r.ways, w)
	r.refs += len(w.nodes)
	r.tags += len(w.tags)
	return cmp.Or(limits.Check("road segments", r.refs, limits.Edges), limits.Check("tags of roads", r.tags, limits.OSMTags))
}

func (r *records) endNode(last revision) error { return r.end(&r.endedNodes, last) }
func (r *records) endWay(last revision) error  { return r.end(&r.endedWays, last) }

// end notes a deletion. One without a version is for all versions.
func (r *records) end(ended *[]revision, last revision) error {
	last.version = cmp.Or(last.version, math.MaxInt64)
	*ended = append(*ended, last)
	return limits.Check("deleted nodes and changed ways", len(r.endedNodes)+len(r.endedWays), limits.OSMNodes)
}

// latest returns the map as it stands after the file's last change.
func (r *records) latest() (*Map, error) {
	ways, conflict := newest(r.ways, r.endedWays, func(a, b wayRecord) bool {
		return slices.Equal(a.nodes, b.nodes) && slices.Equal(a.tags, b.tags)
	})
	if conflict != nil {
		return nil, fmt.Errorf("way id %d is repeated, with other nodes or tags", conflict.id)
	}
	m := new(Map)
	for i, w := range ways {
		if i == 0 || w.id != ways[i-1].id {
			m.Ways = append(m.Ways, Way{w.id, w.nodes, w.tags})
		}
		for _, n := range w.carried { // each copy of a way may carry another part of it
			if err := r.addNode(n); err != nil {
				return nil, fmt.Errorf("way %d: %w", w.id, err)
			}
		}
	}
	nodes, conflict := newest(r.nodes, r.endedNodes, func(a, b nodeRecord) bool { return a == b })
	if conflict != nil {
		return nil, fmt.Errorf("node id %d is repeated, with another position", conflict.id)
	}
	nodes = slices.Compact(nodes)
	m.Nodes = make([]Node, len(nodes))
	for i, n := range nodes {
		m.Nodes[i] = Node{n.id, n.lat, n.lon}
	}
	return m, nil
}

// newest keeps the highest version of each id unless it has ended, in order of id. A version may have
// several copies, as along the seams of merged extracts. They are all kept, and conflict unless they agree.
func newest[R interface{ key() revision }](all []R, ended []revision, agree func(a, b R) bool) (kept []R, conflict *revision) {
	newestFirst := func(a, b revision) int { return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(b.version, a.version)) }
	slices.SortFunc(all, func(a, b R) int { return newestFirst(a.key(), b.key()) })
	slices.SortFunc(ended, newestFirst)
	kept = all[:0]
	for _, record := range all {
		this := record.key()
		for len(ended) > 0 && ended[0].id < this.id {
			ended = ended[1:]
		}
		if len(ended) > 0 && ended[0].id == this.id && ended[0].version >= this.version {
			continue
		}
		if len(kept) > 0 && kept[len(kept)-1].key().id == this.id {
			last := kept[len(kept)-1]
			if last.key() != this {
				continue
			}
			if !agree(last, record) {
				return nil, new(this)
			}
		}
		kept = append(kept, record)
	}
	return kept, nil
}
