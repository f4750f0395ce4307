package osmfile

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func pbf(group ...field) string {
	frame := func(kind string, block []byte) []byte {
		blob := message(field{number: 1, bytes: block})
		head := message(field{number: 1, bytes: []byte(kind)}, field{number: 3, value: uint64(len(blob))})
		return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(head))), head, blob)
	}
	words := message(field{1, []byte{}, 0}, field{1, []byte("highway"), 0}, field{1, []byte("road"), 0})
	header := frame("OSMHeader", message(field{4, []byte("DenseNodes"), 0}))
	return string(append(header, frame("OSMData", message(field{1, words, 0}, field{2, message(group...), 0}))...))
}

var twoNodes = field{2, message(field{1, []byte{2, 2}, 0}, field{8, []byte{0, 100}, 0}, field{9, []byte{0, 100}, 0}), 0}

func wayWithValue(index byte) field {
	return field{3, message(field{1, nil, 7}, field{2, []byte{1}, 0}, field{3, []byte{index}, 0}, field{8, []byte{2, 2}, 0}), 0}
}

func TestRead(t *testing.T) {
	good := pbf(twoNodes, wayWithValue(2))
	m, err := Read(t.Context(), testkit.Write(t, "named.xml", good))
	if err != nil || len(m.Nodes) != 2 || !slices.Equal(m.Ways[0].Nodes, []int64{1, 2}) || m.Ways[0].Tags.Find("highway") != "road" {
		t.Fatalf("got %+v, %v", m, err)
	}
	m, err = Read(t.Context(), testkit.Write(t, "edited.osm", `<osm><node id="1" action="delete"/><node id="-2" lat="1" lon="2"/></osm>`))
	if err != nil || !slices.Equal(m.Nodes, []Node{{-2, 1, 2}}) {
		t.Fatalf("got %+v, %v", m, err)
	}
	for want, content := range map[string]string{
		"damaged":                   pbf(twoNodes, wayWithValue(3)), // the library would panic on these two
		"not dense":                 pbf(field{1, []byte{}, 0}),
		"cut short":                 good[:len(good)-3],
		"line 2: <node> has no lon": "<osm>\n<node id='1' lat='1'/></osm>",
		"decimal comma":             "<osm><node id='1' lat='1,5' lon='2'/></osm>",
		"±90":                       "<osm><node id='1' lat='91' lon='2'/></osm>",
		"repeated":                  "<osm><node id='1' lat='1' lon='2'/><node id='1' lat='2' lon='2'/></osm>",
		"not valid":                 "<osm><node id='1' lat='1' lon='2'/>",
		"neither":                   "<gpx/>",
	} {
		_, err := Read(t.Context(), testkit.Write(t, "bad.osm", content))
		testkit.WantError(t, err, "bad.osm", want)
	}
}

func FuzzRead(f *testing.F) {
	testkit.Fuzz(f, func(t *testing.T, path string) { _, _ = Read(t.Context(), path) }, pbf(twoNodes, wayWithValue(2)), "examples/valley.osm")
}
