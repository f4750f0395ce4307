package planner_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/pq"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// lattice is a grid search on a map's cell centres, for a disc of some radius.
type lattice struct {
	roadmap.Map
	grid   *roadmap.Grid
	radius float64
	free   []int
	isFree []bool
}

func newLattice(t *testing.T, m roadmap.Map, radius float64) *lattice {
	grid, err := roadmap.NewGrid(m, false)
	testkit.Check(t, err)
	l := &lattice{Map: m, grid: grid, radius: radius, isFree: make([]bool, len(m.Cells))}
	for c := range m.Cells {
		if l.isFree[c] = grid.Clear(l.centre(c), l.centre(c), radius); l.isFree[c] {
			l.free = append(l.free, c)
		}
	}
	return l
}

func (l *lattice) centre(c int) r2.Point {
	return r2.Point{X: float64(c%l.Width) + 0.5, Y: float64(c/l.Width) + 0.5}.Mul(l.Resolution).Add(l.Origin)
}

// lengths runs Theta* from a cell to all others, or with anyAngle false, plain Dijkstra on 8 neighbours.
func (l *lattice) lengths(from int, anyAngle bool) []float64 {
	length, parent, closed := make([]float64, len(l.Cells)), make([]int, len(l.Cells)), make([]bool, len(l.Cells))
	for c := range length {
		length[c] = math.Inf(1)
	}
	length[from], parent[from] = 0, from
	var open pq.Heap[float64]
	for open.Push(0, int32(from)); open.Len() > 0; {
		_, next := open.Pop()
		c := int(next)
		for k := 0; k < 9 && !closed[c]; k++ {
			x, y := c%l.Width+k%3-1, c/l.Width+k/3-1
			n := y*l.Width + x
			if x < 0 || y < 0 || x >= l.Width || y >= l.Height || !l.isFree[n] || closed[n] {
				continue
			}
			for _, via := range []int{parent[c], c} {
				d := length[via] + plane.Norm(l.centre(via).Sub(l.centre(n)))
				if d < length[n]-1e-9 && (via == c || anyAngle && l.grid.Clear(l.centre(via), l.centre(n), l.radius)) {
					length[n], parent[n] = d, via
					open.Push(d, int32(n))
				}
			}
		}
		closed[c] = true
	}
	return length
}

// builder is roadmap.Workspace.Build, or another way to the same end.
type builder func(roadmap.Workspace, context.Context, roadmap.Space, roadmap.Options) (*roadmap.Roadmap, error)

// compareWithGrid plans 200 random pairs. Each that a grid search joins with 5 cm to spare must have a
// path. It returns their lengths over Theta*'s, leaving out the pairs that a straight line joins.
func compareWithGrid(t *testing.T, m roadmap.Map, samples int, build builder) (ratios []float64) {
	workspace := roadmap.Workspace{Map: &m}
	disc, err := robot.NewDiscIn(workspace, defaults.Radius)
	testkit.Check(t, err)
	r, err := build(workspace, t.Context(), disc, roadmap.Options{Samples: samples, Seed: 1})
	testkit.Check(t, err)
	p, rng := planner.NewPlanar[*shadows.Field](disc, r), rand.New(rand.NewPCG(1, 1))
	roomy, tight := newLattice(t, m, defaults.Radius+0.05), newLattice(t, m, defaults.Radius)
	for range 8 {
		from := roomy.free[rng.IntN(len(roomy.free))]
		joined, best := roomy.lengths(from, false), tight.lengths(from, true)
		for range 25 {
			to := roomy.free[rng.IntN(len(roomy.free))]
			if math.IsInf(joined[to], 1) {
				continue
			}
			a, b := roomy.centre(from), roomy.centre(to)
			path := plan(t, p, []float64{a.X, a.Y}, []float64{b.X, b.Y}, planner.Options{Shortcut: true}).Paths[0]
			for k, q := range path.Waypoints[1:] {
				if !disc.Connects(path.Waypoints[k], q) {
					t.Fatalf("the path from %v to %v touches a wall", a, b)
				}
			}
			if !tight.grid.Clear(a, b, defaults.Radius) {
				ratios = append(ratios, path.Length/best[to])
			}
		}
	}
	if len(ratios) < 80 {
		t.Fatalf("only %d pairs were round a corner", len(ratios))
	}
	return ratios
}

func TestPathsOnRealMaps(t *testing.T) {
	for _, name := range []string{"tb3_sandbox", "depot"} {
		m, _, err := roadmap.ReadMap(testkit.Data(t, "maps/"+name+".yaml"))
		testkit.Check(t, err)
		ratios := compareWithGrid(t, m, defaults.Samples, roadmap.Workspace.Build)
		t.Logf("%s: over %d pairs round a corner, the median length is %.4f of Theta*'s", name, len(ratios), testkit.Median(ratios))
		if testkit.Median(ratios) > 1.02 {
			t.Errorf("%s: paths are over 2 %% longer than an any-angle search's", name)
		}
	}
}

// Twenty samples cannot find these doors by luck.
func TestPathsThroughNarrowDoors(t *testing.T) {
	m := roadmap.Map{Width: 240, Height: 160, Resolution: 0.05, Cells: make([]int8, 240*160)}
	for c := range m.Cells {
		if x, y := c%240, c/240; x%40 >= 30 && (y+50*(x/40))%160 >= 11 {
			m.Cells[c] = 100
		}
	}
	compareWithGrid(t, m, 20, roadmap.Workspace.Build)
	compareWithGrid(t, m, 20, func(_ roadmap.Workspace, ctx context.Context, disc roadmap.Space, o roadmap.Options) (*roadmap.Roadmap, error) {
		return roadmap.Build(ctx, disc, o) // which has the disc survey its map
	})
}
