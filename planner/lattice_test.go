package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// onFloor returns the default disc on a map, and its planner.
func onFloor(t testing.TB, f testkit.Floor, samples int) (*robot.Disc, *planar) {
	w := roadmap.Workspace{Map: new(roadmap.Map(f))}
	disc, err := robot.NewDiscIn(w, defaults.Radius)
	testkit.Check(t, err)
	r, err := w.Build(t.Context(), disc, roadmap.Options{Samples: samples, Seed: defaults.Seed})
	testkit.Check(t, err)
	return disc, planner.NewPlanar[*shadows.Field](disc, r)
}

// usual returns the options that the node and scenes have by default, but for the clearance.
func usual(clearance float64) planner.Options {
	return planner.Options{EpsRisk: defaults.Eps, EpsLength: defaults.Eps, MaxRisk: defaults.MaxRisk, Shortcut: true, Clearance: clearance}
}

// crate returns a box with a round Gaussian error.
func crate(id string, at r2.Point, side, sigma float64) shadows.Obstacle {
	corners := plane.Square(at, side/2).Vertices()
	return shadows.Obstacle{ID: id, Footprint: corners[:], Covariance: [4]float64{sigma * sigma, 0, 0, sigma * sigma}}
}

// randomObstacle returns a turned box or L with an elliptical error, or a post with explicit shadows.
func randomObstacle(rng *rand.Rand, id int, at r2.Point) shadows.Obstacle {
	w, h := 0.2+rng.Float64(), 0.2+0.6*rng.Float64()
	major := 0.03 + 0.2*rng.Float64()
	minor := major * (0.4 + 0.6*rng.Float64())
	u := plane.Heading(math.Pi * rng.Float64())
	xy := (major*major - minor*minor) * u.X * u.Y
	o := shadows.Obstacle{
		Footprint:  []r2.Point{{}, {X: w}, {X: w, Y: h}, {Y: h}},
		Covariance: [4]float64{major*major*u.X*u.X + minor*minor*u.Y*u.Y, xy, xy, major*major*u.Y*u.Y + minor*minor*u.X*u.X},
	}
	switch rng.IntN(5) {
	case 0:
		o.Footprint = []r2.Point{{}, {X: 1.2}, {X: 1.2, Y: 0.2}, {X: 0.2, Y: 0.2}, {X: 0.2, Y: 1}, {Y: 1}}
	case 1:
		o = shadows.Obstacle{}
		for k, risk := range []float64{1, 0.2, 0.03, 0.004} {
			o.Shadows = append(o.Shadows, shadows.Shadow{Polygon: []r2.Point{{}}, Margin: h/2 + float64(k)*major, Risk: risk})
		}
	}
	o = transformed(o, plane.Heading(2*math.Pi*rng.Float64()), at)
	o.ID = fmt.Sprint(id)
	return o
}

// fineLattice returns a planner on a square lattice, with an edge in each of 16 directions.
func fineLattice(t testing.TB, disc *robot.Disc, step float64) *planar {
	bounds := disc.Bounds()
	columns, rows := int(bounds.Size().X/step), int(bounds.Size().Y/step)
	number := slices.Repeat([]int32{-1}, columns*rows)
	var configs [][]float64
	var edges [][2]int32
	for i := range number {
		x, y := i%columns, i/columns
		q := []float64{bounds.X.Lo + (float64(x)+0.5)*step, bounds.Y.Lo + (float64(y)+0.5)*step}
		if disc.Check(q) != nil {
			continue
		}
		number[i] = int32(len(configs))
		configs = append(configs, q)
		for _, d := range [][2]int{{-1, 0}, {-2, -1}, {-1, -1}, {-1, -2}, {0, -1}, {1, -2}, {1, -1}, {2, -1}} {
			if x, y := x+d[0], y+d[1]; x >= 0 && x < columns && y >= 0 {
				if v := number[y*columns+x]; v >= 0 && disc.Connects(configs[v], q) {
					edges = append(edges, [2]int32{v, number[i]})
				}
			}
		}
	}
	r, err := roadmap.New(disc, configs, edges)
	testkit.Check(t, err)
	return planner.New[*shadows.Field](disc, r)
}

