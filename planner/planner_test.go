package planner_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

const radius = 0.2

var left, right = []float64{0.3, 3}, []float64{9.7, 3}

// hall returns a disc's planner in a rectangle of 10 by 6 scaled by size.
func hall(t testing.TB, samples int, size float64) (*robot.Disc, *planar) {
	disc, err := robot.NewDisc(radius, r2.RectFromPoints(r2.Point{}, r2.Point{X: 10 * size, Y: 6 * size}), nil)
	testkit.Check(t, err)
	r, err := roadmap.Build(t.Context(), disc, roadmap.Options{Samples: samples, Seed: 1})
	testkit.Check(t, err)
	return disc, planner.New[*shadows.Field](disc, r)
}

// clutter returns Gaussian boxes, and if mixed, explicit shadows among them.
func clutter(seed uint64, n int, mixed bool) (obstacles []shadows.Obstacle) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for i := range n {
		box := r2.RectFromCenterSize(r2.Point{X: 2 + 6*rng.Float64(), Y: 1 + 4*rng.Float64()}, r2.Point{X: 0.7, Y: 0.4}).Vertices()
		o := shadows.Obstacle{ID: fmt.Sprint(i), Footprint: box[:], Covariance: [4]float64{0.02 + 0.05*rng.Float64(), 0.01, 0.01, 0.03}}
		if mixed && i%2 == 0 {
			o = shadows.Obstacle{ID: o.ID, Shadows: []shadows.Shadow{{Polygon: box[:], Risk: 1}, {Polygon: box[:3], Margin: 0.4, Risk: 0.3}, {Polygon: box[:1], Margin: 1, Risk: 0.1}}}
		}
		obstacles = append(obstacles, o)
	}
	return obstacles
}

func plan(t testing.TB, p *planar, start, goal []float64, o planner.Options) planner.Result {
	t.Helper()
	r, err := p.Plan(t.Context(), start, goal, o)
	if err != nil || !r.Complete {
		t.Fatalf("complete %v, error %v", r.Complete, err)
	}
	return r
}

// counting hides the disc's index, and counts the obstacles that it is asked about.
type counting struct {
	planner.Robot[*shadows.Field]
	asked atomic.Int64
}

func (c *counting) Levels(a, b []float64, obstacles []*shadows.Field, levels []int) {
	c.asked.Add(int64(len(obstacles)))
	c.Robot.Levels(a, b, obstacles, levels)
}

func TestUpdatesRebuildOnlyWhatMovedAndMatchTheIndex(t *testing.T) {
	disc, indexed := hall(t, 400, 1)
	slow := &counting{Robot: disc}
	obstacles := clutter(1, 6, true)
	before := among(t, planner.New[*shadows.Field](slow, indexed.Roadmap()), obstacles...)
	first := plan(t, before, left, right, planner.Options{})

	obstacles = moved(obstacles, 1, 1, rand.New(rand.NewPCG(1, 1)))[:5]
	slices.Reverse(obstacles)
	slow.asked.Store(0)
	after := among(t, before, obstacles...)
	if asked, edges := slow.asked.Load(), indexed.Roadmap().Graph().Edges(); int(asked) != edges {
		t.Errorf("%d motions were measured for one obstacle and %d edges", asked, edges)
	}
	if !reflect.DeepEqual(plan(t, after, left, right, planner.Options{}), plan(t, among(t, indexed, obstacles...), left, right, planner.Options{})) {
		t.Error("an update differs from a fresh start through the index")
	}
	if !reflect.DeepEqual(first, plan(t, before, left, right, planner.Options{})) {
		t.Error("an update changed the snapshot before it")
	}
}

