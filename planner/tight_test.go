package planner_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/search"
	"github.com/shadowplan/shadowplan/shadows"
)

// under returns a disc's planner with its obstacles under a model.
func under(t testing.TB, m shadows.Model, p *planar) *planar {
	disc, err := p.Roadmap().Space().(*robot.Disc).WithModel(m)
	testkit.Check(t, err)
	p, err = p.With(t.Context(), disc.Modelled(p.Obstacles()), nil)
	testkit.Check(t, err)
	return p
}

// riskAlong prices the way through some points, among independent obstacles.
func riskAlong(p *planar, way []r2.Point) float64 {
	var risks []float64
	for _, o := range p.Obstacles() {
		risks = append(risks, o.Risk(way, p.Roadmap().Space().(*robot.Disc).Radius()))
	}
	return search.TotalRisk(risks)
}

// smallWorld is a trip of 10 m past a few obstacles, with errors from 4 to 60 cm.
type smallWorld struct {
	model     shadows.Model
	obstacles []shadows.Obstacle
	limit     float64
}

var smallStart, smallGoal = r2.Point{X: -5}, r2.Point{X: 5}

func newSmallWorld(rng *rand.Rand) smallWorld {
	w := smallWorld{model: shadows.Model{Tight: true, TailDOF: 4 * float64(rng.IntN(2))}}
	w.limit = []float64{0.001, 0.01, 0.05, 0.05, 0.2}[rng.IntN(5)]
	for i := range 1 + rng.IntN(3) {
		o := randomObstacle(rng, i, r2.Point{X: 7*rng.Float64() - 3.5, Y: float64(i+1) * (rng.Float64() - 0.5)})
		for k, factor := 0, 1+6*rng.Float64(); k < 4; k++ {
			o.Covariance[k] *= factor
		}
		w.obstacles = append(w.obstacles, o)
	}
	return w
}

// selected returns the length of the path that a planner selects, or +Inf. It checks every path's risk.
func (w smallWorld) selected(t testing.TB, p *planar, r planner.Result) float64 {
	for _, path := range r.Paths {
		if want := riskAlong(p, plane.Points(path.Waypoints)); math.Abs(path.Risk-want) > 1e-12 {
			t.Fatalf("a path of risk %v is given as %v", want, path.Risk)
		}
	}
	if i := r.Shortest(w.limit); i >= 0 {
		return r.Paths[i].Length
	}
	return math.Inf(1)
}

// lanes returns a roadmap of 11 vertices, which begins with the start and the goal.
func lanes(t testing.TB, rng *rand.Rand) *planar {
	disc, err := robot.NewDisc(defaults.Radius, plane.Square(r2.Point{}, 6), nil)
	testkit.Check(t, err)
	configs := [][]float64{plane.Config(smallStart), plane.Config(smallGoal)}
	var edges [][2]int32
	for v := 2; v < 11; v++ {
		configs = append(configs, []float64{8*rng.Float64() - 4, 8*rng.Float64() - 4})
		for u := range v {
			if disc.Distance(configs[u], configs[v]) < 4.5 {
				edges = append(edges, [2]int32{int32(u), int32(v)})
			}
		}
	}
	r, err := roadmap.New(disc, configs, edges)
	testkit.Check(t, err)
	return planner.New[*shadows.Field](disc, r)
}

// everyRoute lists the routes from vertex 0 to vertex 1 that pass no vertex twice, from the shortest on.
func everyRoute(r *roadmap.Roadmap) (ways [][]r2.Point) {
	var extend func(route []int, way []r2.Point)
	extend = func(route []int, way []r2.Point) {
		last := route[len(route)-1]
		way = append(slices.Clip(way), plane.Point(r.Config(last)))
		if last == 1 {
			ways = append(ways, way)
			return
		}
		for _, to := range r.Graph().From(last) {
			if !slices.Contains(route, to) {
				extend(append(route, to), way)
			}
		}
	}
	extend([]int{0}, nil)
	slices.SortFunc(ways, func(a, b []r2.Point) int { return int(math.Copysign(1, plane.Length(a)-plane.Length(b))) })
	return ways
}

func TestTheWeightedSelectionAgainstEveryRoute(t *testing.T) {
	solved := 0
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 22))
		w := newSmallWorld(rng)
		p := under(t, w.model, among(t, lanes(t, rng), w.obstacles...))
		o, want := planner.Options{MaxRisk: w.limit, RiskWeight: math.Pow(300, rng.Float64())}, math.Inf(1)
		ways := everyRoute(p.Roadmap())
		for i := 0; i < len(ways) && plane.Length(ways[i]) < want && len(ways) < 3000; i++ {
			if risk := riskAlong(p, ways[i]); risk <= w.limit {
				want = min(want, plane.Length(ways[i])+o.RiskWeight*risk)
			}
		}
		if math.IsInf(want, 1) {
			continue
		}
		solved++
		c, err := p.ChooseVertices(t.Context(), 0, 1, o)
		if err != nil || !c.Complete || c.Selected < 0 || weighed(c.Paths[c.Selected], planner.Request{Options: o}) > want+1e-9 {
			t.Errorf("seed %d: path %d of %+v is selected; want %.3f m (error %v)", seed, c.Selected, costs(c.Result), want, err)
		}
	}
	if solved < 50 {
		t.Errorf("only %d worlds have a route", solved)
	}
}

