package roadmap_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
)

func TestClearAgainstEveryWall(t *testing.T) {
	rng, blocked := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 300 {
		m := roadmap.Map{Width: 1 + rng.IntN(150), Height: 1 + rng.IntN(60), Resolution: 0.05, Origin: r2.Point{X: -3, Y: 7}, Yaw: 7 * rng.Float64()}
		at := func(x, y float64) r2.Point {
			return plane.Turn(r2.Point{X: x, Y: y}.Mul(0.05), plane.Heading(m.Yaw)).Add(m.Origin)
		}
		m.Cells = make([]int8, m.Width*m.Height)
		var walls [][]r2.Point
		for range rng.IntN(15) {
			x, y := rng.IntN(m.Width), rng.IntN(m.Height)
			m.Cells[y*m.Width+x] = []int8{-1, 65, 100}[rng.IntN(3)]
			u, v := float64(x), float64(y)
			walls = append(walls, []r2.Point{at(u, v), at(u+1, v), at(u+1, v+1), at(u, v+1)})
		}
		g, err := roadmap.NewGrid(m, false)
		testkit.Check(t, err)
		for k := range 100 {
			pick := func() r2.Point { return at(rng.Float64()*float64(m.Width), rng.Float64()*float64(m.Height)) }
			a, b, radius := pick(), pick(), max(0, 0.5*rng.Float64()-0.1)
			if k%4 == 0 {
				b = a
			}
			hit := slices.ContainsFunc(walls, func(w []r2.Point) bool { return plane.ToPolygon2(a, b, w) <= radius*radius })
			if g.Clear(a, b, radius) == hit || !g.Contains(a) {
				t.Fatalf("trial %d: the sweep from %v to %v of radius %v: hit is %v", trial, a, b, radius, hit)
			} else if hit {
				blocked++
			}
			checkNearest(t, g, a, radius, walls)
		}
	}
	if blocked < 5000 || blocked > 25000 {
		t.Errorf("%d of 30000 sweeps were blocked", blocked)
	}
}

func checkNearest(t *testing.T, g *roadmap.Grid, p r2.Point, within float64, walls [][]r2.Point) {
	t.Helper()
	want := math.Inf(1)
	for _, w := range walls {
		want = min(want, math.Sqrt(plane.ToPolygon2(p, p, w)))
	}
	nearest, found := g.Nearest(p, within)
	if found != (want < within) || found && math.Abs(nearest.Sub(p).Norm()-want) > 1e-9 {
		t.Fatalf("within %v of %v: got %v, %v; the nearest wall is %v away", within, p, nearest, found, want)
	}
}

// Sweeps along the cells' own lines meet every tie in the arithmetic.
func TestClearOnTheLattice(t *testing.T) {
	m := roadmap.Map{Width: 8, Height: 8, Resolution: 1, Cells: make([]int8, 64)}
	m.Cells[3*8+4] = 100
	wall := plane.Rect([4]float64{4, 3, 5, 4}).Vertices()
	g, err := roadmap.NewGrid(m, false)
	testkit.Check(t, err)
	at := func(i int) r2.Point { return r2.Point{X: float64(i%17) / 2, Y: float64(i/17) / 2} }
	for _, radius := range []float64{0, 0.5, 1, 1.75} {
		for i := range 17 * 17 * 17 * 17 {
			a, b := at(i%289), at(i/289)
			gap := math.Sqrt(plane.ToPolygon2(a, b, wall[:])) - radius
			exact := a.X == b.X || a.Y == b.Y
			if (exact || math.Abs(gap) > 1e-9) && g.Clear(a, b, radius) != (gap > 0) {
				t.Fatalf("from %v to %v at radius %v the gap is %v", a, b, radius, gap)
			}
		}
	}
}
