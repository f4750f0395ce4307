package tuned

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/testkit"
)

// The proof is read at every point at which the search can stop: after each round and each wavefront.
func TestTheProvedEpsIsNeverBelowTheTrueGap(t *testing.T) {
	miniature(t)
	s := &solver{partner: new(parallel.Partner)}
	var finite, nearlyTight int
	for seed := range uint64(600) {
		w, rng := worldOf(seed), rand.New(rand.NewPCG(seed, 13))
		if seed%2 == 0 {
			w = testkit.PlanarWorld(rng, 30+rng.IntN(30), 3+rng.IntN(7))
		}
		exact := w.Front()
		s.Query = queryOf(w, []float64{0, 0.002, 0.1}[rng.IntN(3)])
		s.MaxRisk = []float64{0, 0.05, rng.Float64()}[rng.IntN(3)]
		s.Improved = func([]Path) {}
		setFirstTurn(rng.IntN(2) * rng.IntN(2000))
		check := func() {
			proved, got := s.provedEps(), costsOf(w, s.best.solutions)
			testkit.CheckProof(t, fmt.Sprint("seed ", seed), got, exact, proved, s.MaxRisk)
			if !s.best.complete() && !math.IsInf(proved, 1) {
				finite++
				if testkit.FrontGap(got, exact, s.MaxRisk) > proved/2 {
					nearlyTight++
				}
			}
		}
		if s.prepare() {
			s.search(watched{t.Context(), check})
			check()
		}
	}
	if finite < 2000 || nearlyTight < 200 {
		t.Errorf("only %d stops had a proof, and %d of those were within twice the true gap", finite, nearlyTight)
	}
}

// watched calls a function whenever the search asks whether it must stop.
type watched struct {
	context.Context
	asked func()
}

func (w watched) Err() error {
	w.asked()
	return nil
}