func TestTheTightSelectionAgainstEveryRoute(t *testing.T) {
	solved, cutShort := 0, 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 11))
		w := newSmallWorld(rng)
		p := under(t, w.model, among(t, lanes(t, rng), w.obstacles...))
		ways := everyRoute(p.Roadmap())
		best := slices.IndexFunc(ways[:min(len(ways), 300)], func(way []r2.Point) bool { return riskAlong(p, way) <= w.limit })
		if best < 0 {
			continue
		}
		solved++
		for _, eps := range []float64{0, defaults.Eps} {
			r, err := p.PlanVertices(t.Context(), 0, 1, planner.Options{EpsRisk: eps, EpsLength: eps, MaxRisk: w.limit})
			if got, want := w.selected(t, p, r), plane.Length(ways[best]); err != nil || !r.Complete || got > (1+eps)*want+1e-9 {
				t.Errorf("seed %d, ε %v: selected %.3f m; want %.3f m (complete %v, error %v)", seed, eps, got, want, r.Complete, err)
			}
		}
		r, _ := p.PlanVertices(t.Context(), 0, 1, planner.Options{MaxRisk: w.limit, MaxMemory: 1 << 18})
		if r.OutOfMemory {
			cutShort++
		}
		if r.Complete == r.OutOfMemory || r.Complete && w.selected(t, p, r) > plane.Length(ways[best])+1e-9 {
			t.Errorf("seed %d: with little memory, complete is %v and %.3f m are selected", seed, r.Complete, w.selected(t, p, r))
		}
	}
	if solved < 100 || cutShort == 0 {
		t.Errorf("%d worlds have a route within the limit, and %d run out of memory", solved, cutShort)
	}
}

// shortestFreely returns the length of the shortest path within the limit, without a roadmap. It tries each choice
// of a side of each obstacle.
func (w smallWorld) shortestFreely(p *planar) float64 {
	best := math.Inf(1)
	for sides := range 1 << len(w.obstacles) {
		way := []r2.Point{smallStart}
		for x := -3.85; x < 4; x += 0.55 {
			y, weights := 0.0, 0.1
			for i, o := range p.Obstacles() {
				centre := o.Bounds().Center()
				weight := math.Exp(-(x - centre.X) * (x - centre.X))
				y += weight * (centre.Y + 1.3*float64(2*(sides>>i&1)-1))
				weights += weight
			}
			way = append(way, r2.Point{X: x, Y: y / weights})
		}
		best = min(best, w.descend(p, append(way, smallGoal)))
	}
	return best
}

// descend raises and lowers stretches of a way, to lessen its length plus a price on its risk. It adjusts that
// price until the risk is at the limit, and returns the least length that it has seen within the limit.
func (w smallWorld) descend(p *planar, way []r2.Point) float64 {
	best, price, risk := math.Inf(1), 0.1/w.limit, riskAlong(p, way)
	for step := 0.4; step > 0.003; step *= 0.83 {
		for width := 8; width > 0; width /= 2 {
			for middle := width; middle+1 < len(way); middle += width {
				for _, rise := range []float64{step, -step} {
					tried := slices.Clone(way)
					for i := max(middle-width, 1); i < min(middle+width, len(way)-1); i++ {
						tried[i].Y = min(max(tried[i].Y+rise*(1-math.Abs(float64(i-middle))/float64(width)), -6), 6)
					}
					if plane.Length(tried) >= plane.Length(way)+price*risk {
						continue
					}
					triedRisk := riskAlong(p, tried)
					if triedRisk <= w.limit {
						best = min(best, plane.Length(tried))
					}
					if plane.Length(tried)+price*triedRisk < plane.Length(way)+price*risk {
						way, risk = tried, triedRisk
						break
					}
				}
			}
		}
		price *= min(max(risk/w.limit, 0.5), 2)
	}
	return best
}

// compareWithFreePaths returns the selected length over shortestFreely's, in so many worlds that have a path.
func compareWithFreePaths(t testing.TB, seed uint64, worlds int) (ratios []float64) {
	disc, err := robot.NewDisc(defaults.Radius, plane.Square(r2.Point{}, 6), nil)
	testkit.Check(t, err)
	r, err := roadmap.Build(t.Context(), disc, roadmap.Options{Samples: 500, Seed: 1})
	testkit.Check(t, err)
	for ; len(ratios) < worlds; seed++ {
		w := newSmallWorld(rand.New(rand.NewPCG(seed, 12)))
		p := under(t, w.model, among(t, planner.NewPlanar[*shadows.Field](disc, r), w.obstacles...))
		best := w.shortestFreely(p)
		if math.IsInf(best, 1) {
			continue
		}
		o := usual(0)
		o.MaxRisk = w.limit
		result, _ := p.Plan(t.Context(), plane.Config(smallStart), plane.Config(smallGoal), o)
		ratios = append(ratios, w.selected(t, p, result)/best)
	}
	return ratios
}

func TestTheTightSelectionAgainstFreePaths(t *testing.T) {
	// A median far below 1 would mean that the free paths are no test.
	if ratios := compareWithFreePaths(t, 0, 12); slices.Max(ratios) > 1.01 || testkit.Median(ratios) < 0.998 {
		t.Errorf("the selected paths are %.4f times as long as the best", ratios)
	}
}

func BenchmarkAgainstFreePaths(b *testing.B) {
	ratios := compareWithFreePaths(b, 1e6, 300)
	b.ReportMetric(testkit.Median(ratios), "median")
	b.ReportMetric(slices.Max(ratios), "worst")
	b.ReportMetric(float64(len(slices.DeleteFunc(ratios, func(r float64) bool { return r <= 1.01 }))), "over-1%")
}
