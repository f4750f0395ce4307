package spacetime

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/search"
	"github.com/shadowplan/shadowplan/shadows"
)

// smallWorld has three steps, a guide with a corner, a post and three movers. The goal may be within reach.
func smallWorld(t *testing.T, seed uint64) *World {
	const radius = 0.05
	rng := rand.New(rand.NewPCG(seed, 1))
	somewhere := func() r2.Point { return r2.Point{X: 1.6*rng.Float64() - 0.3, Y: 1.2*rng.Float64() - 0.6} }
	guide := []r2.Point{{}, {X: 0.4, Y: 0.15}, {X: 0.6 + 2*rng.Float64()}}
	w := &World{
		Vehicle: motion.Vehicle{Speed: 1.5, ConstantSpeed: seed%3 == 0, MayWait: seed%9 == 0, Acceleration: 4 * float64(seed%2), Velocity: r2.Point{X: 1}},
		Horizon: 0.7, Guides: []Guide{{rigid.Unturned(guide...), 2, 0}},
		Admits:   func(p r2.Point) bool { return p.X > -0.4 },
		Connects: func(_, _ r2.Point) bool { return true },
		NearWall: func(_, _ r2.Point) bool { return false },
	}
	for i := range 4 {
		o := shadows.Obstacle{Footprint: []r2.Point{somewhere()}, Margin: 0.03, Covariance: [4]float64{0.01, 0, 0, 0.01}}
		if i > 0 {
			o.Velocity, o.VelocityCovariance = plane.Heading(7*rng.Float64()).Mul(rng.Float64()), [4]float64{0.04, 0, 0, 0.04}
		}
		fields, err := shadows.Compile(o)
		testkit.Check(t, err)
		f := fields[0].Under(shadows.Model{Tight: seed%4 < 2, TailDOF: 4 * float64(seed/4%2)}, radius)
		if i == 0 {
			w.Still = []Ladder{NewLadder(f.Risks(), 0)}
			w.Charge = func(a, b rigid.Pose, levels []int) { levels[0] = f.Level(a.Point, b.Point, radius) }
		} else {
			forecast := f.Forecast(radius, w.Horizon)
			w.Movers = append(w.Movers, Mover{Forecast: account.Forecast{Forecast: forecast}, Ladder: NewLadder(forecast.Risks(0.5), 0)})
		}
	}
	return w
}

// everyPath visits the edges of each path from a vertex to the goal. The graph has no cycle.
func everyPath(g *Graph, from int, edges []int, visit func(edges []int)) {
	if from == g.Goal {
		visit(edges)
	}
	for edge, to := range g.Graph.From(from) {
		everyPath(g, to, append(edges, edge), visit)
	}
}

// costOf returns the risk and the length that the graph gives some edges.
func costOf(g *Graph, edges []int) []float64 {
	risks, length := make([]float64, len(g.Obstacles)), 0.0
	for _, e := range edges {
		length += g.Length[e]
		for i, o := range g.Obstacles {
			if k, touches := slices.BinarySearch(o.Edges, int32(e)); touches {
				risks[i] = max(risks[i], o.Risks[o.Levels[k]-1])
			}
		}
	}
	return []float64{search.TotalRisk(risks), length}
}

func TestTheSearchInTimeAgainstBruteForce(t *testing.T) {
	paths, fronts := 0, 0
	for seed := range uint64(36) {
		w := smallWorld(t, seed)
		g, _, err := NewGraph(t.Context(), t.Context(), w)
		testkit.Check(t, err)
		_, err = g.Measure(t.Context())
		testkit.Check(t, err)
		var exact [][]float64
		everyPath(g, g.Start, nil, func(edges []int) {
			cost := costOf(g, edges)
			testkit.Minimal(&exact, cost)
			if paths++; paths%7 == 0 && !w.ConstantSpeed {
				checkEdges(t, g, edges, cost)
			}
		})
		fronts += len(exact)
		for _, eps := range []float64{0, 0.05} {
			found, err := search.SolveRisk(t.Context(), g.RiskProblem, search.Options{Eps: []float64{eps, eps}})
			testkit.Check(t, err)
			var got [][]float64
			for _, p := range found.Paths {
				got = append(got, costOf(g, p.Edges))
			}
			testkit.CheckFront(t, fmt.Sprint("seed ", seed), got, exact, []float64{eps, eps}, 1e-9, 1e-9)
		}
	}
	if paths < 100_000 || fronts < 100 {
		t.Errorf("there were only %d paths, and %d on the fronts", paths, fronts)
	}
}

// checkEdges measures a path again, from its points and times alone.
func checkEdges(t *testing.T, g *Graph, edges []int, cost []float64) {
	p := g.Path(edges)
	if want := p.Arrival() + drivingCost*rigid.Length(p.Poses)/g.Speed; math.Abs(cost[1]-want) > 1e-9 {
		t.Fatalf("%v has the length %v; want %v", p, cost[1], want)
	}
	for i, b := range p.Poses[1:] {
		if plane.Norm(b.Sub(p.Poses[i].Point)) > g.Speed*(p.Times[i+1]-p.Times[i])+1e-9 {
			t.Fatalf("%v is too fast", p)
		}
	}
	// Each instant is a lower bound on the levels, and one motion for several steps an upper bound.
	least := make([]float64, len(g.Movers))
	for at := 0.0; at < p.Arrival(); at += 0.03 {
		here := p.From(at).Poses[0]
		for i, m := range g.Movers {
			during := m.During(at, at)
			least[i] = max(least[i], m.Ladder.risk(during.Level(here, here, 0)))
		}
	}
	most := search.TotalRisk(g.Estimates(p.Trajectory))
	if cost[0] < search.TotalRisk(least)-1e-9 || cost[0] > most+1e-9 {
		t.Fatalf("%v has the risk %v; want %v to %v", p, cost[0], search.TotalRisk(least), most)
	}
}
