package osmfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/pierrec/lz4/v4"
	"google.golang.org/protobuf/encoding/protowire"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

// The tests write field numbers as the format's definition gives them, and not by the reader's names.

func nested(field protowire.Number, parts ...string) string {
	var data []byte
	for _, part := range parts {
		data = append(data, part...)
	}
	return string(protowire.AppendBytes(protowire.AppendTag(nil, field, protowire.BytesType), data))
}

func integer(field protowire.Number, v int64) string {
	return string(protowire.AppendVarint(protowire.AppendTag(nil, field, protowire.VarintType), uint64(v)))
}

func zigzag(v int64) int64 { return int64(protowire.EncodeZigZag(v)) }

func packed(field protowire.Number, values ...int64) string {
	var data []byte
	for _, v := range values {
		data = protowire.AppendVarint(data, uint64(v))
	}
	return nested(field, string(data))
}

func differences(field protowire.Number, values ...int64) string {
	steps := make([]int64, len(values))
	last := int64(0)
	for i, v := range values {
		steps[i], last = zigzag(v-last), v
	}
	return packed(field, steps...)
}

func frame(kind, blob string) string {
	header := nested(1, kind) + integer(3, int64(len(blob)))
	return string(binary.BigEndian.AppendUint32(nil, uint32(len(header)))) + header + blob
}

var (
	pbfHeader = frame("OSMHeader", nested(1, nested(4, "OsmSchema-V0.6"), nested(4, "HistoricalInformation")))
	words     = nested(1, nested(1), nested(1, "highway"), nested(1, "road"))
	twoNodes  = nested(2, differences(1, 1, 2), differences(8, 46e7, 47e7), differences(9, 9e7, -8e7))
	roadTag   = packed(2, 1) + packed(3, 2)
	road      = nested(3, integer(1, 7), roadTag, differences(8, 1, 2))
)

func pbf(group ...string) string {
	return pbfHeader + frame("OSMData", nested(1, words, nested(2, group...)))
}

func TestPBFInEachOfItsForms(t *testing.T) {
	block := words + nested(2, twoNodes) + nested(2, road)
	var byZlib bytes.Buffer
	w := zlib.NewWriter(&byZlib)
	_, err := w.Write([]byte(block))
	testkit.Check(t, err)
	testkit.Check(t, w.Close())
	byLZ4 := make([]byte, lz4.CompressBlockBound(len(block)))
	size, err := lz4.CompressBlock([]byte(block), byLZ4, nil)
	testkit.Check(t, err)
	plainNode := func(id, lat, lon int64) string {
		return nested(1, integer(1, zigzag(id)), integer(8, zigzag(lat)), integer(9, zigzag(lon)))
	}
	for name, content := range map[string]string{
		"dense nodes":    pbf(twoNodes, road),
		"plain nodes":    pbf(plainNode(1, 46e7, 9e7), plainNode(2, 47e7, -8e7), road),
		"zlib":           pbfHeader + frame("OSMData", nested(3, byZlib.String())),
		"LZ4":            pbfHeader + frame("OSMData", integer(2, int64(len(block)))+nested(6, string(byLZ4[:size]))),
		"a foreign blob": pbf(twoNodes, road) + frame("Index", "\xff\xff"),
		"unpacked lists": pbf(twoNodes, nested(3, integer(1, 7), integer(2, 1), integer(3, 2), integer(8, 2), integer(8, 2))),
		"locations on ways": pbf(nested(3, integer(1, 7), roadTag, differences(8, 1, 2),
			differences(9, 46e7, 47e7), differences(10, 9e7, -8e7))),
		"its own grid": pbfHeader + frame("OSMData", nested(1, words,
			nested(2, plainNode(1, 0, 17e3), plainNode(2, 1e3, 0), road), integer(17, 1e6), integer(19, 46e9), integer(20, -8e9))),
	} {
		wantMap(t, name, content, []Node{{1, 46, 9}, {2, 47, -8}}, Way{7, []int64{1, 2}, Tags{{"highway", "road"}}})
	}
}

func TestPBFWayWithALostNode(t *testing.T) {
	content := pbf(nested(3, integer(1, 7), roadTag, differences(8, 1, 2), differences(9, 46e7, 1<<31-1), differences(10, 9e7, 1<<31-1)))
	wantMap(t, "lost", content, []Node{{1, 46, 9}}, Way{7, []int64{1, 2}, Tags{{"highway", "road"}}})
}

func TestPBFHistory(t *testing.T) {
	way := func(id, version, visible int64, parts ...string) string {
		return nested(3, slices.Concat([]string{integer(1, id), nested(4, integer(1, version), integer(6, visible))}, parts)...)
	}
	content := pbf(
		nested(2, differences(1, 1, 1, 2, 2, 3), differences(8, 1e7, 2e7, 3e7, 1<<31-1, 4e7), differences(9, 0, 0, 0, 1<<31-1, 0),
			nested(5, packed(1, 2, 1, 1, 2, 1), packed(6, 1, 1, 1, 0, 1))),
		nested(1, integer(1, zigzag(3)), nested(4, integer(1, 2), integer(6, 0))),
		way(7, 1, 1, roadTag, differences(8, 1, 2)), way(7, 2, 0),
		way(8, 1, 1, roadTag, differences(8, 1, 2)), way(8, 2, 0), way(8, 3, 1, roadTag, differences(8, 2, 1)),
		way(9, 1, 1, roadTag, differences(8, 1, 2)), way(9, 2, 1, differences(8, 1, 2)),
	)
	wantMap(t, "history", content, []Node{{1, 1, 0}}, Way{8, []int64{2, 1}, Tags{{"highway", "road"}}})
}

func TestWhatIsWrongWithAPBFIsNamed(t *testing.T) {
	good := pbf(twoNodes, road)
	for _, c := range [][2]string{
		{"damaged", pbf(nested(3, packed(2, 1), packed(3, 3)))},
		{"damaged", pbf(nested(3, packed(2, 1), packed(3, -1)))},
		{"damaged", pbf(nested(3, packed(2, 1)))},
		{"damaged", pbf(nested(3, roadTag, differences(8, 1, 2), differences(9, 1), differences(10, 1)))},
		{"damaged", pbf(nested(3, nested(8, "\x80")))},
		{"damaged", pbf(nested(2, differences(1, 1, 2), differences(8, 1), differences(9, 1, 2)))},
		{"damaged", pbf(nested(2, differences(1, 1, 2), differences(8, 1, 2), differences(9, 1, 2), nested(5, packed(6, 1))))},
		{"damaged", pbf(nested(1))},
		{"damaged", pbf(integer(3, 1))},
		{"damaged", pbf(road[:len(road)-1])},
		{"damaged", pbfHeader + frame("OSMData", nested(3, "not zlib"))},
		{"damaged", pbfHeader + frame("OSMData", integer(2, 1<<40)+nested(6, "x"))},
		{"damaged", pbfHeader + "\xff\xff\xff\xff"},
		{"cut short", good[:len(good)-3]},
		{"cut short", good + "\x00"},
		{"neither zlib nor LZ4", pbfHeader + frame("OSMData", nested(7, "Zstandard"))},
		{`the feature "New\xff\x00"`, frame("OSMHeader", nested(1, nested(4, "New\xff\x00")))},
		{"way 7: node 1 is at lat 91", pbf(nested(3, integer(1, 7), roadTag, differences(8, 1), differences(9, 91e7), differences(10, 0)))},
	} {
		wantRefusal(t, c[1], c[0])
	}
}
