package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func selectedPath(t testing.TB, p *planar, x0, y0, x1, y1, clearance float64) planner.Path {
	t.Helper()
	_, path := choose(t, p, planner.Request{Start: []float64{x0, y0}, Goal: []float64{x1, y1}, Options: usual(clearance)})
	return path
}

// along returns a point of the path for every centimetre.
func along(path planner.Path) (points []r2.Point) {
	way := plane.Points(path.Waypoints)
	for i, to := range way[1:] {
		steps := math.Ceil(to.Sub(way[i]).Norm() / 0.01)
		for k := range int(steps) {
			points = append(points, plane.Lerp(way[i], to, float64(k)/steps))
		}
	}
	return points
}

// spare returns the room between the disc's rim and the walls, up to a metre.
func spare(disc *robot.Disc, p r2.Point) float64 {
	if wall, found := disc.Walls().Nearest(p, 1+disc.Radius()); found {
		return wall.Sub(p).Norm() - disc.Radius()
	}
	return 1
}

func leastSpare(disc *robot.Disc, points []r2.Point) float64 {
	least := math.Inf(1)
	for _, p := range points {
		least = min(least, spare(disc, p))
	}
	return least
}

func sharpestTurn(path planner.Path) (sharpest float64) {
	way := plane.Points(path.Waypoints)
	for i := 2; i < len(way); i++ {
		in, out := way[i-1].Sub(way[i-2]), way[i].Sub(way[i-1])
		sharpest = max(sharpest, math.Abs(math.Atan2(in.Cross(out), in.Dot(out))))
	}
	return sharpest
}

func TestADrumDoesNotCutAnAisle(t *testing.T) {
	disc, empty := onFloor(t, testkit.Warehouse(70, 0.05), defaults.Samples)
	rng, worst := rand.New(rand.NewPCG(1, 1)), 0.0
	for range 24 {
		at := r2.Point{X: 7 + 12*rng.Float64() + 23*float64(rng.IntN(2)), Y: 4.15 + 3.1*float64(rng.IntN(19))}
		p := among(t, empty, crate("drum", at.Add(r2.Point{Y: 0.2*rng.Float64() - 0.1}), 0.5, 0.05))
		path := selectedPath(t, p, at.X-3, at.Y, at.X+3, at.Y, defaults.Clearance)
		checkPath(t, disc, p, path)
		worst = max(worst, path.Length)
	}
	t.Logf("the longest trip of 6 m takes %.3f m", worst)
	if worst > 6.3 {
		t.Error("that is over 5 % more")
	}
}

func TestTheSizeOfTheFloorDoesNotChangeThePath(t *testing.T) {
	_, small := onFloor(t, testkit.Room(20, 20, 0.05), defaults.Samples)
	_, large := onFloor(t, testkit.Room(100, 100, 0.05), defaults.Samples)
	worst := 0.0
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var crates []shadows.Obstacle
		for i := range 10 {
			crates = append(crates, crate(fmt.Sprint(i), r2.Point{X: 6 + 8*rng.Float64(), Y: 7 + 6*rng.Float64()}, 0.6, 0.05+0.15*rng.Float64()))
		}
		length := func(p *planar) float64 {
			return selectedPath(t, among(t, p, crates...), 4, 10, 16, 10, defaults.Clearance).Length
		}
		worst = max(worst, math.Abs(length(large)/length(small)-1))
	}
	t.Logf("the lengths differ by up to %.2f %%", 100*worst)
	if worst > 0.02 {
		t.Error("that is over 2 %")
	}
}

