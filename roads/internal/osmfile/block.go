package osmfile

import "cmp"

// The numbers of the fields in a PBF file's PrimitiveBlock, and in the messages inside it.
const (
	blockStrings, blockGroups                        = 1, 2
	blockGranularity, blockLatOffset, blockLonOffset = 17, 19, 20

	tableStrings = 1

	groupNodes, groupDenseNodes, groupWays = 1, 2, 3

	nodeID, nodeInfo, nodeLat, nodeLon        = 1, 4, 8, 9
	denseIDs, denseInfo, denseLats, denseLons = 1, 5, 8, 9

	wayID, wayKeys, wayValues, wayInfo = 1, 2, 3, 4
	wayNodes, wayLats, wayLons         = 8, 9, 10

	infoVersion, infoVisible = 1, 6 // also of DenseInfo
)

// nowhere is what osmium writes on a way for a node that it could not find.
var nowhere = position{214.7483647, 214.7483647}

// block holds what the objects of one PrimitiveBlock share.
type block struct {
	found                             *records
	strings                           []string
	granularity, latOffset, lonOffset float64 // in billionths of a degree
}

func readBlock(m message, found *records) error {
	b := block{
		found:       found,
		granularity: float64(m.number(blockGranularity, 100)),
		latOffset:   float64(m.number(blockLatOffset, 0)),
		lonOffset:   float64(m.number(blockLonOffset, 0)),
	}
	if b.granularity <= 0 {
		return errDamaged
	}
	for s := range m.child(blockStrings).children(tableStrings) {
		b.strings = append(b.strings, string(s.data))
	}
	for group := range m.children(blockGroups) {
		if err := b.group(group); err != nil {
			return cmp.Or(m.err(), err)
		}
	}
	return m.err()
}

func (b *block) position(lat, lon int64) position {
	return position{(b.latOffset + b.granularity*float64(lat)) / 1e9, (b.lonOffset + b.granularity*float64(lon)) / 1e9}
}

func (b *block) group(m message) error {
	for node := range m.children(groupNodes) {
		if err := b.node(node); err != nil {
			return err
		}
	}
	for way := range m.children(groupWays) {
		if err := b.way(way); err != nil {
			return err
		}
	}
	for nodes := range m.children(groupDenseNodes) {
		if err := b.denseNodes(nodes); err != nil {
			return err
		}
	}
	return nil
}

// revisionOf reads an object's Info. The format's version for "unknown" is -1.
func revisionOf(id int64, info message) (_ revision, visible bool) {
	return revision{id, max(0, info.number(infoVersion, 0))}, info.number(infoVisible, 1) != 0
}

func (b *block) node(m message) error {
	this, visible := revisionOf(m.signed(nodeID), m.child(nodeInfo))
	if !visible {
		return b.found.endNode(this)
	}
	return b.found.addNode(nodeRecord{this, b.position(m.signed(nodeLat), m.signed(nodeLon))})
}

func (b *block) denseNodes(m message) (err error) {
	ids := m.deltas(denseIDs)
	lats := m.deltas(denseLats)
	lons := m.deltas(denseLons)
	versions := m.child(denseInfo).numbers(infoVersion)
	visible := m.child(denseInfo).numbers(infoVisible)
	if len(lats) != len(ids) || len(lons) != len(ids) || !noneOrEach(versions, ids) || !noneOrEach(visible, ids) {
		return errDamaged
	}
	for i := 0; i < len(ids) && err == nil; i++ {
		this := revision{id: ids[i]}
		if versions != nil {
			this.version = max(0, versions[i])
		}
		if visible != nil && visible[i] == 0 {
			err = b.found.endNode(this)
		} else {
			err = b.found.addNode(nodeRecord{this, b.position(lats[i], lons[i])})
		}
	}
	return err
}

// noneOrEach reports whether an optional list is absent, or has an entry for each id.
func noneOrEach(list, ids []int64) bool { return list == nil || len(list) == len(ids) }

func (b *block) way(m message) error {
	this, visible := revisionOf(m.number(wayID, 0), m.child(wayInfo))
	if !visible {
		return b.found.endWay(this)
	}
	w := wayRecord{revision: this, nodes: m.deltas(wayNodes)}
	keys := m.numbers(wayKeys)
	values := m.numbers(wayValues)
	lats := m.deltas(wayLats)
	lons := m.deltas(wayLons)
	if len(keys) != len(values) || len(lats) != len(lons) || !noneOrEach(lats, w.nodes) {
		return errDamaged
	}
	w.tags = make(Tags, len(keys))
	for i := range keys {
		if max(uint64(keys[i]), uint64(values[i])) >= uint64(len(b.strings)) {
			return errDamaged
		}
		w.tags[i] = Tag{b.strings[keys[i]], b.strings[values[i]]}
	}
	for i := range lats {
		if p := b.position(lats[i], lons[i]); p != nowhere {
			w.carry(w.nodes[i], p)
		}
	}
	return b.found.addWay(w)
}
