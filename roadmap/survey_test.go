package roadmap_test

import (
	"bytes"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
)

// disc is a roadmap.Round.
type disc struct {
	square
	walls  *roadmap.Grid
	bounds r2.Rect
	radius float64
}

func (d disc) Radius() float64      { return d.radius }
func (d disc) Walls() *roadmap.Grid { return d.walls }

func (d disc) Connects(a, b []float64) bool {
	return d.walls.Clear(plane.Point(a), plane.Point(b), d.radius)
}

func (d disc) Check(q []float64) error {
	if p := plane.Point(q); !d.walls.Contains(p) || !d.bounds.ContainsPoint(p) {
		return roadmap.ErrOutside
	}
	if !d.Connects(q, q) {
		return roadmap.ErrOccupied
	}
	return nil
}

func discIn(t testing.TB, w roadmap.Workspace, radius float64) disc {
	bounds, walls, err := w.Extent()
	testkit.Check(t, err)
	return disc{walls: walls, bounds: bounds, radius: radius}
}

func onFloor(f testkit.Floor) roadmap.Workspace { return roadmap.Workspace{Map: new(roadmap.Map(f))} }

// checkValid wants every vertex and every edge to be one that the space allows.
func checkValid(t *testing.T, r *roadmap.Roadmap) {
	t.Helper()
	for v := range r.Graph().Vertices() {
		if err := r.Space().Check(r.Config(v)); err != nil {
			t.Fatalf("the vertex at %v is %v", r.Config(v), err)
		}
		for _, u := range r.Graph().From(v) {
			if !r.Space().Connects(r.Config(v), r.Config(u)) {
				t.Fatalf("the edge from %v to %v touches a wall", r.Config(v), r.Config(u))
			}
		}
	}
}

func joins(t *testing.T, r *roadmap.Roadmap, from, to r2.Point) bool {
	a, err := r.Attach(plane.Config(from), plane.Config(to))
	testkit.Check(t, err)
	g, err := r.Graph().Extend(len(a.Configs), a.Edges)
	testkit.Check(t, err)
	return !math.IsInf(g.DistancesTo(a.Goal, make([]float64, g.Edges())).From(a.Start), 1)
}

