package robot_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func vectorAt(row []float64, i int) r3.Vector { return r3.Vector{X: row[i], Y: row[i+1], Z: row[i+2]} }

func newCRISP(t testing.TB, entries [2]r3.Vector) *robot.CRISP {
	side := entries[1].Sub(entries[0]).Ortho().Mul(0.06).Add(entries[0])
	half := r3.Vector{X: 0.03, Y: 0.03, Z: 0.03}
	crisp, err := robot.NewCRISP(robot.CRISPSpec{Entries: entries, Workspace: [2]r3.Vector{side.Sub(half), side.Add(half)}})
	testkit.Check(t, err)
	return crisp
}

func tipOf(crisp *robot.CRISP, q []float64) r3.Vector {
	camera, _ := crisp.Shape(q)
	return camera[len(camera)-1]
}

// TestCRISPFindsTheRecordedTips holds for any file in the format of IRIS's solved configurations.
// Name another in SHADOWPLAN_CRISP_SHAPES.
func TestCRISPFindsTheRecordedTips(t *testing.T) {
	const controls, tip, cameraBase, wrench, snareBase, residual, columns = 2, 12, 18, 25, 32, 46, 47
	path := os.Getenv("SHADOWPLAN_CRISP_SHAPES")
	if path == "" {
		path = testkit.Data(t, "crisp/solved_configurations.txt")
	}
	rng := rand.New(rand.NewPCG(1, 1))
	var rows, found, unsolved, inconsistent, otherShape int
	testkit.Check(t, textio.Rows(path, func(l *textio.Line) error {
		row := make([]float64, columns)
		for i := range row {
			row[i] = l.Float(i, "a value")
		}
		if l.Failed() || row[residual] >= 1e-6 {
			return nil
		}
		crisp := newCRISP(t, [2]r3.Vector{vectorAt(row, cameraBase), vectorAt(row, snareBase)})
		recorded := slices.Concat(row[controls:controls+10], row[wrench:wrench+6])
		guess := slices.Clone(recorded)
		for i := 10; i < len(guess); i++ {
			guess[i] *= 1 + 0.05*(2*rng.Float64()-1)
		}
		rows++
		switch q := crisp.Solve(guess); {
		case q != nil && tipOf(crisp, q).Distance(vectorAt(row, tip)) <= 1e-4:
			found++
		case tipOf(crisp, recorded).Distance(vectorAt(row, tip)) > 1e-4:
			inconsistent++
		case q == nil:
			unsolved++
		default:
			otherShape++
		}
		return nil
	}))
	t.Logf("of %d rows, %d tips found; the recorded wrench itself misses on %d, no convergence on %d, another shape on %d",
		rows, found, inconsistent, unsolved, otherShape)
	if rows == 0 || found*10 < rows*9 {
		t.Errorf("found %d of %d tips; want 90 %%", found, rows)
	}
}

var testEntries = [2]r3.Vector{{}, {Z: 0.03}}

func TestCRISPRefusesUnsolvedShapes(t *testing.T) {
	crisp := newCRISP(t, testEntries)
	q := slices.Clone(crisp.Roots()[0])
	testkit.Check(t, crisp.Check(q))
	q[0] += 0.002
	testkit.WantError(t, crisp.Check(q), "grasp")
	if crisp.Connects(crisp.Roots()[0], q) {
		t.Error("a motion ends at a shape that is not solved")
	}
	if q = crisp.Solve(q); q == nil || crisp.Check(q) != nil || !crisp.Connects(q, crisp.Roots()[0]) {
		t.Error("the solved shape is refused")
	}
	q[0], q[1] = 0.005, 0.005 // the tubes cannot reach each other
	if crisp.Solve(q) != nil {
		t.Error("an impossible grasp was solved")
	}
}

