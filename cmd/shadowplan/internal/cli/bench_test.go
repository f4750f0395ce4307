package cli

import (
	"math/rand/v2"
	"testing"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/dimacs"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/scene"
	"github.com/shadowplan/shadowplan/search"
)

// BenchmarkScenes times the set-up of the arm's and CRISP's scenes, and their exact fronts.
func BenchmarkScenes(b *testing.B) {
	for _, name := range []string{"fridge", "crisp", "pleural"} {
		b.Run(name, func(b *testing.B) {
			o := scene.Options{Data: testkit.Data(b, "crisp")}
			var s *scene.Scene
			var err error
			b.Run("roadmap+risks", func(b *testing.B) {
				testkit.TimeEach(b, 1, func(int) {
					s, err = scene.Open(b.Context(), example(name+".yaml"), o)
					testkit.Check(b, err)
				})
			})
			b.Run("query", func(b *testing.B) {
				var r planner.Choice
				exact := s.Request
				exact.Options = planner.Options{Shortcut: exact.Shortcut}
				testkit.TimeEach(b, 1, func(int) {
					r, err = s.Choose(b.Context(), exact)
					testkit.Check(b, err)
				})
				b.ReportMetric(float64(len(r.Paths)), "paths")
			})
			b.Run("20-random-queries", func(b *testing.B) {
				testkit.TimeEach(b, 20, func(i int) {
					rng, n := rand.New(rand.NewPCG(uint64(i), 1)), s.Roadmap().Graph().Vertices()
					_, _ = s.PlanVertices(b.Context(), rng.IntN(n), rng.IntN(n), planner.Options{}) // some ends are in walls
				})
			})
		})
	}
}

func BenchmarkNetmaker(b *testing.B) {
	file, err := dimacs.Read([]string{testkit.Data(b, "additive/netmaker_3.gr")}, false)
	testkit.Check(b, err)
	g, err := search.NewDigraph(len(file.IDs), file.Arcs)
	testkit.Check(b, err)
	var problems []search.SumProblem
	for ids := range testkit.Expected(b, "additive/front_sizes.csv") {
		start, _ := file.Vertex(ids[0])
		goal, _ := file.Vertex(ids[1])
		problems = append(problems, search.SumProblem{Graph: g, Start: start, Goal: goal, Costs: file.Costs})
	}
	testkit.TimeEach(b, len(problems), func(i int) {
		_, err := search.SolveSum(b.Context(), problems[i], search.Options{})
		testkit.Check(b, err)
	})
}
