package search

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/search/internal/tuned"
)

var inf = math.Inf(1)

// Obstacle says which edges touch one obstacle, and how deeply.
type Obstacle struct {
	// Risks holds the risk of level 1, 2 and so on. They rise strictly from above 0 to at most 1.
	// An edge of risk 1 cannot be taken.
	Risks []float64
	// Edges lists the edges that touch the obstacle, in rising order, and Levels the level of each.
	Edges  []int32
	Levels []uint16
}

// RiskProblem is planning under obstacle uncertainty. A path takes from each obstacle the worst risk
// on its edges. Its costs are {risk, length} with risk = 1 - ∏(1 - risk_i), and its hidden
// objectives are each obstacle's risk and then the length.
type RiskProblem struct {
	Graph       *Graph
	Start, Goal int
	Length      []float64 // per edge
	Obstacles   []Obstacle
}

// TotalRisk returns 1 - ∏(1 - risks[i]). It keeps the digits of small risks, and of a single one.
func TotalRisk(risks []float64) float64 {
	total := 0.0
	for _, r := range risks {
		total += float64(r * (1 - total)) // the conversion forbids fusing, so that all CPUs agree
	}
	return total
}

// SolveRisk returns the ε-approximate Pareto set, from safest to shortest. However early ctx ends,
// it returns a path if there is one. The tuned solver then also returns a safe one.
func SolveRisk(ctx context.Context, p RiskProblem, o Options) (Result, error) {
	o, err := o.normalised(2)
	if err = errors.Join(err, p.check()); err != nil {
		return Result{}, err
	}
	if !o.tuned() {
		return Solve(ctx, p.definition(), o)
	}
	g := p.Graph
	q := tuned.Query{
		Out:       g.out,
		In:        g.in,
		Directed:  g.directed,
		Ends:      g.ends,
		Length:    p.Length,
		Start:     int32(p.Start),
		Goal:      int32(p.Goal),
		EpsRisk:   o.Eps[0],
		EpsLength: o.Eps[1],
		MaxRisk:   o.Line,
		MaxMemory: o.MaxMemory,
		Progress:  func(generated, expanded int) { o.Progress(Stats{generated, expanded}) },
	}
	for _, obstacle := range p.Obstacles {
		q.Obstacles = append(q.Obstacles, tuned.Obstacle(obstacle))
	}
	for _, hint := range o.Hints {
		if g.joins(p.Start, p.Goal, hint) {
			q.Hints = append(q.Hints, convert[int32](hint))
		}
	}
	if o.Previous != nil {
		q.Trees = o.Previous.trees
	}
	if o.Improved != nil {
		q.Improved = func(paths []tuned.Path) { o.Improved(p.pathsOf(paths)) }
	}
	found := tuned.Solve(ctx, &q)
	return Result{
		Paths:       p.pathsOf(found.Paths),
		Complete:    found.Complete,
		EpsProved:   found.EpsProved,
		OutOfMemory: found.OutOfMemory,
		Stats:       Stats{found.Generated, found.Expanded},
		trees:       found.Trees,
	}, nil
}

// pathsOf prices the tuned solver's paths in floating point.
func (p *RiskProblem) pathsOf(found []tuned.Path) []Path {
	var set paretoSet // the solver's fixed point tells some costs apart that float64 does not
	for _, path := range found {
		edges := convert[int](path.Edges)
		length := sum(p.Length, edges)
		set.add(Path{
			Costs:    []float64{TotalRisk(path.Risks), length},
			Hidden:   append(path.Risks, length),
			Vertices: p.Graph.walk(p.Start, edges),
			Edges:    edges,
		})
	}
	return set.paths
}

func sum(cost []float64, edges []int) (total float64) {
	for _, e := range edges {
		total += cost[e]
	}
	return total
}

func (p *RiskProblem) check() error {
	if err := p.Graph.checkEnds(p.Start, p.Goal); err != nil {
		return err
	}
	for i, o := range p.Obstacles {
		if err := o.check(p.Graph.Edges()); err != nil {
			return fmt.Errorf("obstacle %d: %w", i, err)
		}
	}
	return p.Graph.checkCosts("the length", p.Length)
}

func (o *Obstacle) check(edges int) error {
	last := 0.0
	for level, r := range o.Risks {
		if !(r > last && r <= 1) {
			return fmt.Errorf("level %d has risk %v; want above %v and at most 1", level+1, r, last)
		}
		last = r
	}
	if len(o.Levels) != len(o.Edges) {
		return fmt.Errorf("%d levels for %d edges", len(o.Levels), len(o.Edges))
	}
	before := int32(-1)
	for k, e := range o.Edges {
		if e <= before || int(e) >= edges {
			return fmt.Errorf("edge %d follows %d; want rising ids below %d", e, before, edges)
		}
		if level := int(o.Levels[k]); level < 1 || level > len(o.Risks) {
			return fmt.Errorf("edge %d has level %d; want 1 to %d", e, level, len(o.Risks))
		}
		before = e
	}
	return nil
}

// definition states p as the paper does, with its heuristic: the shortest distance to the goal for
// length, and zero for risk.
func (p *RiskProblem) definition() Problem[float64] {
	type touch struct {
		obstacle int
		risk     float64
	}
	m := len(p.Obstacles)
	touches := make([][]touch, len(p.Length))
	length := slices.Clone(p.Length)
	for i, o := range p.Obstacles {
		for k, e := range o.Edges {
			risk := o.Risks[o.Levels[k]-1]
			touches[e] = append(touches[e], touch{i, risk})
			if risk == 1 {
				length[e] = inf
			}
		}
	}
	toGoal := p.Graph.DistancesTo(p.Goal, length)
	return Problem[float64]{
		Graph: p.Graph, Start: p.Start, Goal: p.Goal, Initial: make([]float64, m+1), Objectives: 2,
		Feeds: append(make([]int, m), 1),
		Extend: func(hidden []float64, edge int) bool {
			for _, t := range touches[edge] {
				hidden[t.obstacle] = max(hidden[t.obstacle], t.risk)
			}
			hidden[m] += length[edge]
			return hidden[m] < inf
		},
		Aggregate: func(costs, hidden []float64) { costs[0], costs[1] = TotalRisk(hidden[:m]), hidden[m] },
		Heuristic: func(hidden []float64, v int) bool {
			hidden[m] += toGoal.From(v)
			return hidden[m] < inf
		},
	}
}
