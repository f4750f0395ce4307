package search

import (
	"context"
	"errors"
	"fmt"

	"github.com/shadowplan/shadowplan/internal/parallel"
)

// SumProblem is the classic multi-objective shortest path: each objective is a sum over the edges.
type SumProblem struct {
	Graph       *Graph
	Start, Goal int
	Costs       [][]float64 // per objective and edge
}

// SolveSum returns the ε-approximate Pareto set. However early ctx ends, it returns a path if there
// is one. The tuned solver serves up to three objectives.
func SolveSum(ctx context.Context, p SumProblem, o Options) (Result, error) {
	o, err := o.normalised(len(p.Costs))
	if err = errors.Join(err, p.check()); err != nil {
		return Result{}, err
	}
	k := len(p.Costs)
	toGoal := make([]Distances, k)
	_ = parallel.For(context.WithoutCancel(ctx), k, func(i int) { // without cancelling it cannot fail
		toGoal[i] = p.Graph.DistancesTo(p.Goal, p.Costs[i])
	})
	if o.tuned() && k <= 3 {
		return p.solveTriple(ctx, toGoal, o), nil
	}
	feeds := make([]int, k)
	for i := range feeds {
		feeds[i] = i
	}
	return Solve(ctx, Problem[float64]{
		Graph: p.Graph, Start: p.Start, Goal: p.Goal, Initial: make([]float64, k), Objectives: k, Feeds: feeds,
		Extend: func(hidden []float64, edge int) bool {
			for i, cost := range p.Costs {
				hidden[i] += cost[edge]
			}
			return true
		},
		Aggregate: func(costs, hidden []float64) { copy(costs, hidden) },
		Heuristic: func(hidden []float64, v int) bool {
			for i, d := range toGoal {
				hidden[i] += d.From(v)
			}
			return hidden[0] < inf
		},
	}, o)
}

func (p *SumProblem) check() error {
	if err := p.Graph.checkEnds(p.Start, p.Goal); err != nil {
		return err
	}
	if len(p.Costs) == 0 {
		return errors.New("the problem has no costs")
	}
	for i, cost := range p.Costs {
		if err := p.Graph.checkCosts(fmt.Sprint("cost ", i), cost); err != nil {
			return err
		}
	}
	return nil
}

func (p *SumProblem) path(edges []int) Path {
	costs := make([]float64, len(p.Costs))
	for i, cost := range p.Costs {
		costs[i] = sum(cost, edges)
	}
	return Path{costs, costs, p.Graph.walk(p.Start, edges), edges}
}