func TestASlalomIsTaut(t *testing.T) {
	floor := testkit.Room(60, 3.5, 0.1)
	known := []r2.Point{{X: 1, Y: 1.75}}
	for i := range 26 {
		x, side := 3+2.1*float64(i), float64(1-i%2*2)
		floor.Fill(x, min(1.75-side*2, 1.75+side*0.35), x+0.7, max(1.75-side*2, 1.75+side*0.35), 100)
		known = append(known, r2.Point{X: x - 0.16, Y: 1.75 + side*0.58}, r2.Point{X: x + 0.86, Y: 1.75 + side*0.58})
	}
	length := 0.0
	for i, p := range append(known[1:], r2.Point{X: 59, Y: 1.75}) {
		length += p.Sub(known[i]).Norm()
	}
	disc, p := onFloor(t, floor, 100)
	path := selectedPath(t, p, 1, 1.75, 59, 1.75, 0)
	checkPath(t, disc, p, path)
	if path.Length > length || sharpestTurn(path) > 0.4 {
		t.Errorf("the path has %v m and a turn of %v rad; one of %v m is known", path.Length, sharpestTurn(path), length)
	}
}

func TestClearanceAtACorner(t *testing.T) {
	floor := testkit.Room(10, 10, 0.05)
	floor.Fill(0, 2, 8, 10, 100)
	disc, p := onFloor(t, floor, defaults.Samples)
	for _, clearance := range []float64{0, 0.1, 0.2, 0.5} {
		path := selectedPath(t, p, 1, 1, 9, 9, clearance)
		if got := leastSpare(disc, along(path)); math.Abs(got-clearance) > 0.01 || sharpestTurn(path) > 0.4 {
			t.Errorf("for a clearance of %v the path keeps %v, and turns by %v rad", clearance, got, sharpestTurn(path))
		}
	}
}

func TestANarrowPassageIsTakenInTheMiddle(t *testing.T) {
	for _, width := range []float64{0.45, 0.5, 0.6, 0.8} {
		for _, depth := range []float64{0.1, 4} {
			floor := testkit.Room(14, 10, 0.05)
			floor.Fill(5, 0, 5+depth, 8, 100) // there is a wide way round
			floor.Fill(5, 3, 5+depth, 3+width, 0)
			disc, p := onFloor(t, floor, defaults.Samples)
			path := selectedPath(t, p, 2, 1, 12, 1, defaults.Clearance)
			checkPath(t, disc, p, path)
			middle := width/2 - defaults.Radius
			if got := leastSpare(disc, along(path)); path.Length > 12 || got < middle-max(0.02, middle/4) || sharpestTurn(path) > 0.6 {
				t.Errorf("a gap %v m wide and %v m deep: the path has %v m, keeps %v m and turns by %v rad", width, depth, path.Length, got, sharpestTurn(path))
			}
		}
	}
}

func TestAPathLeavesAWallThatItStartsAt(t *testing.T) {
	disc, p := onFloor(t, testkit.Room(20, 5, 0.05), defaults.Samples)
	for _, y := range []float64{0.28, 0.22} { // the second overlaps the wall
		points := along(selectedPath(t, p, 1, y, 19, 0.28, defaults.Clearance))
		if got := leastSpare(disc, points[100:len(points)-100]); got < 0.19 {
			t.Errorf("from y = %v the path keeps %v m", y, got)
		}
	}
}

// The corner pushes the path towards a crate, which is nearer in each case.
func TestClearanceTakesRiskUpToTheLimit(t *testing.T) {
	floor := testkit.Room(10, 10, 0.05)
	floor.Fill(0, 2, 8, 10, 100)
	disc, empty := onFloor(t, floor, defaults.Samples)
	for _, room := range []float64{0.3, 0.21, 0.1, 0.01} {
		const sigma = 0.1
		// This is the distance between the corners at which a risk of 0.05 leaves the room.
		gap := room + 2*defaults.Radius + sigma*math.Sqrt(-2*math.Log(defaults.MaxRisk))
		offset := gap/math.Sqrt2 + 0.75
		p := among(t, empty, crate("crate", r2.Point{X: 8 + offset, Y: 2 - offset}, 1.5, sigma))
		path := selectedPath(t, p, 1, 1, 9, 9, defaults.Clearance)
		checkPath(t, disc, p, path)
		if got := leastSpare(disc, along(path)); got < min(room, defaults.Clearance)-0.02 {
			t.Errorf("with room for %v m, the path keeps %v m at a risk of %v", room, got, path.Risk)
		}
	}
}