func TestUpdatesAndQueriesOverlap(t *testing.T) {
	_, empty := hall(t, 300, 1)
	worlds := [2][]shadows.Obstacle{clutter(1, 4, true), moved(clutter(1, 4, true), 2, 1, rand.New(rand.NewPCG(1, 1)))}
	var want [2]planner.Result
	for i, w := range worlds {
		want[i] = plan(t, among(t, empty, w...), left, right, planner.Options{})
	}
	var latest atomic.Pointer[planar]
	latest.Store(among(t, empty, worlds[0]...))
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for range 10 {
				r, err := latest.Load().Plan(t.Context(), left, right, planner.Options{})
				if err != nil || !reflect.DeepEqual(r, want[0]) && !reflect.DeepEqual(r, want[1]) {
					t.Errorf("a query saw neither world: %v", err)
				}
			}
		})
	}
	for i := range 30 {
		latest.Store(among(t, latest.Load(), worlds[i%2]...))
	}
	wg.Wait()
}

func TestShortcutsAndHintsKeepThePromise(t *testing.T) {
	_, empty := hall(t, 600, 1)
	var previous *planner.Result
	for seed := range uint64(12) {
		p := among(t, empty, clutter(seed, 5, true)...)
		start := []float64{0.3, 3 + 0.05*float64(seed)}
		exact := costs(plan(t, p, start, right, planner.Options{}))
		hinted := plan(t, p, start, right, planner.Options{Previous: previous})
		testkit.CheckFront(t, "hinted", costs(hinted), exact, []float64{0}, 1e-12)
		short := plan(t, p, start, right, planner.Options{Shortcut: true, EpsRisk: 0.05, EpsLength: 0.01, Previous: previous})
		if missed := testkit.Uncovered(costs(short), exact, []float64{0.05, 0.01}, []float64{1e-12}); missed != nil {
			t.Fatalf("seed %d: %v is not covered", seed, missed)
		}
		for _, path := range short.Paths {
			safe, length := 1.0, 0.0
			for i, o := range p.Obstacles() {
				level := 0
				for k, q := range path.Waypoints[1:] {
					level = max(level, o.Level(plane.Point(path.Waypoints[k]), plane.Point(q), radius))
					if i == 0 {
						length += plane.Point(q).Sub(plane.Point(path.Waypoints[k])).Norm()
					}
				}
				safe *= 1 - append([]float64{0}, o.Risks()...)[level]
			}
			if math.Abs(1-safe-path.Risk) > 1e-12 || math.Abs(length-path.Length) > 1e-9 || len(path.Waypoints) > 12 {
				t.Fatalf("seed %d: %+v really has risk %v and length %v", seed, path, 1-safe, length)
			}
		}
		previous = &short
	}
}

func TestFailures(t *testing.T) {
	_, p := hall(t, 200, 1)
	p = among(t, p, shadows.Obstacle{ID: "fence", Shadows: []shadows.Shadow{{Polygon: []r2.Point{{X: 5, Y: -1}, {X: 5, Y: 7}}, Risk: 1}}})
	for want, goal := range map[error][]float64{planner.ErrNoPath: right, roadmap.ErrOccupied: {4.9, 3}, roadmap.ErrOutside: {math.NaN(), 3}} {
		if _, err := p.Plan(t.Context(), left, goal, planner.Options{}); !errors.Is(err, want) {
			t.Errorf("goal %v: got %v, want %v", goal, err, want)
		}
	}
}

func TestMovingAndTurningTheWorldKeepsTheFront(t *testing.T) {
	_, empty := hall(t, 500, 1)
	g := empty.Roadmap().Graph()
	for seed := range uint64(10) {
		obstacles := clutter(seed, 5, true)
		want := costs(plan(t, among(t, empty, obstacles...), left, right, planner.Options{}))
		turn, by := plane.Heading(0.7*float64(seed)), r2.Point{X: 5e5, Y: 5e6}.Mul(float64((seed+1)%2))
		move := func(q []float64) []float64 {
			p := plane.Turn(plane.Point(q), turn).Add(by)
			return []float64{p.X, p.Y}
		}
		var configs [][]float64
		var edges [][2]int32
		for v := range g.Vertices() {
			configs = append(configs, move(empty.Roadmap().Config(v)))
			for _, u := range g.From(v) {
				edges = append(edges, [2]int32{int32(u), int32(v)})
			}
		}
		for i, o := range obstacles {
			obstacles[i] = transformed(o, turn, by)
		}
		disc, err := robot.NewDisc(radius, r2.RectFromPoints(by).ExpandedByMargin(20), nil)
		testkit.Check(t, err)
		r, err := roadmap.New(disc, configs, edges)
		testkit.Check(t, err)
		got := plan(t, among(t, planner.New[*shadows.Field](disc, r), obstacles...), move(left), move(right), planner.Options{})
		testkit.CheckFront(t, fmt.Sprint("seed ", seed), costs(got), want, []float64{0}, 1e-12, 1e-7)
	}
}

