package osmfile

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func wantMap(t *testing.T, name, content string, nodes []Node, ways ...Way) {
	t.Helper()
	m, err := Read(t.Context(), testkit.Write(t, "any.name", content))
	if err != nil || !slices.Equal(m.Nodes, nodes) || !reflect.DeepEqual(m.Ways, ways) {
		t.Errorf("%s: got %+v, %v; want %+v and %+v", name, m, err, nodes, ways)
	}
}

func wantRefusal(t *testing.T, content, words string) {
	t.Helper()
	_, err := Read(t.Context(), testkit.Write(t, "bad.osm", content))
	testkit.WantError(t, err, "bad.osm", words)
	wantPrintable(t, err)
}

func wantPrintable(t *testing.T, err error) {
	t.Helper()
	if err != nil && (!utf8.ValidString(err.Error()) || strings.ContainsFunc(err.Error(), unicode.IsControl)) {
		t.Errorf("the error has raw bytes: %q", err)
	}
}

const (
	highway  = `<tag k="highway" v="road"/>`
	bareWay  = `<way id="7"><nd ref="1"/><nd ref="2"/>` + highway + `</way>`
	xmlNodes = `<node id="1" lat="46" lon="9"/><node id="2" lat="47" lon="-8"/>`
	geomWay  = `<way id="7"><bounds/><nd ref="1" lat="46" lon="9"/><nd ref="2" lat="47" lon="-8"/>` + highway + `</way>`
)

func TestWhereXMLKeepsPositions(t *testing.T) {
	for name, body := range map[string]string{
		"in nodes":                           xmlNodes + bareWay,
		"after the ways":                     bareWay + `<remark> runtime remark: Timeout is 25 </remark>` + xmlNodes,
		"twice":                              xmlNodes + bareWay + xmlNodes + bareWay,
		"on the way":                         geomWay,
		"on the way, and newer in the nodes": xmlNodes + strings.ReplaceAll(geomWay, "46", "45"),
		"on two copies of the way":           strings.ReplaceAll(geomWay, ` lat="46" lon="9"`, "") + strings.ReplaceAll(geomWay, ` lat="47" lon="-8"`, ""),
		"in node members": bareWay + `<relation id="1"><member type="node" ref="1" lat="46" lon="9"/>` +
			`<member type="node" ref="2" lat="47" lon="-8"/><member type="node" ref="3"/><member/></relation>`,
		"in a way member":              bareWay + `<relation id="1"><member type="way" ref="7"><nd lat="46" lon="9"/><nd lat="47" lon="-8"/></member></relation>`,
		"beside members of other ways": geomWay + `<relation id="1"><member type="way" ref="8"><nd lat="1" lon="2"/><nd/></member></relation>`,
	} {
		wantMap(t, name, "<osm>"+body+"</osm>", []Node{{1, 46, 9}, {2, 47, -8}}, Way{7, []int64{1, 2}, Tags{{"highway", "road"}}})
	}
}

func TestWaysWithoutNodeIDsMeetWhereTheirPositionsDo(t *testing.T) {
	const a, b = -1_000_000_000_000, -1_000_000_000_001
	wantMap(t, "out tags geom", `<osm><way id="1"><nd lat="1" lon="2"/><nd lat="3" lon="4"/>`+highway+`</way>`+
		`<way id="2"><nd lat="3.0" lon="4"/><nd/>`+highway+`</way></osm>`,
		[]Node{{b, 3, 4}, {a, 1, 2}},
		Way{1, []int64{a, b}, Tags{{"highway", "road"}}}, Way{2, []int64{b, absentNode}, Tags{{"highway", "road"}}})
}

