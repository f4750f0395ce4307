// Package bench reruns the paper's experiments: search with aggregation against the baseline, over ε.
package bench

import (
	"context"
	"runtime"
	"time"

	"github.com/shadowplan/shadowplan/search"
)

// Variant is one of the searches that are compared.
type Variant struct {
	Name    string
	Options search.Options
	Order   string // of the hidden objectives, for roads
	Rival   string // for a baseline, the variant that it is plotted against
}

// Outcome is how one search ended.
type Outcome struct {
	Paths    int
	Complete bool
	search.Stats
}

// Query is one start and goal. Against risk, ε is on length only, as in the paper.
type Query struct {
	World, Name string
	Solve       func(ctx context.Context, v Variant, eps float64) (Outcome, error)
}

// Experiment is every variant on every query at every ε.
type Experiment struct {
	Name     string
	Queries  []Query
	Variants []Variant
}

// Run is one measurement. If it is not complete, its time is only a lower bound.
type Run struct {
	World, Query, Variant string
	Eps, Seconds          float64
	Outcome
}

// Run measures until it is done or ctx ends, and returns the runs that it finished.
func (e *Experiment) Run(ctx context.Context, epsilons []float64, limit time.Duration, progress func(stage string, done, total int)) (runs []Run, err error) {
	for _, q := range e.Queries {
		for _, v := range e.Variants {
			for _, eps := range epsilons {
				progress(q.World+" "+q.Name+" "+v.Name, len(runs), len(e.Queries)*len(e.Variants)*len(epsilons))
				if len(runs) > 0 && runs[len(runs)-1].Seconds > 0.1 {
					runtime.GC() // the last run's garbage is not this one's cost
				}
				limited, cancel := context.WithTimeout(ctx, limit)
				began := time.Now()
				outcome, err := q.Solve(limited, v, eps)
				cancel()
				if err != nil || ctx.Err() != nil {
					return runs, err
				}
				runs = append(runs, Run{q.World, q.Name, v.Name, eps, time.Since(began).Seconds(), outcome})
			}
		}
	}
	return runs, nil
}
