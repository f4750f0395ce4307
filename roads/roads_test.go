package roads_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/s2"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roads"
	"github.com/shadowplan/shadowplan/search"
)

type way struct {
	nodes []int
	tags  string // key=value, separated by commas
}

// load builds a network whose node ids are the indices of places.
func load(t *testing.T, places []roads.Place, ways ...way) (*roads.Network, error) {
	text := "<osm>"
	for id, p := range places {
		text += fmt.Sprintf(`<node id="%d" lat="%v" lon="%v"/>`, id, p.Lat, p.Lon)
	}
	for id, w := range ways {
		text += fmt.Sprintf(`<way id="%d">`, id)
		for _, n := range w.nodes {
			text += fmt.Sprintf(`<nd ref="%d"/>`, n)
		}
		for tag := range strings.SplitSeq(w.tags, ",") {
			key, value, _ := strings.Cut(tag, "=")
			text += fmt.Sprintf(`<tag k="%s" v="%s"/>`, key, value)
		}
		text += "</way>"
	}
	return roads.Load(t.Context(), testkit.Write(t, "map.osm", text+"</osm>"))
}

func haversine(a, b roads.Place) float64 {
	const radians = math.Pi / 180
	sin2 := func(x float64) float64 { return math.Pow(math.Sin(x*radians/2), 2) }
	return 2 * 6371008.8 * math.Asin(math.Sqrt(sin2(a.Lat-b.Lat)+math.Cos(a.Lat*radians)*math.Cos(b.Lat*radians)*sin2(a.Lon-b.Lon)))
}

func front(r roads.Result) (costs [][]float64) {
	for _, route := range r.Routes {
		costs = append(costs, []float64{route.Length, route.LongestUnpaved})
	}
	return costs
}

// partWay returns the place at a fraction of the way from a to b.
func partWay(a, b roads.Place, fraction float64) roads.Place {
	point := func(p roads.Place) s2.Point { return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Lat, p.Lon)) }
	at := s2.LatLngFromPoint(s2.Interpolate(fraction, point(a), point(b)))
	return roads.Place{Lat: at.Lat.Degrees(), Lon: at.Lng.Degrees()}
}

func lineLength(line []roads.Place) (length float64) {
	for i, p := range line[1:] {
		length += haversine(line[i], p)
	}
	return length
}

// world is random roads, and the same as a graph with a vertex at each node.
type world struct {
	testkit.Graph
	places []roads.Place // per vertex
	paved  []bool        // per edge
	ways   []way
}

func randomWorld(rng *rand.Rand) *world {
	w := &world{Graph: testkit.Graph{Vertices: 14, Directed: true}}
	for i := range w.Vertices {
		w.places = append(w.places, roads.Place{Lat: 46 + 0.05*float64(i/4) + 0.03*rng.Float64(), Lon: 9 + 0.06*float64(i%4) + 0.03*rng.Float64()})
	}
	for range 3 + rng.IntN(4) {
		nodes, paved, oneway := rng.Perm(w.Vertices)[:2+rng.IntN(4)], rng.IntN(2) == 0, rng.IntN(4) == 0
		if rng.IntN(8) == 0 {
			nodes = append(nodes, nodes[0])
		}
		w.ways = append(w.ways, way{nodes, fmt.Sprint("highway=", map[bool]string{true: "road", false: "track"}[paved], ",oneway=", oneway)})
		for i, v := range nodes[1:] {
			if w.addEdge(int32(nodes[i]), int32(v), paved); !oneway {
				w.addEdge(int32(v), int32(nodes[i]), paved)
			}
		}
	}
	return w
}

func (w *world) addEdge(u, v int32, paved bool) {
	w.Edges = append(w.Edges, [2]int32{u, v})
	w.paved = append(w.paved, paved)
}

// somewhere returns a vertex on a road. Half of the time it is a new one, which splits a segment.
func (w *world) somewhere(rng *rand.Rand) int {
	segment := w.Edges[rng.IntN(len(w.Edges))]
	if rng.IntN(2) == 0 {
		return int(segment[rng.IntN(2)])
	}
	middle := int32(w.Vertices)
	w.Vertices++
	w.places = append(w.places, partWay(w.places[segment[0]], w.places[segment[1]], rng.Float64()))
	for e, ends := range w.Edges {
		if ends == segment || ends == [2]int32{segment[1], segment[0]} {
			w.Edges[e][1] = middle
			w.addEdge(middle, ends[1], w.paved[e])
		}
	}
	return int(middle)
}

func (w *world) exactFront() (exact [][]float64) {
	for _, h := range w.Fixpoint(make([]float64, 3), func(h []float64, e int) []float64 {
		step := haversine(w.places[w.Edges[e][0]], w.places[w.Edges[e][1]])
		if h[0], h[2] = h[0]+step, h[2]+step; w.paved[e] {
			h[2] = 0
		}
		h[1] = max(h[1], h[2])
		return h
	})[w.Goal] {
		testkit.Minimal(&exact, h[:2])
	}
	return exact
}