// On random floors, a path may lack its clearance only where no step to either side would gain much.
func TestClearanceWhereverThereIsRoom(t *testing.T) {
	var turns []float64
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 4))
		floor := testkit.RandomFloor(rng, 14, 10, 0.05)
		disc, p := onFloor(t, floor, 500)
		r, err := p.Plan(t.Context(), []float64{0.6, 0.6}, []float64{13.4, 9.4}, usual(defaults.Clearance))
		if err != nil || disc.Check(r.Paths[0].Waypoints[0]) != nil {
			continue
		}
		checkPath(t, disc, p, r.Paths[0])
		turns = append(turns, sharpestTurn(r.Paths[0]))
		points := along(r.Paths[0])
		for i := 60; i < len(points)-60; i += 3 {
			across := points[i+1].Sub(points[i]).Normalize().Ortho().Mul(0.08)
			here := spare(disc, points[i])
			better := min(defaults.Clearance, max(spare(disc, points[i].Add(across)), spare(disc, points[i].Sub(across))))
			if better > here+0.06 {
				t.Errorf("seed %d: at %v the path keeps %.3f m, and could keep %.3f m", seed, points[i], here, better)
				break
			}
		}
	}
	t.Logf("the sharpest turn of a path is %.2f rad at the median, and at most %.2f", testkit.Median(turns), slices.Max(turns))
	if len(turns) < 80 || testkit.Median(turns) > 0.4 {
		t.Errorf("%d paths", len(turns))
	}
}

// countingBends counts the obstacles whose bends are asked for.
type countingBends struct {
	*robot.Disc
	asked atomic.Int64
}

func (c *countingBends) Bends(o *shadows.Field, neighbours []*shadows.Field) []roadmap.Bend {
	c.asked.Add(1)
	return c.Disc.Bends(o, neighbours)
}

func TestBendsComeAndGoWithTheirObstacles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	floor := testkit.Room(40, 12, 0.1)
	disc, plain := onFloor(t, floor, 1000)
	counter := &countingBends{Disc: disc}
	p := planner.NewPlanar[*shadows.Field](counter, plain.Roadmap())
	place := func(id int) shadows.Obstacle {
		return randomObstacle(rng, id, r2.Point{X: 4 + 32*rng.Float64(), Y: 3 + 6*rng.Float64()})
	}
	var obstacles []shadows.Obstacle
	for id := range 30 {
		obstacles = append(obstacles, place(id))
	}
	p = among(t, p, obstacles...)
	if asked := counter.asked.Load(); asked > 0 {
		t.Errorf("the bends of %d obstacles were built before any query", asked)
	}
	plan(t, p, []float64{1, 6}, []float64{39, 6}, planner.Options{EpsRisk: 0.2, EpsLength: 0.005})
	counter.asked.Store(0)
	const steps = 15
	for step := range steps {
		switch i := rng.IntN(len(obstacles)); step % 3 {
		case 0:
			obstacles = slices.Delete(obstacles, i, i+1)
		case 1:
			obstacles = slices.Insert(obstacles, i, place(100+step))
		default:
			obstacles[i] = transformed(obstacles[i], r2.Point{X: 1}, r2.Point{X: 0.2})
		}
		p = among(t, p, obstacles...)
		o := planner.Options{EpsRisk: 0.2, EpsLength: 0.005}
		if !reflect.DeepEqual(plan(t, p, []float64{1, 6}, []float64{39, 6}, o), plan(t, among(t, plain, obstacles...), []float64{1, 6}, []float64{39, 6}, o)) {
			t.Fatalf("step %d: an update differs from a fresh start", step)
		}
	}
	if asked := counter.asked.Load(); asked == 0 || asked > 5*steps {
		t.Errorf("%d changes rebuilt the bends of %d obstacles", steps, asked)
	}
}

// noBends leaves the roadmap as it is, so that a search of all of it can be compared.
type noBends struct{ *robot.Disc }

func (noBends) Bends(*shadows.Field, []*shadows.Field) []roadmap.Bend { return nil }

