package tuned

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/testkit"
)

// waysToTarget returns, for each vertex, the weights per obstacle and then the length of every way to the
// direction's target that no other dominates.
func waysToTarget(w testkit.World, d *direction) [][][]float64 {
	g := w.Graph
	g.Start = int(d.target)
	if !d.backward {
		g.Edges = slices.Clone(g.Edges)
		for e, ends := range g.Edges {
			g.Edges[e] = [2]int32{ends[1], ends[0]}
		}
	}
	n := len(d.Obstacles)
	return g.Fixpoint(make([]float64, n+1), func(way []float64, edge int) []float64 {
		if d.length(int32(edge)) == unbounded {
			return nil
		}
		for _, k := range d.touchesOf(int32(edge)) {
			way[k.obstacle] = max(way[k.obstacle], float64(d.weight[k.level]))
		}
		way[n] += float64(d.length(int32(edge)))
		return way
	})
}

// enterRandomState puts a pass at a random level of about half of the obstacles.
func enterRandomState(p *pass, rng *rand.Rand) {
	p.resetStates()
	for o := range int32(len(p.Obstacles)) {
		level := p.firstLevel[o] + rng.Int32N(p.firstLevel[o+1]-p.firstLevel[o])
		if weight := p.weight[level]; weight > 0 && weight < unbounded/4 && rng.IntN(2) == 0 {
			p.active = append(p.active, o)
			p.exposure[o].weight = weight
		}
	}
}

// leastAdded returns the least cost that one of the ways adds to the pass's state.
func leastAdded(p *pass, m multiplier, ways [][]float64) float64 {
	least := math.Inf(1)
	for _, way := range ways {
		cost := way[len(way)-1] * float64(-m.countsLength)
		for o, weight := range way[:len(way)-1] {
			cost += m.lambda * max(0, weight-float64(p.exposure[o].weight))
		}
		least = min(least, cost)
	}
	return least
}

func TestNoBoundIsAboveTheTrueCost(t *testing.T) {
	s := &solver{partner: new(parallel.Partner)}
	p := new(pass)
	var raised, saved int
	for seed := range uint64(2000) {
		w, rng := worldOf(seed), rand.New(rand.NewPCG(seed, 11))
		if s.Query = queryOf(w, 0); !s.prepare() {
			continue
		}
		s.prepareWavefronts()
		for i := range s.directions {
			d := &s.directions[i]
			ways := waysToTarget(w, d)
			p.reset(d, &s.best, mode{})
			unit := d.lengthScale / d.weightScale
			for k, m := range []multiplier{{unit / 3, -1}, {3 * unit, -1}, {1e3 * unit, -1}, {1, 0}} {
				d.addBound(&s.wavefronts[i], m, maxCost)
				for v := range int32(w.Vertices) {
					enterRandomState(p, rng)
					bound, least := p.leastToGo(v, k), leastAdded(p, m, ways[v])
					if bound > least+1e-12*float64(d.costToGo[v][k]) && d.fromSource[v] < unbounded {
						t.Fatalf("seed %d, λ %v, vertex %d: the bound is %v, but a way adds %v", seed, m, v, bound, least)
					}
					if bound > 1.01*float64(d.toTarget[v]) {
						raised++
					}
					if bound < float64(d.costToGo[v][k]) {
						saved++
					}
				}
			}
		}
	}
	if raised < 10000 || saved < 10000 {
		t.Errorf("only %d bounds counted any risk, and %d states saved on one", raised, saved)
	}
}