func TestCRISPEdgesStayOnOneBranch(t *testing.T) {
	crisp, rng, pairs := newCRISP(t, testEntries), rand.New(rand.NewPCG(2, 2)), 0
	for range 60 {
		q := crisp.Steer(crisp.Roots()[0], crisp.Sample(rng))
		if q == nil {
			continue
		}
		guess := slices.Clone(q)
		for i := 10; i < len(guess); i++ {
			guess[i] = 0.05 * rng.NormFloat64()
		}
		if other := crisp.Solve(guess); other != nil && tipOf(crisp, other).Distance(tipOf(crisp, q)) > 1e-3 {
			if pairs++; crisp.Connects(q, other) {
				t.Fatalf("an edge jumps between two shapes of the controls %v", q[:10])
			}
		}
	}
	if pairs < 5 {
		t.Errorf("only %d controls had a second shape", pairs)
	}
}

func TestCRISPLevelsBoundFineSampling(t *testing.T) {
	crisp, rng := newCRISP(t, testEntries), rand.New(rand.NewPCG(3, 3))
	var shells []shadows.Shell
	for k := 1.0; k <= 20; k++ {
		shells = append(shells, shadows.Shell{Distance: 0.002 * k, Risk: 1 / k})
	}
	touched, a := 0, crisp.Roots()[0]
	for range 25 {
		b := crisp.Steer(a, crisp.Sample(rng))
		if b == nil || !crisp.Connects(a, b) {
			continue
		}
		point := tipOf(crisp, a).Add(tipOf(crisp, b)).Mul(0.5).Add(r3.Vector{Z: 0.02 * rng.NormFloat64()})
		cloud, err := shadows.NewCloud("point", []r3.Vector{point}, shells)
		testkit.Check(t, err)
		levels := []int{0}
		crisp.Levels(a, b, []*shadows.Cloud{cloud}, levels)
		nearest := nearestOnMotion(t, crisp, a, b, point) - 0.508e-3
		truth := len(slices.DeleteFunc(slices.Clone(cloud.Distances()), func(d float64) bool { return d < nearest }))
		if levels[0] < truth || levels[0] > truth+1 {
			t.Errorf("level %d for a clearance of %.4f, which is level %d", levels[0], nearest, truth)
		}
		touched, a = touched+min(truth, 1), b
	}
	if touched < 10 {
		t.Errorf("only %d motions touched a shadow", touched)
	}
}

// nearestOnMotion solves 200 shapes along a motion, each from the last.
func nearestOnMotion(t *testing.T, crisp *robot.CRISP, a, b []float64, point r3.Vector) float64 {
	nearest, q := math.Inf(1), slices.Clone(a)
	for step := 0.0; step <= 200; step++ {
		s := step / 200
		q[0], q[1] = a[0]+s*(b[0]-a[0]), a[1]+s*(b[1]-a[1])
		for _, i := range []int{2, 6} {
			dot := a[i]*b[i] + a[i+1]*b[i+1] + a[i+2]*b[i+2] + a[i+3]*b[i+3]
			angle := cmp.Or(math.Acos(min(1, math.Abs(dot))), 1e-9)
			for k := i; k < i+4; k++ {
				q[k] = math.Sin((1-s)*angle)*a[k] + math.Copysign(math.Sin(s*angle), dot)*b[k]
			}
		}
		if q = crisp.Solve(q); q == nil {
			t.Fatal("a shape on a valid motion does not converge")
		}
		camera, snare := crisp.Shape(q)
		for _, curve := range [][]r3.Vector{camera, snare} {
			for k := 1; k < len(curve); k++ {
				for _, u := range []float64{0, 0.25, 0.5, 0.75, 1} {
					nearest = min(nearest, curve[k-1].Mul(1-u).Add(curve[k].Mul(u)).Distance(point))
				}
			}
		}
	}
	return nearest
}

func TestCRISPRoadmapIsConnected(t *testing.T) {
	r, err := roadmap.Build(t.Context(), newCRISP(t, testEntries), roadmap.Options{Samples: 40, Seed: 1})
	testkit.Check(t, err)
	toFirst := r.Graph().DistancesTo(0, r.Lengths())
	for v := range 40 {
		if err := r.Space().Check(r.Config(v)); err != nil || math.IsInf(toFirst.From(v), 1) {
			t.Fatalf("vertex %d is %v from the first: %v", v, toFirst.From(v), err)
		}
	}
}