func TestARegionHoldsTheWholeFront(t *testing.T) {
	far := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 6))
		disc, p := onFloor(t, testkit.Warehouse(40, 0.2), 1500)
		r := p.Roadmap()
		// The ends are vertices. The only edges that they gain in the plane are shortcuts, so no front is worse.
		start, goal := rng.IntN(r.Graph().Vertices()), 0
		for goal = rng.IntN(r.Graph().Vertices()); goal == start || disc.Distance(r.Config(start), r.Config(goal)) > 9; {
			goal = rng.IntN(r.Graph().Vertices())
		}
		var obstacles []shadows.Obstacle
		for i := range 4 {
			at := plane.Lerp(plane.Point(r.Config(start)), plane.Point(r.Config(goal)), 0.5).Add(plane.Heading(7 * rng.Float64()).Mul(3 * float64(i)))
			obstacles = append(obstacles, ring(fmt.Sprint(i), at.X, at.Y, 1.2, 0.3*rng.Float64()))
		}
		whole, err := among(t, planner.New[*shadows.Field](disc, r), obstacles...).PlanVertices(t.Context(), start, goal, planner.Options{})
		testkit.Check(t, err)
		got, err := among(t, planner.NewPlanar[*shadows.Field](noBends{disc}, r), obstacles...).PlanVertices(t.Context(), start, goal, planner.Options{})
		testkit.Check(t, err)
		if missed := testkit.Uncovered(costs(got), costs(whole), []float64{0}, []float64{1e-9}); missed != nil || !got.Complete {
			t.Fatalf("seed %d: %v is not covered by %v", seed, missed, costs(got))
		}
		if whole.Paths[len(whole.Paths)-1].Length > 25 {
			far++
		}
	}
	if far < 10 {
		t.Errorf("only %d fronts reach far from their trips", far)
	}
}

// A search is stopped after so many rounds, which does not depend on the machine.
func TestMoreTimeNeverSelectsALongerPath(t *testing.T) {
	_, empty := onFloor(t, publicMap(t, "depot"), defaults.Samples)
	improved := false
	for seed := range uint64(2) {
		tr := crowdedDepot(t, empty, seed)
		length, risk := math.Inf(1), 1.0
		for _, rounds := range []int{0, 1, 4, 15, 50, 150} {
			o := usual(defaults.Clearance)
			ctx := stopAfter(t, rounds, &o)
			r, err := tr.Plan(ctx, tr.start, tr.goal, o)
			testkit.Check(t, err)
			safest := r.Paths[len(r.Paths)-1].Risk
			if selectedLength(r) > length || safest > risk || safest > defaults.MaxRisk {
				t.Errorf("seed %d, %d rounds: %v m and a least risk of %v, after %v m and %v", seed, rounds, selectedLength(r), safest, length, risk)
			}
			improved = improved || rounds > 0 && selectedLength(r) < length
			length, risk = selectedLength(r), safest
		}
	}
	if !improved {
		t.Error("no search got better, so this test shows nothing")
	}
}

func TestAPatrolNeedsNoTime(t *testing.T) {
	_, empty := onFloor(t, testkit.Room(12, 8, 0.05), defaults.Samples)
	var crates []shadows.Obstacle
	for i := range 6 {
		crates = append(crates, crate(fmt.Sprint(i), r2.Point{X: float64(3 + i/2*3), Y: float64(2 + i%2*4)}, 0.4, 0.1))
	}
	r := planner.Request{Start: []float64{1, 4}, Goal: []float64{6, 4}, Options: usual(defaults.Clearance)}
	for i := range 59 {
		stop := [][]float64{{1, 1}, {11, 3}, {11, 7}, {1, 5}, {6, 4}}[i%5]
		r.Via = append(r.Via, []float64{stop[0] + float64(i)/1000, stop[1]})
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c, err := among(t, empty, crates...).Choose(ctx, r)
	if err != nil || c.Selected < 0 || c.Paths[c.Selected].Length > 440 {
		t.Fatalf("got %v m, and the error %v", selectedLength(c.Result), err)
	}
}