// collisions returns the share of random draws of the obstacles in which the path hits one.
func collisions(path planner.Path, obstacles []shadows.Obstacle, draws int, rng *rand.Rand) float64 {
	hits := 0
	for range draws {
		if slices.ContainsFunc(obstacles, func(o shadows.Obstacle) bool {
			c, u, v := o.Covariance, rng.NormFloat64(), rng.NormFloat64()
			shift := r2.Point{X: u * math.Sqrt(c[0]), Y: u*c[1]/math.Sqrt(c[0]) + v*math.Sqrt(c[3]-c[1]*c[1]/c[0])}
			for k, q := range path.Waypoints[1:] {
				if plane.ToPolygon2(plane.Point(path.Waypoints[k]).Sub(shift), plane.Point(q).Sub(shift), o.Footprint) <= radius*radius {
					return true
				}
			}
			return false
		}) {
			hits++
		}
	}
	return float64(hits) / float64(draws)
}

func TestNoPathCollidesMoreOftenThanItsRisk(t *testing.T) {
	const draws = 10000
	_, empty := hall(t, 800, 1)
	rng, ratios := rand.New(rand.NewPCG(1, 1)), map[float64][]float64{}
	for seed := range uint64(8) {
		obstacles := clutter(seed, 5, false)
		for _, path := range plan(t, among(t, empty, obstacles...), left, right, planner.Options{EpsRisk: 0.2, Shortcut: true}).Paths {
			share := collisions(path, obstacles, draws, rng)
			if share > path.Risk+3*math.Sqrt(path.Risk/draws) {
				t.Errorf("seed %d: a path of risk %v collides in %v of the draws", seed, path.Risk, share)
			}
			if band := math.Floor(math.Log10(path.Risk)); band >= -2 {
				ratios[band] = append(ratios[band], path.Risk/share)
			}
		}
	}
	for _, band := range []float64{-2, -1} {
		if len(ratios[band]) < 5 || testkit.Median(ratios[band]) > 20 {
			t.Fatalf("risks from 1e%v over collisions: %v", band, ratios[band])
		}
		t.Logf("%d paths of risk 1e%v and up: the bound is %.1f times the collisions at least, %.1f at the median",
			len(ratios[band]), band, slices.Min(ratios[band]), testkit.Median(ratios[band]))
	}
}

// sprawling says that every obstacle touches the same great many edges, without using their memory.
type sprawling struct {
	planner.Robot[*shadows.Field]
	edges []int32
}

func (s sprawling) Index(*roadmap.Roadmap) func(*shadows.Field) ([]int32, []uint16) {
	return func(*shadows.Field) ([]int32, []uint16) { return s.edges, nil }
}

func TestTheLimitOnTouchesIsAlwaysReported(t *testing.T) {
	disc, small := hall(t, 10, 1)
	empty := planner.New[*shadows.Field](sprawling{disc, make([]int32, limits.Touches/10)}, small.Roadmap())
	fields, err := shadows.Compile(clutter(1, 11, false)...)
	testkit.Check(t, err)
	full, err := empty.With(t.Context(), fields[:10], nil)
	testkit.Check(t, err)
	for _, before := range []*planar{empty, full} { // passed by a rebuild's last obstacle, and by an update
		_, err = before.With(t.Context(), fields, nil)
		testkit.WantError(t, err, "110000000 pairs", "the limit is 100000000")
	}
}