func TestTheLatestVersionCounts(t *testing.T) {
	version := func(attributes, body string) string { return `<way id="7" ` + attributes + `>` + body + `</way>` }
	first := version(`version="1"`, `<nd ref="5" lat="1" lon="1"/>`+highway)
	for name, versions := range map[string][]string{
		"deleted":                   {first, version(`version="2" visible="false"`, "")},
		"deleted in an editor":      {first, version(`version="1" action="delete"`, highway)},
		"deleted without a version": {first, version(`visible="false"`, "")},
		"no longer a highway":       {first, version(`version="2"`, `<tag k="waterway" v="ditch"/>`)},
	} {
		wantMap(t, name, "<osm>"+versions[0]+versions[1]+"</osm>", nil)
		wantMap(t, name+", out of order", "<osm>"+versions[1]+versions[0]+"</osm>", nil)
	}
	wantMap(t, "restored", "<osm>"+version(`version="10"`, `<nd ref="6"/>`+highway)+first+version(`version="9" visible="false"`, "")+"</osm>",
		nil, Way{7, []int64{6}, Tags{{"highway", "road"}}})
	wantMap(t, "nodes", `<osm><node id="1" version="1" lat="1" lon="1"/><node id="1" version="2" lat="1" lon="2"/>`+
		`<node id="2" version="1" lat="1" lon="1"/><node id="2" version="2" visible="false"/>`+
		`<node id="3" action="delete"/><node id="-2" lat="3" lon="4"/></osm>`, []Node{{-2, 3, 4}, {1, 1, 2}})
}

func TestWhatIsWrongWithXMLIsNamed(t *testing.T) {
	for _, c := range [][2]string{
		{"line 2: <node> has no lon", "<osm>\n<node id='1' lat='1'/></osm>"},
		{"<nd> has no lon", "<osm><way id='1'><nd ref='1' lat='1'/></way></osm>"},
		{"<nd> has no ref", "<osm><way id='1'><nd id='1'/></way></osm>"},
		{"<tag> has no v", "<osm><way id='1'><tag k='a'/></way></osm>"},
		{`id is "1.5"`, "<osm><way id='1.5'/></osm>"},
		{"decimal comma", "<osm><node id='1' lat='1,5' lon='2'/></osm>"},
		{"node 1 is at lat 91", "<osm><node id='1' lat='91' lon='2'/></osm>"},
		{"line 2: <member> is at lat 1, lon 181", "<osm>\n<member type='node' ref='1' lat='1' lon='181'/></osm>"},
		{"node id 1 is repeated", "<osm><node id='1' lat='1' lon='2'/><node id='1' lat='2' lon='2'/></osm>"},
		{"way id 7 is repeated", "<osm>" + bareWay + strings.Replace(bareWay, "road", "track", 1) + "</osm>"},
		{"cut short, inside <osm>", "<osm><node id='1' lat='1' lon='2'/>"},
		{"<way> is ended by </osm>", "<osm><way id='1'></osm>"},
		{"</osm> ends nothing", "<osm/></osm>"},
		{"not valid OSM XML", "<osm version=0.6/>"},
		{`not valid OSM XML: invalid XML name: a\xff`, "<osm><a\xff/></osm>"},
		{"nesting is over the limit", "<osm>" + strings.Repeat("<a>", 40)},
		{`Overpass remarks: "runtime error: Query timed out"`, "<osm>" + geomWay + "<remark> runtime error: Query timed out </remark></osm>"},
		{"[out:xml]", "\ufeff\n{\"version\": 0.6}"},
		{"o5m", "\xff\xe0\x04o5m2"},
		{"neither", "<gpx/>"},
		{"neither", ""},
		{"neither", "\x89PNG\r\n\x1a\n<\x00\x00"},
	} {
		wantRefusal(t, c[1], c[0])
	}
}

func TestReadingEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, content := range []string{"<osm/>", pbf(twoNodes)} {
		if _, err := Read(ctx, testkit.Write(t, "map", content)); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func FuzzRead(f *testing.F) {
	testkit.Fuzz(f, func(t *testing.T, path string) {
		_, err := Read(t.Context(), path)
		wantPrintable(t, err)
	}, pbf(twoNodes, road), "examples/valley.osm", "<osm>"+geomWay+`<member type="way" ref="7"><nd lat="1" lon="2"/></member></osm>`)
}
