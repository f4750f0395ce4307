package bench

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"github.com/golang/geo/s2"

	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roads"
	"github.com/shadowplan/shadowplan/scene"
	"github.com/shadowplan/shadowplan/search"
)

var (
	tuned = Variant{Name: "auto"}
	namoa = Variant{Name: "namoa", Options: search.Options{Algorithm: search.NAMOA}}

	riskVariants = []Variant{
		tuned, namoa,
		{Name: "apex", Options: search.Options{Algorithm: search.Apex}},
		{Name: "baseline", Options: search.Options{Algorithm: search.NAMOA, Baseline: true}, Rival: "namoa"},
		{Name: "baseline-apex", Options: search.Options{Algorithm: search.Apex, Baseline: true}, Rival: "apex"},
	}
)

func riskQuery(world, name string, plan func(context.Context, planner.Options) (planner.Result, error)) Query {
	return Query{world, name, func(ctx context.Context, v Variant, eps float64) (Outcome, error) {
		r, err := plan(ctx, planner.Options{EpsLength: eps, Algorithm: v.Options.Algorithm, Baseline: v.Options.Baseline})
		return Outcome{len(r.Paths), r.Complete, r.Stats}, err
	}}
}

// PointRobot is the first queries of the paper's folder, among 4, 8 and 12 obstacles.
func PointRobot(ctx context.Context, dir string, queries int) (*Experiment, error) {
	e := &Experiment{Name: "point-robot", Variants: riskVariants}
	for _, obstacles := range []int{4, 8, 12} {
		s, err := scene.OpenPaper(ctx, filepath.Join(dir, fmt.Sprintf("shadows_%d.txt", obstacles)),
			filepath.Join(dir, "vertex_positions.txt"), filepath.Join(dir, "edges.txt"), 0, scene.Options{})
		if err != nil {
			return nil, err
		}
		pairs, err := textio.Queries(filepath.Join(dir, "queries.csv"), s.Vertex)
		if err != nil {
			return nil, err
		}
		for _, q := range pairs[:min(queries, len(pairs))] {
			name := fmt.Sprint(s.ID(q[0]), "-", s.ID(q[1]))
			plan := func(ctx context.Context, o planner.Options) (planner.Result, error) {
				return s.PlanVertices(ctx, q[0], q[1], o)
			}
			e.Queries = append(e.Queries, riskQuery(fmt.Sprint(obstacles, " obstacles"), name, plan))
		}
	}
	return e, nil
}

// Scene is the one query of a scene, as in the paper's experiments with the arm and with CRISP.
func Scene(name string, s *scene.Scene) *Experiment {
	query := riskQuery(name, "start-goal", func(ctx context.Context, o planner.Options) (planner.Result, error) {
		choice, err := s.Choose(ctx, planner.Request{Start: s.Request.Start, Goal: s.Request.Goal, Options: o})
		return choice.Result, err
	})
	return &Experiment{Name: name, Queries: []Query{query}, Variants: riskVariants}
}

// Roads is seeded trips on a network, against the baseline in the paper's three orders. Its ε is on
// both objectives.
func Roads(ctx context.Context, network *roads.Network, queries int) (*Experiment, error) {
	e := &Experiment{Name: "roads", Variants: []Variant{tuned, namoa}}
	for _, order := range []string{"CLM", "MLC", "MCL"} {
		options := search.Options{Algorithm: search.NAMOA, Baseline: true}
		e.Variants = append(e.Variants, Variant{Name: "baseline-" + order, Options: options, Order: order, Rival: "namoa"})
	}
	trips, err := Trips(ctx, network, queries)
	for i, trip := range trips {
		solve := func(ctx context.Context, v Variant, eps float64) (Outcome, error) {
			v.Options.Eps = []float64{eps, eps}
			r, err := network.Route(ctx, trip[0], trip[1], roads.Options{Options: v.Options, Order: v.Order})
			return Outcome{len(r.Routes), r.Complete, r.Stats}, err
		}
		e.Queries = append(e.Queries, Query{"roads", fmt.Sprint("trip ", i+1), solve})
	}
	return e, err
}

// Trips draws possible trips whose ends are at least 10 km apart. In turn both ends are on paved
// roads, the start is on an unpaved one, the goal is, and both are.
func Trips(ctx context.Context, network *roads.Network, n int) (trips [][2]roads.Place, err error) {
	const apart, tries = 10e3 / 6371e3, 10_000
	var places [2][]roads.Place
	for line, paved := range network.Lines() {
		if paved {
			places[0] = append(places[0], line[len(line)/2])
		} else {
			places[1] = append(places[1], line[len(line)/2])
		}
	}
	ended, cancel := context.WithCancel(ctx) // a search that has ended still tells whether there is a route
	cancel()
	rng := rand.New(rand.NewPCG(1, 1))
	for try := 0; len(trips) < n; try++ {
		if try == tries*n || len(places[0]) == 0 || len(places[1]) == 0 || ctx.Err() != nil {
			return nil, errors.New("the map needs paved and unpaved roads that are 10 km apart and joined")
		}
		starts, goals := places[len(trips)%2], places[len(trips)/2%2]
		from := starts[rng.IntN(len(starts))]
		to := goals[rng.IntN(len(goals))]
		if s2.LatLngFromDegrees(from.Lat, from.Lon).Distance(s2.LatLngFromDegrees(to.Lat, to.Lon)) < apart {
			continue
		}
		r, err := network.Route(ended, from, to, roads.Options{})
		if err == nil && max(r.Snapped[0], r.Snapped[1]) < 1 {
			trips = append(trips, [2]roads.Place{from, to})
		}
	}
	return trips, nil
}
