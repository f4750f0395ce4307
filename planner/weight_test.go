package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// weighed returns length + weight × risk, where time counts as the distance at the robot's speed.
func weighed(p planner.Path, r planner.Request) float64 {
	if p.Times != nil {
		return p.Times[len(p.Times)-1]*r.Speed + r.RiskWeight*p.Risk
	}
	return p.Length + r.RiskWeight*p.Risk
}

// yard is a trip of 12 m past eight crates, which are known to between 3 and 40 cm, and past some people.
func yard(t testing.TB, kind robotKind, empty *planar, seed uint64, people int) (*planar, planner.Request) {
	rng := rand.New(rand.NewPCG(seed, 20))
	r := planner.Request{Start: kind.at(2, 6), Goal: kind.at(14, 6), Options: usual(defaults.Clearance)}
	r.Speed = 1.1
	obstacles := walkers(int(seed), people, r.Start)
	for range 8 {
		at := r2.Point{X: 4.5 + 7*rng.Float64(), Y: 3.5 + 5*rng.Float64()}
		obstacles = append(obstacles, crate("", at, 0.3+0.6*rng.Float64(), 0.03*math.Pow(0.4/0.03, rng.Float64())))
	}
	return among(t, empty, obstacles...), r
}

// sweep returns the paths that are selected without a weight, under so many limits up to the request's.
func sweep(t testing.TB, p *planar, r planner.Request, limits int) (selected []planner.Path) {
	const least = 2e-5
	ceiling := r.MaxRisk
	for i := range limits {
		r.RiskWeight, r.MaxRisk = 0, ceiling*math.Pow(least/ceiling, float64(i)/float64(limits-1))
		c, err := p.Choose(t.Context(), r)
		if testkit.Check(t, err); c.Selected >= 0 {
			selected = append(selected, c.Paths[c.Selected])
		}
	}
	return selected
}

// excessOver returns by how many metres the request's choice is worse than the best of some paths.
func excessOver(t testing.TB, p *planar, r planner.Request, paths []planner.Path) float64 {
	_, selected := choose(t, p, r)
	if selected.Risk > r.MaxRisk {
		t.Errorf("the risk %v is over the limit", selected.Risk)
	}
	best := math.Inf(1)
	for _, path := range paths {
		best = min(best, weighed(path, r))
	}
	return weighed(selected, r) - best
}

// BenchmarkAgainstSweep compares the choice under a weight with the best of 40 limits, in centimetres. It also gives the time that
// the choice takes, over that without a weight.
func BenchmarkAgainstSweep(b *testing.B) {
	const worlds = 40
	weights := []float64{5, 20, 100}
	for _, kind := range robotKinds[1:] {
		for _, model := range []shadows.Model{{}, {Tight: true}, {Tight: true, TailDOF: 4}} {
			for _, people := range []int{0, 8} {
				b.Run(fmt.Sprintf("%s/tight=%v/dof=%v/people=%d", kind.name, model.Tight, model.TailDOF, people), func(b *testing.B) {
					empty := kind.build(b, testkit.Room(16, 12, 0.05), model, 1000)
					excesses, took := make([][]float64, len(weights)), make([]time.Duration, len(weights)+1)
					for seed := range uint64(worlds) {
						p, r := yard(b, kind, empty, seed, people)
						paths := sweep(b, p, r, 40)
						for i := 0; i <= len(weights) && paths != nil; i++ {
							r.RiskWeight = append(weights, 0)[i]
							began := time.Now()
							excess := excessOver(b, p, r, paths)
							if took[i] += time.Since(began); i < len(weights) {
								excesses[i] = append(excesses[i], 100*excess)
							}
						}
					}
					for i, weight := range weights {
						slices.Sort(excesses[i])
						b.ReportMetric(excesses[i][len(excesses[i])/2], fmt.Sprint(weight, "m:median"))
						b.ReportMetric(excesses[i][len(excesses[i])*9/10], fmt.Sprint(weight, "m:p90"))
						b.ReportMetric(float64(took[i])/float64(took[len(weights)]), fmt.Sprint(weight, "m:time"))
					}
					b.ReportMetric(0, "ns/op")
				})
			}
		}
	}
}
