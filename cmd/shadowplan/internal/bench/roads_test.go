package bench_test

import (
	"fmt"
	"testing"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/bench"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roads"
	"github.com/shadowplan/shadowplan/search"
)

func front(r roads.Result) (costs [][]float64) {
	for _, route := range r.Routes {
		costs = append(costs, []float64{route.Length, route.LongestUnpaved})
	}
	return costs
}

func realTrips(t testing.TB, n int) (*roads.Network, [][2]roads.Place) {
	network, err := roads.Load(t.Context(), testkit.Data(t, "roads/liechtenstein.osm.pbf"))
	testkit.Check(t, err)
	trips, err := bench.Trips(t.Context(), network, n)
	testkit.Check(t, err)
	return network, trips
}

func TestRealMapAgreesWithThePlainSearch(t *testing.T) {
	network, trips := realTrips(t, 8)
	for _, trip := range trips {
		tuned, err := network.Route(t.Context(), trip[0], trip[1], roads.Options{})
		testkit.Check(t, err)
		plain, err := network.Route(t.Context(), trip[0], trip[1], roads.Options{Options: search.Options{Algorithm: search.NAMOA}})
		testkit.Check(t, err)
		testkit.CheckFront(t, fmt.Sprint(trip), front(tuned), front(plain), []float64{0}, 1e-6)
		if tuned.Routes[0].Length < 10e3 {
			t.Errorf("a route of %v m joins places 10 km apart", tuned.Routes[0].Length)
		}
	}
}

func BenchmarkRoads(b *testing.B) {
	network, trips := realTrips(b, 20)
	b.Run("load", func(b *testing.B) { testkit.TimeEach(b, 1, func(int) { realTrips(b, 0) }) })
	b.Run("route", func(b *testing.B) {
		testkit.TimeEach(b, len(trips), func(i int) {
			if r, err := network.Route(b.Context(), trips[i][0], trips[i][1], roads.Options{}); err != nil || !r.Complete {
				b.Fatal(r.Complete, err)
			}
		})
	})
}