func TestRoutesEqualBruteForce(t *testing.T) {
	several := 0
	for seed := range uint64(2000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		w := randomWorld(rng)
		network, err := load(t, w.places, w.ways...)
		testkit.Check(t, err)
		segments := slices.Clone(w.Edges)
		w.Start = w.somewhere(rng)
		w.Goal = w.somewhere(rng)
		from, to := w.places[w.Start], w.places[w.Goal]
		exact := w.exactFront()
		several += min(len(exact)/2, 1)
		for k := range 24 {
			eps := []float64{0, 0.2}[k%2]
			o := roads.Options{Order: []string{"LCM", "CLM", "MLC", "MCL"}[(k+int(seed))/2%4], Options: search.Options{
				Algorithm: search.Algorithm(k / 2 % 3), Baseline: k >= 12, Eps: []float64{eps, eps},
			}}
			r, err := network.Route(t.Context(), from, to, o)
			name := fmt.Sprintf("seed %d, %+v", seed, o)
			elsewhere := r.Snapped[0]+r.Snapped[1] > 1e-5
			if noRoute := errors.Is(err, roads.ErrNoRoute); (noRoute || elsewhere) != (exact == nil) || !noRoute && (!r.Complete || r.Routes == nil) {
				t.Fatalf("%s: got %+v, %v for the front %v", name, r, err, exact)
			}
			if !elsewhere {
				testkit.CheckFront(t, name, front(r), exact, o.Eps, 1e-5)
			}
			for _, route := range r.Routes {
				checkRoute(t, name, route, segments)
				if gap := haversine(from, route.Line[0]) + haversine(to, route.Line[len(route.Line)-1]); math.Abs(gap-r.Snapped[0]-r.Snapped[1]) > 1e-5 {
					t.Fatalf("%s: the route's ends are %v m from the places, not %v", name, gap, r.Snapped)
				}
			}
		}
	}
	if several < 200 {
		t.Errorf("only %d fronts had several routes", several)
	}
}

func checkRoute(t *testing.T, name string, route roads.Route, segments [][2]int32) {
	t.Helper()
	for i, id := range route.Nodes[1:] {
		if !slices.Contains(segments, [2]int32{int32(route.Nodes[i]), int32(id)}) {
			t.Fatalf("%s: %v leaves the roads", name, route.Nodes)
		}
	}
	if length := lineLength(route.Line); math.Abs(length-route.Length) > 1e-5 || len(route.Places) != len(route.Nodes) {
		t.Fatalf("%s: %+v is %v long", name, route, length)
	}
}

var row = []roads.Place{{Lat: 46, Lon: 9}, {Lat: 46, Lon: 9.02}, {Lat: 46, Lon: 9.04}, {Lat: 46.001, Lon: 9.02}, {Lat: 46.005, Lon: 9.02}}

func TestADetourOnlyForTheReset(t *testing.T) {
	network, err := load(t, row, way{[]int{0, 1, 2}, "highway=track,name=&lt;b&gt;&quot;A&amp;B"}, way{[]int{1, 3, 4}, "highway=service"})
	testkit.Check(t, err)
	r, err := network.Route(t.Context(), row[0], row[2], roads.Options{})
	if err != nil || len(r.Routes) != 2 || !slices.Equal(r.Routes[1].Nodes, []int64{0, 1, 3, 1, 2}) ||
		math.Abs(2*r.Routes[1].LongestUnpaved-r.Routes[0].LongestUnpaved) > 1e-6 {
		t.Fatalf("got %+v, %v", r.Routes, err)
	}

	const name = `<b>"A&B`
	var gpx, geo bytes.Buffer
	var tracks struct {
		Roads  []string   `xml:"trk>desc"`
		Points []struct{} `xml:"trk>trkseg>trkpt"`
	}
	var features struct {
		Features []struct {
			Geometry   struct{ Coordinates [][2]float64 }
			Properties struct{ Roads []string }
		}
	}
	testkit.Check(t, errors.Join(roads.WriteGPX(&gpx, r.Routes), roads.WriteGeoJSON(&geo, r.Routes)))
	testkit.Check(t, errors.Join(xml.Unmarshal(gpx.Bytes(), &tracks), json.Unmarshal(geo.Bytes(), &features)))
	if f := features.Features[0]; tracks.Roads[0] != name || len(tracks.Points) != 8 || f.Properties.Roads[0] != name || f.Geometry.Coordinates[0] != [2]float64{9, 46} {
		t.Errorf("the exports read back as %+v and %+v", tracks, features)
	}
}

func TestWhyAFileHasNoRoadIsNamed(t *testing.T) {
	_, err := load(t, nil, way{[]int{0, 1}, "highway=road"})
	testkit.WantError(t, err, "way 0", "positions", "out geom")
	_, err = load(t, row, way{[]int{0, 1}, "highway=footway"}, way{[]int{1, 1}, "highway=road"})
	testkit.WantError(t, err, "no road that a car may use")
}
