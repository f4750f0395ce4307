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

func TestRoutesEqualBruteForce(t *testing.T) {
	several := 0
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		places := make([]roads.Place, 14) // over 1 km apart, so that nothing snaps elsewhere
		for i := range places {
			places[i] = roads.Place{Lat: 46 + 0.05*float64(i/4) + 0.03*rng.Float64(), Lon: 9 + 0.06*float64(i%4) + 0.03*rng.Float64()}
		}
		g, paved, ways := testkit.Graph{Vertices: len(places), Directed: true}, []bool{}, []way{}
		for range 3 + rng.IntN(4) {
			nodes, isPaved, oneway := rng.Perm(len(places))[:2+rng.IntN(4)], rng.IntN(2) == 0, rng.IntN(4) == 0
			if rng.IntN(8) == 0 {
				nodes = append(nodes, nodes[0])
			}
			ways = append(ways, way{nodes, fmt.Sprint("highway=", map[bool]string{true: "road", false: "track"}[isPaved], ",oneway=", oneway)})
			for i, v := range nodes[1:] {
				if g.Edges, paved = append(g.Edges, [2]int32{int32(nodes[i]), int32(v)}), append(paved, isPaved); !oneway {
					g.Edges, paved = append(g.Edges, [2]int32{int32(v), int32(nodes[i])}), append(paved, isPaved)
				}
			}
		}
		g.Start, g.Goal = int(g.Edges[rng.IntN(len(g.Edges))][0]), int(g.Edges[rng.IntN(len(g.Edges))][1])
		var exact [][]float64
		for _, h := range g.Fixpoint(make([]float64, 3), func(h []float64, e int) []float64 {
			step := haversine(places[g.Edges[e][0]], places[g.Edges[e][1]])
			if h[0], h[2] = h[0]+step, h[2]+step; paved[e] {
				h[2] = 0
			}
			h[1] = max(h[1], h[2])
			return h
		})[g.Goal] {
			testkit.Minimal(&exact, h[:2])
		}
		several += min(len(exact)/2, 1)
		network, err := load(t, places, ways...)
		testkit.Check(t, err)
		for k := range 24 {
			eps := []float64{0, 0.2}[k%2]
			o := roads.Options{Order: []string{"LCM", "CLM", "MLC", "MCL"}[(k+int(seed))/2%4], Options: search.Options{
				Algorithm: search.Algorithm(k / 2 % 3), Baseline: k >= 12, Eps: []float64{eps, eps},
			}}
			r, err := network.Route(t.Context(), places[g.Start], places[g.Goal], o)
			if errors.Is(err, roads.ErrNoRoute) != (exact == nil) || exact != nil && !r.Complete {
				t.Fatalf("seed %d: %v for the front %v", seed, err, exact)
			}
			testkit.CheckFront(t, fmt.Sprintf("seed %d, %+v", seed, o), front(r), exact, o.Eps, 1e-5)
			for _, route := range r.Routes {
				length := 0.0
				for i, id := range route.Nodes[1:] {
					if length += haversine(route.Places[i], route.Places[i+1]); !slices.Contains(g.Edges, [2]int32{int32(route.Nodes[i]), int32(id)}) {
						t.Fatalf("seed %d: %v leaves the roads", seed, route.Nodes)
					}
				}
				if math.Abs(length-route.Length) > 1e-5 {
					t.Fatalf("seed %d: the route is %v long, not %v", seed, length, route.Length)
				}
			}
		}
	}
	if several < 100 {
		t.Errorf("only %d fronts had several routes", several)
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

func TestTags(t *testing.T) {
	for tags, want := range map[string]string{
		"highway=residential": "<> paved", "highway=track": "<> unpaved", "highway=footway": "", "HIGHWAY=Track,Surface=Asphalt": "<> paved",
		"highway=track,surface=grass_paver": "<> paved", "highway=road,surface=unpaved": "<> unpaved",
		"highway=road,surface=asphalt;fine_gravel": "<> unpaved", "highway=track,surface=odd,tracktype=grade1": "<> paved",
		"highway=road,tracktype=grade3": "<> unpaved", "highway=road,smoothness=very_bad": "<> unpaved",
		"highway=road,access=no": "", "highway=road,access=no,motorcar=yes": "<> paved", "highway=road,access=yes,vehicle=forestry;agricultural": "",
		"highway=road,oneway=1": "> paved", "highway=road,oneway=-1": "< paved", "highway=road,junction=roundabout": "> paved",
		"highway=motorway": "> paved", "highway=motorway,oneway=no": "<> paved",
	} {
		got, surface := "", ""
		if network, err := load(t, row, way{[]int{0, 1}, tags}); err == nil {
			for from, arrow := range []string{">", "<"} {
				if r, err := network.Route(t.Context(), row[from], row[1-from], roads.Options{}); err == nil {
					got, surface = arrow+got, map[bool]string{true: " paved", false: " unpaved"}[r.Routes[0].LongestUnpaved == 0]
				}
			}
		}
		if got+surface != want {
			t.Errorf("%s: got %q, want %q", tags, got+surface, want)
		}
	}
}

func TestSnapping(t *testing.T) {
	// Nodes 3 and 4 are an island, and node 99 is beyond the extract's border.
	network, err := load(t, row, way{[]int{0, 1, 2, 99, 3}, "highway=road"}, way{[]int{3, 4}, "highway=road"})
	testkit.Check(t, err)
	r, err := network.Route(t.Context(), row[4], row[2], roads.Options{})
	if err != nil || !slices.Equal(r.Routes[0].Nodes, []int64{1, 2}) || math.Abs(r.Snapped[0]-556) > 1 {
		t.Errorf("got %+v, %v", r, err)
	}
	_, err = network.Route(t.Context(), row[0], roads.Place{Lat: 45.98, Lon: 9}, roads.Options{})
	testkit.WantError(t, err, "goal", "2.22 km")
	_, err = network.Route(t.Context(), roads.Place{Lat: 9, Lon: 46}, row[2], roads.Options{})
	testkit.WantError(t, err, "start", "swapping", "46,9")
}