// flood returns the points of a lattice that the disc can reach from one of them.
func flood(d disc, from r2.Point, step float64) []r2.Point {
	at := func(p image.Point) r2.Point { return from.Add(r2.Point{X: float64(p.X), Y: float64(p.Y)}.Mul(step)) }
	queue, seen := []image.Point{{}}, map[image.Point]bool{{}: true}
	var reached []r2.Point
	for ; len(queue) > 0; queue = queue[1:] {
		here := at(queue[0])
		reached = append(reached, here)
		for k := range 9 {
			next := queue[0].Add(image.Pt(k%3-1, k/3-1))
			if !seen[next] && d.walls.Contains(at(next)) && d.walls.Clear(here, at(next), d.radius) {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
	return reached
}

// With one sample, only the outline of the walls can join these places.
func TestTheRoadmapGoesWhereverAFineLatticeDoes(t *testing.T) {
	pairs := 0
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		f := testkit.RandomFloor(rng, 12, 9, []float64{0.1, 0.2}[seed%2])
		for range rng.IntN(len(f.Cells) / 60) {
			f.Cells[rng.IntN(len(f.Cells))] = 100
		}
		d := discIn(t, onFloor(f), max(0, 0.5*rng.Float64()-0.03))
		r, err := onFloor(f).Build(t.Context(), d, roadmap.Options{Samples: []int{1, 1, 500}[seed%3], Seed: 1})
		testkit.Check(t, err)
		checkValid(t, r)
		from := f.Somewhere(rng)
		for d.Check(plane.Config(from)) != nil {
			from = f.Somewhere(rng)
		}
		reached := flood(d, from, f.Resolution/3)
		for range 40 {
			if to := reached[rng.IntN(len(reached))]; !joins(t, r, from, to) {
				t.Fatalf("seed %d: a disc of %v cannot get from %v to %v", seed, d.radius, from, to)
			} else if !d.walls.Clear(from, to, d.radius) {
				pairs++
			}
		}
	}
	if pairs < 1000 {
		t.Errorf("only %d pairs were round a corner", pairs)
	}
}

// Each gap lies between two blocks, at any offset from each other. Its width is known exactly.
func TestAGapIsPassedIfAndOnlyIfTheDiscFits(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		f := testkit.Room(12, 8, 0.1)
		across, along, depth := float64(3+rng.IntN(10))/10, float64(rng.IntN(12)-5)/10, float64(1+rng.IntN(40))/10
		x, y := float64(20+rng.IntN(20))/10, float64(20+rng.IntN(30))/10
		f.Fill(x, 0, x+depth, y, 100)
		f.Fill(x+depth+along, y+across, x+depth+along+1, 8, 100)
		width := math.Hypot(across, max(along, 0))
		if trial%3 == 0 { // a corridor
			f.Fill(x, y+across, x+depth+1, 8, 100)
			width = across
		}
		for _, spare := range []float64{0.001, -0.001} {
			d := discIn(t, onFloor(f), width/2-spare)
			r, err := onFloor(f).Build(t.Context(), d, roadmap.Options{Samples: 20, Seed: 1})
			testkit.Check(t, err)
			if joins(t, r, r2.Point{X: 1, Y: 1}, r2.Point{X: 11, Y: 7}) != (spare > 0) {
				t.Fatalf("trial %d: a gap of %v m, with %v m to spare", trial, width, spare)
			}
		}
	}
}

// padded returns the floor with unknown cells added on each side. Negative numbers crop it.
func padded(f testkit.Floor, left, bottom, right, top int) testkit.Floor {
	g := f
	g.Width, g.Height = f.Width+left+right, f.Height+bottom+top
	g.Origin = f.Origin.Sub(plane.Turn(r2.Point{X: float64(left), Y: float64(bottom)}, plane.Heading(f.Yaw)).Mul(f.Resolution))
	g.Cells = slices.Repeat([]int8{-1}, g.Width*g.Height)
	for i, c := range f.Cells {
		if p := image.Pt(i%f.Width+left, i/f.Width+bottom); p.In(image.Rect(0, 0, g.Width, g.Height)) {
			g.Cells[p.Y*g.Width+p.X] = c
		}
	}
	return g
}

type wary struct {
	disc
	berth float64
}

func (w wary) Berth() float64 { return w.berth }

func TestAnUpdateEqualsAFreshBuild(t *testing.T) {
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 2))
		f := testkit.RandomFloor(rng, 60, 45, 0.1)
		f.Origin, f.Yaw = r2.Point{X: -31.37, Y: -20}, float64(seed%2)*0.4
		w := roadmap.Workspace{UnknownIsFree: seed%3 == 0}
		if seed >= 3 {
			w.Bounds = new(plane.Rect([4]float64{-25, -12, 22, 30}))
		}
		var previous *roadmap.Roadmap
		for step := range 8 {
			some := func() int { return rng.IntN(2) * (rng.IntN(90) - 20) * (step % 2) }
			f = padded(f, some(), some(), some(), some())
			f.Stroke(f.Somewhere(rng), f.Somewhere(rng), 0.1*float64(step%3/2), 100)
			p := f.Somewhere(rng)
			f.Stroke(p, p, 1, int8(100*rng.IntN(2)))
			if step == 6 {
				f.Origin.X += 0.013
			}
			w.Map = new(roadmap.Map(f))
			d, o := wary{discIn(t, w, 0.25), []float64{0, 0, 0.4}[(int(seed)+step/4)%3]}, roadmap.Options{Samples: 1000, Seed: 1}
			updated, err := w.Update(t.Context(), previous, d, o)
			testkit.Check(t, err)
			fresh, err := w.Build(t.Context(), d, o)
			testkit.Check(t, err)
			checkValid(t, updated)
			if !bytes.Equal(saved(t, updated), saved(t, fresh)) {
				t.Fatalf("seed %d, step %d: the update differs", seed, step)
			}
			previous = updated
		}
	}
}

func TestAnUpdateRebuildsOnlyWhatChanged(t *testing.T) {
	var tiles atomic.Int64
	o := roadmap.Options{Samples: 5000, Seed: 1, Progress: func(_ string, _, total int) { tiles.Store(int64(total)) }}
	update := func(previous *roadmap.Roadmap, f testkit.Floor) (*roadmap.Roadmap, int64) {
		tiles.Store(0)
		r, err := onFloor(f).Update(t.Context(), previous, discIn(t, onFloor(f), 0.22), o)
		testkit.Check(t, err)
		return r, tiles.Load()
	}
	f := testkit.Warehouse(100, 0.05)
	first, all := update(nil, f)
	if _, n := update(first, f); n != 0 {
		t.Errorf("the same map rebuilds %d tiles", n)
	}
	if _, n := update(first, padded(f, 7, 0, 0, 0)); n == 0 || n > all/5 {
		t.Errorf("a moved origin rebuilds %d of %d tiles", n, all)
	}
	f.Fill(40, 40, 40.1, 42, 100)
	if _, n := update(first, f); n == 0 || n > 36 {
		t.Errorf("a door rebuilds %d of %d tiles", n, all)
	}
}

// A radius that is given in centimetres by mistake is thousands of cells.
func TestARobotThatFitsNowhere(t *testing.T) {
	w := onFloor(testkit.Warehouse(40, 0.05))
	_, err := w.Build(t.Context(), discIn(t, w, 22), roadmap.Options{Samples: 100})
	testkit.WantError(t, err, "fits nowhere")
}

func TestTheWallThreshold(t *testing.T) {
	f := testkit.Room(4, 4, 0.1)
	f.Fill(2, 0, 2.1, 4, 58)
	for threshold, isWall := range map[int]bool{0: false, 59: false, 58: true} {
		w := onFloor(f)
		w.WallThreshold = threshold
		if discIn(t, w, 0.2).Connects([]float64{1, 2}, []float64{3, 2}) == isWall {
			t.Errorf("at a threshold of %d, want a wall: %v", threshold, isWall)
		}
	}
}
