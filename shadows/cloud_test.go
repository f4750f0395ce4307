package shadows_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/spatial/kdtree"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/shadows"
)

func sphere(rng *rand.Rand, n int, radius float64) (points []r3.Vector) {
	for range n {
		points = append(points, r3.Vector{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}.Normalize().Mul(radius))
	}
	return points
}

func TestCloud(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shells := []shadows.Shell{{Distance: 1, Risk: 0.9}, {Distance: 3, Risk: 0.2}, {Distance: 2, Risk: 0.1}, {Distance: 4}}
	for n := 1; n < 400; n++ {
		points := sphere(rng, n, 1)
		cloud, err := shadows.NewCloud("c", points, shells)
		testkit.Check(t, err)
		if !slices.Equal(cloud.Risks(), []float64{0.2, 0.9}) || !slices.Equal(cloud.Distances(), []float64{3, 1}) {
			t.Fatalf("levels %v at %v", cloud.Risks(), cloud.Distances())
		}
		for _, q := range sphere(rng, 5, 2*rng.Float64()) {
			want := 0.7
			for _, p := range points {
				want = min(want, p.Distance(q))
			}
			if got := cloud.Distance(q, 0.7); math.Abs(got-want) > 1e-15 {
				t.Fatalf("%d points: distance %v, want %v", n, got, want)
			}
		}
	}
}

// BenchmarkCloudDistance queries from 10 mm inside a hollow of radius 50 mm.
func BenchmarkCloudDistance(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	points, queries := sphere(rng, 50000, 50), sphere(rng, 1000, 40)
	cloud, err := shadows.NewCloud("c", points, []shadows.Shell{{Distance: 1, Risk: 1}})
	testkit.Check(b, err)
	var theirs kdtree.Points
	for _, p := range points {
		theirs = append(theirs, kdtree.Point{p.X, p.Y, p.Z})
	}
	tree := kdtree.New(theirs, true)
	for name, query := range map[string]func(r3.Vector){
		"ours":  func(q r3.Vector) { cloud.Distance(q, 15) },
		"gonum": func(q r3.Vector) { tree.Nearest(kdtree.Point{q.X, q.Y, q.Z}) },
	} {
		b.Run(name, func(b *testing.B) {
			testkit.TimeEach(b, 1, func(int) {
				for _, q := range queries {
					query(q)
				}
			})
		})
	}
}
