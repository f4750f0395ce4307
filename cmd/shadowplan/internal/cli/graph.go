package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/golang/geo/r2"
	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/dimacs"
	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/search"
)

type graphFlags struct {
	searchFlags
	queries queryFlags
	model   string
}

type costPath struct {
	Costs    []float64 `json:"costs"`
	Vertices []int     `json:"vertices"`
}

var models = []string{"sum", "risk"}

func graphCommand(out *console) *cobra.Command {
	var f graphFlags
	c := &cobra.Command{
		Use:   "graph FILE.gr...",
		Short: "Find Pareto sets on DIMACS graphs",
		Long: `Find Pareto sets on DIMACS graphs, plain or gzipped, with one cost a file or several a line.

With --model sum every cost adds up along a path. With --model risk the last cost is the length,
each other is the safety (1 - risk) of one obstacle, and a path's costs are its risk and length.`,
		Example: "  shadowplan graph examples/ferry.gr --model sum --eps 0 --start 1 --goal 6",
		Args:    cobra.MinimumNArgs(1),
		RunE:    f.run,
	}
	f.register(c, out)
	f.registerAlgorithm(c)
	f.registerEps(c, "ε on every objective")
	f.queries.register(c)
	c.Flags().StringVar(&f.model, "model", "sum", "sum or risk")
	choices(c, "model", models)
	return c
}

func (f *graphFlags) run(c *cobra.Command, paths []string) error {
	o, err := f.options()
	if err != nil {
		return err
	}
	f.model = strings.ToLower(f.model)
	if !slices.Contains(models, f.model) {
		return fmt.Errorf("--model is %q; %s", f.model, textio.Suggest(f.model, models))
	}
	file, err := dimacs.Read(paths, f.model == "risk")
	if err != nil {
		return err
	}
	queries, err := f.queries.read(c, file.Vertex)
	if err != nil {
		return err
	}
	names, solve, err := f.solver(file, o)
	if err != nil {
		return err
	}
	if f.plot != "" && len(names) < 2 {
		return errors.New("--plot needs two objectives or more")
	}
	return eachQuery(c.Context(), len(queries), func(i int) error {
		q := queries[i]
		a := answer[costPath]{Start: int64(file.IDs[q[0]]), Goal: new(int64(file.IDs[q[1]]))}
		var r search.Result
		err := timed(c.Context(), &f.searchFlags, &a, func(ctx context.Context) (_ outcome, err error) {
			r, err = solve(ctx, q[0], q[1])
			return outcomeOf(r), err
		})
		if err != nil {
			return err
		}
		for _, p := range r.Paths {
			a.Paths = append(a.Paths, costPath{p.Costs, idsOf(p.Vertices, file.IDs)})
		}
		return f.report(&a, names)
	})
}

// solver returns the names of the objectives, and the search.
func (f *graphFlags) solver(file *dimacs.Graph, o search.Options) (
	names []string, solve func(ctx context.Context, start, goal int) (search.Result, error), err error,
) {
	g, err := search.NewDigraph(len(file.IDs), file.Arcs)
	if err != nil {
		return nil, nil, err
	}
	if f.model == "risk" {
		obstacles, err := file.Obstacles()
		o.Eps = []float64{f.eps, f.eps}
		return []string{"risk", "length"}, func(ctx context.Context, start, goal int) (search.Result, error) {
			length := file.Costs[len(obstacles)]
			p := search.RiskProblem{Graph: g, Start: start, Goal: goal, Length: length, Obstacles: obstacles}
			return search.SolveRisk(ctx, p, o)
		}, err
	}
	for i := range file.Costs {
		names = append(names, fmt.Sprint("cost ", i+1))
		o.Eps = append(o.Eps, f.eps)
	}
	return names, func(ctx context.Context, start, goal int) (search.Result, error) {
		return search.SolveSum(ctx, search.SumProblem{Graph: g, Start: start, Goal: goal, Costs: file.Costs}, o)
	}, nil
}

func (f *graphFlags) report(a *answer[costPath], names []string) error {
	var failure error
	if len(a.Paths) == 0 {
		a.Error = planner.ErrNoPath.Error()
		failure = noPathError{planner.ErrNoPath}
	}
	t := table[costPath]{header: strings.Join(names, "\t") + "\tvertices\t"}
	t.row = func(_ int, p costPath) (row string) {
		for _, cost := range p.Costs {
			row += fmt.Sprintf("%.9g\t", cost)
		}
		return fmt.Sprintf("%s%d\t", row, len(p.Vertices))
	}
	err := a.print(f.console, f.json, t)
	if err == nil && f.plot != "" {
		var front []r2.Point
		for _, p := range a.Paths {
			front = append(front, r2.Point{X: p.Costs[0], Y: p.Costs[1]})
		}
		err = figure.Save(f.plot, figure.Front("Trade-off", names[0], names[1], front, -1))
		f.plot = ""
	}
	return cmp.Or(err, failure)
}