// selectedLength returns the length of the shortest path within the limit, or +Inf.
func selectedLength(r planner.Result) float64 {
	if i := r.Shortest(defaults.MaxRisk); i >= 0 {
		return r.Paths[i].Length
	}
	return math.Inf(1)
}

// checkPath measures a path afresh.
func checkPath(t testing.TB, disc *robot.Disc, p *planar, path planner.Path) {
	t.Helper()
	length, safe := 0.0, 1.0
	for k, q := range path.Waypoints[1:] {
		length += disc.Distance(path.Waypoints[k], q)
		if !disc.Connects(path.Waypoints[k], q) || disc.Check(q) != nil {
			t.Fatalf("the path touches a wall between %v and %v", path.Waypoints[k], q)
		}
	}
	for _, o := range p.Obstacles() {
		level := 0
		for k, q := range path.Waypoints[1:] {
			level = max(level, o.Level(plane.Point(path.Waypoints[k]), plane.Point(q), disc.Radius()))
		}
		safe *= 1 - append([]float64{0}, o.Risks()...)[level]
	}
	if math.Abs(1-safe-path.Risk) > 1e-12 || math.Abs(length-path.Length) > 1e-9 || len(path.Vertices) != len(path.Waypoints) {
		t.Fatalf("%+v really has risk %v and length %v", path, 1-safe, length)
	}
}

// againstLattice returns the length of the selected path over that of a search on a 5 cm lattice, in a seeded
// world. It is NaN if the lattice has no path within the limit. Odd seeds have as few samples to the square
// metre as a floor of 100 m by 100 m has.
func againstLattice(t testing.TB, seed uint64) float64 {
	rng := rand.New(rand.NewPCG(seed, 7))
	floor := testkit.RandomFloor(rng, 10, 7, []float64{0.05, 0.1}[rng.IntN(2)])
	disc, p := onFloor(t, floor, []int{defaults.Samples, 35}[seed%2])
	lattice := fineLattice(t, disc, 0.05)
	var start, goal []float64
	for start == nil || disc.Distance(start, goal) < 5 {
		n := lattice.Roadmap().Graph().Vertices()
		start, goal = lattice.Roadmap().Config(rng.IntN(n)), lattice.Roadmap().Config(rng.IntN(n))
	}
	var obstacles []shadows.Obstacle
	for i := range 1 + rng.IntN(8) {
		at := floor.Somewhere(rng)
		if i < 2 { // in the way
			at = plane.Lerp(plane.Point(start), plane.Point(goal), 0.3+0.4*rng.Float64())
		}
		obstacles = append(obstacles, randomObstacle(rng, i, at))
	}

	// With so large an ε on risk, the lattice's search finds little but the shortest path within the limit.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	reference, _ := among(t, lattice, obstacles...).Plan(ctx, start, goal, planner.Options{EpsRisk: 1e9, MaxRisk: defaults.MaxRisk, Shortcut: true})
	if math.IsInf(selectedLength(reference), 1) {
		return math.NaN()
	}
	p = among(t, p, obstacles...)
	result, _ := p.Plan(t.Context(), start, goal, usual(0))
	for _, path := range result.Paths {
		checkPath(t, disc, p, path)
	}
	return selectedLength(result) / selectedLength(reference)
}

// compareWithLattice returns the ratios in so many worlds that have a path, from a seed on.
func compareWithLattice(t testing.TB, seed uint64, worlds int) (ratios []float64) {
	for ; len(ratios) < worlds; seed++ {
		ratio := againstLattice(t, seed)
		if ratio > 1.03 {
			t.Errorf("seed %d: the selected path is %.4f times as long as the lattice's", seed, ratio)
		}
		if !math.IsNaN(ratio) {
			ratios = append(ratios, ratio)
		}
	}
	if testkit.Median(ratios) > 1.01 {
		t.Errorf("the median is %.4f times the lattice's length", testkit.Median(ratios))
	}
	return ratios
}

func TestTheSelectedPathAgainstAFineLattice(t *testing.T) { compareWithLattice(t, 0, 30) }

func BenchmarkAgainstLattice(b *testing.B) {
	ratios := compareWithLattice(b, 100000, 1000)
	b.ReportMetric(testkit.Median(ratios), "median")
	b.ReportMetric(slices.Max(ratios), "worst")
}
