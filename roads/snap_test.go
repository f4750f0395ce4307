package roads_test

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roads"
)

func TestTripsAlongOneLongSegment(t *testing.T) {
	network, err := load(t, row, way{[]int{0, 2}, "highway=road"})
	testkit.Check(t, err)
	for _, c := range []struct {
		from, to, length float64
		nodes            []int64
	}{
		{9.002, 9.009, 541, []int64{0, 2}},
		{9.009, 9.002, 541, []int64{2, 0}},
		{9.02, 9.04, 1545, []int64{0, 2}}, // the start is over 1 km from either node
		{9.01, 9.01, 0, []int64{0}},
		{8.995, 9.01, 772, []int64{0, 2}},
	} {
		r, err := network.Route(t.Context(), roads.Place{Lat: 46, Lon: c.from}, roads.Place{Lat: 46, Lon: c.to}, roads.Options{})
		if err != nil || math.Round(r.Routes[0].Length) != c.length || !slices.Equal(r.Routes[0].Nodes, c.nodes) {
			t.Errorf("%+v: got %+v, %v", c, r.Routes, err)
		}
	}

	r, err := network.Route(t.Context(), roads.Place{Lat: 46, Lon: 9.002}, roads.Place{Lat: 46, Lon: 9.009}, roads.Options{})
	testkit.Check(t, err)
	var gpx, geo bytes.Buffer
	testkit.Check(t, errors.Join(roads.WriteGPX(&gpx, r.Routes), roads.WriteGeoJSON(&geo, r.Routes)))
	if !strings.Contains(gpx.String(), `lon="9.0090000"`) || strings.Contains(geo.String(), "9.04,") {
		t.Errorf("the exports do not end where the drive does: %s %s", &gpx, &geo)
	}
}

func TestATripAgainstAOneWayRoadGoesRound(t *testing.T) {
	from, to := partWay(row[0], row[2], 0.6), partWay(row[0], row[2], 0.5)
	network, err := load(t, row, way{[]int{0, 2}, "highway=road,oneway=yes"})
	testkit.Check(t, err)
	if _, err := network.Route(t.Context(), from, to, roads.Options{}); !errors.Is(err, roads.ErrNoRoute) {
		t.Errorf("got %v", err)
	}
	network, err = load(t, row, way{[]int{0, 2, 4, 0}, "highway=road,oneway=yes"})
	testkit.Check(t, err)
	r, err := network.Route(t.Context(), from, to, roads.Options{})
	if want := lineLength([]roads.Place{from, row[2], row[4], row[0], to}); err != nil || math.Abs(r.Routes[0].Length-want) > 1e-5 {
		t.Errorf("got %+v, %v; want %v m", r.Routes, err, want)
	}
}

func TestATripMayBeginAtTheForkBeforeAOneWayRoad(t *testing.T) {
	network, err := load(t, []roads.Place{row[0], row[2], {Lat: 46, Lon: 8.9}},
		way{[]int{0, 1}, "highway=road,oneway=yes"}, way{[]int{0, 2}, "highway=road,oneway=yes"})
	testkit.Check(t, err)
	r, err := network.Route(t.Context(), partWay(row[0], row[2], 0.2), partWay(row[0], row[2], 0.1), roads.Options{})
	if err != nil || math.Round(r.Routes[0].Length) != 309 || math.Round(r.Snapped[0]) != 618 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestBothDirectionsShareTheVeryMiddleOfASegment(t *testing.T) {
	places := []roads.Place{{Lon: -0.02}, {Lon: 0.02}, {Lon: -0.04}, {Lon: 0.04}}
	network, err := load(t, places, way{[]int{0, 1}, "highway=road"}, way{[]int{0, 2}, "highway=road"}, way{[]int{1, 3}, "highway=road"})
	testkit.Check(t, err)
	for _, to := range places[2:] {
		r, err := network.Route(t.Context(), roads.Place{}, to, roads.Options{})
		if err != nil || math.Round(r.Routes[0].Length) != 4448 {
			t.Errorf("to %v: got %+v, %v", to, r.Routes, err)
		}
	}
}

// gapTo returns the distance from a place to a segment, by ternary search.
func gapTo(p, a, b roads.Place) float64 {
	at := func(fraction float64) float64 { return haversine(p, partWay(a, b, fraction)) }
	lo, hi := 0.0, 1.0
	for range 50 {
		if third := (hi - lo) / 3; at(lo+third) < at(hi-third) {
			hi -= third
		} else {
			lo += third
		}
	}
	return at(lo)
}

func TestPlacesSnapToTheNearestPointOfAnyRoad(t *testing.T) {
	far := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		anywhere := func() roads.Place { // on both sides of the antimeridian
			return roads.Place{Lat: 60 + 0.05*rng.Float64(), Lon: math.Remainder(179.95+0.1*rng.Float64(), 360)}
		}
		places := []roads.Place{anywhere(), anywhere(), anywhere(), anywhere(), anywhere()}
		places = append(places, places[4]) // a segment of no length
		network, err := load(t, places, way{[]int{0, 1, 2, 3}, "highway=road"}, way{[]int{2, 4, 5}, "highway=track"})
		testkit.Check(t, err)
		from := anywhere()
		want := math.Inf(1)
		for _, s := range [][2]int{{0, 1}, {1, 2}, {2, 3}, {2, 4}} {
			want = min(want, gapTo(from, places[s[0]], places[s[1]]))
		}
		r, err := network.Route(t.Context(), from, places[0], roads.Options{})
		if want > roads.MaxSnap {
			far++
			testkit.WantError(t, err, "from the nearest road")
		} else if err != nil || math.Abs(r.Snapped[0]-want) > 1e-3 {
			t.Fatalf("seed %d: got %v, %v; want %v m", seed, r.Snapped, err, want)
		}
	}
	if far < 30 || far > 200 {
		t.Errorf("%d of the places were far from any road", far)
	}
}

func TestSnappingPassesOverAnIsland(t *testing.T) {
	// Nodes 3 and 4 are an island, and node 99 is beyond the extract's border.
	network, err := load(t, row, way{[]int{0, 1, 2, 99, 3}, "highway=road"}, way{[]int{3, 4}, "highway=road"})
	testkit.Check(t, err)
	r, err := network.Route(t.Context(), row[4], row[2], roads.Options{})
	if err != nil || !slices.Equal(r.Routes[0].Nodes, []int64{1, 2}) || math.Abs(r.Snapped[0]-556) > 1 {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestAPlaceFarFromAnyRoadIsNamed(t *testing.T) {
	network, err := load(t, row, way{[]int{0, 2}, "highway=road"})
	testkit.Check(t, err)
	_, err = network.Route(t.Context(), row[0], roads.Place{Lat: 45.98, Lon: 9.02}, roads.Options{})
	testkit.WantError(t, err, "goal", "2.22 km")
	_, err = network.Route(t.Context(), roads.Place{Lat: 9, Lon: 46}, row[2], roads.Options{})
	testkit.WantError(t, err, "start", "swapping", "46,9")
}
