package tuned

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowplan/shadowplan/internal/parallel"
)

func TestARepairedTreeHasTheTrueDistances(t *testing.T) {
	s, fresh := &solver{partner: new(parallel.Partner)}, &solver{partner: new(parallel.Partner)}
	for seed := range uint64(3000) {
		w, rng := worldOf(seed), rand.New(rand.NewPCG(seed, 12))
		s.Query = queryOf(w, 0)
		s.prepare()
		earlier := Trees{slices.Clone(s.toGoal.Back), slices.Clone(s.fromStart.Back)}
		// Edges change their ends and lengths, some vanish, and the trip moves.
		for range rng.IntN(4) {
			w.Edges[rng.IntN(len(w.Edges))][rng.IntN(2)] = rng.Int32N(int32(w.Vertices))
			w.Length[rng.IntN(len(w.Edges))] *= 3 * rng.Float64()
		}
		if rng.IntN(2) == 0 {
			last := len(w.Edges) - 1
			w.Start, w.Directed = rng.IntN(w.Vertices), rng.IntN(2) == 0
			w.Edges, w.Length = w.Edges[:last], w.Length[:last]
			for i := range w.Risk {
				w.Risk[i] = w.Risk[i][:last]
			}
		}
		s.Query, fresh.Query = queryOf(w, 0), queryOf(w, 0)
		s.Trees = earlier
		s.prepare()
		fresh.prepare()
		if !slices.Equal(s.toGoal.Dist, fresh.toGoal.Dist) || !slices.Equal(s.fromStart.Dist, fresh.fromStart.Dist) {
			t.Fatalf("seed %d: got %v and %v, want %v and %v", seed, s.toGoal.Dist, s.fromStart.Dist, fresh.toGoal.Dist, fresh.fromStart.Dist)
		}
	}
}
