// Package bench reruns the paper's experiments: search with aggregation against the baseline, over ε.
package bench

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strconv"
	"text/tabwriter"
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
				if cancel(); err != nil || ctx.Err() != nil {
					return runs, err
				}
				runs = append(runs, Run{q.World, q.Name, v.Name, eps, time.Since(began).Seconds(), outcome})
			}
		}
	}
	return runs, nil
}

// WriteCSV writes a row per run.
func WriteCSV(w io.Writer, runs []Run) error {
	rows := [][]string{{"world", "query", "algorithm", "eps", "seconds", "seconds_is", "paths", "generated", "expanded"}}
	for _, r := range runs {
		kind := "measured"
		if !r.Complete {
			kind = "lower_bound"
		}
		rows = append(rows, []string{
			r.World, r.Query, r.Variant, fmt.Sprint(r.Eps), fmt.Sprint(r.Seconds), kind,
			strconv.Itoa(r.Paths), strconv.Itoa(r.Generated), strconv.Itoa(r.Expanded),
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// group is the runs of one variant at one ε in one world.
type group []Run

func groups(runs []Run) (all []group) {
	for _, r := range runs {
		i := slices.IndexFunc(all, func(g group) bool { return g[0].World == r.World && g[0].Variant == r.Variant && g[0].Eps == r.Eps })
		if i < 0 {
			i, all = len(all), append(all, nil)
		}
		all[i] = append(all[i], r)
	}
	return all
}

func (g group) median(of func(Run) float64) float64 {
	values := make([]float64, len(g))
	for i, r := range g {
		values[i] = of(r)
	}
	slices.Sort(values)
	return (values[len(g)/2] + values[(len(g)-1)/2]) / 2
}

func (g group) finished() group {
	return slices.DeleteFunc(slices.Clone(g), func(r Run) bool { return !r.Complete })
}

// medianIsBound reports whether a run that was cut short may decide the median time.
func (g group) medianIsBound() bool { return 2*len(g.finished()) <= len(g) }

func seconds(r Run) float64 { return r.Seconds }

// WriteSummary writes a table of the median times.
func WriteSummary(w io.Writer, runs []Run) error {
	text := "world\talgorithm\tε\tfinished\tmedian ms\n"
	for _, g := range groups(runs) {
		bound := ""
		if g.medianIsBound() {
			bound = "over "
		}
		text += fmt.Sprintf("%s\t%s\t%v\t%d of %d\t%s%.1f\n", g[0].World, g[0].Variant, g[0].Eps, len(g.finished()), len(g), bound, 1e3*g.median(seconds))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, text); err != nil {
		return err
	}
	return table.Flush()
}
