package cli

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/search"
)

var algorithms = map[string]search.Options{
	"auto":          {},
	"namoa":         {Algorithm: search.NAMOA},
	"apex":          {Algorithm: search.Apex},
	"baseline":      {Algorithm: search.NAMOA, Baseline: true},
	"baseline-apex": {Algorithm: search.Apex, Baseline: true},
}

// searchFlags are those of every command that answers queries.
type searchFlags struct {
	*console
	json      bool
	plot      string
	timeLimit time.Duration
	maxMemory int
	algorithm string
	eps       float64
}

func (f *searchFlags) register(c *cobra.Command, out *console) {
	f.console, f.algorithm = out, "auto"
	c.Flags().BoolVar(&f.json, "json", false, "print one line of JSON per query")
	c.Flags().StringVar(&f.plot, "plot", "", "draw the first query to `FILE`.png or .svg")
	c.Flags().DurationVar(&f.timeLimit, "time-limit", 0, "per query, such as 250ms; 0 is none")
	c.Flags().IntVar(&f.maxMemory, "max-memory", search.DefaultMaxMemory>>20, "`MiB` of labels at which a search returns its best set")
}

func (f *searchFlags) registerAlgorithm(c *cobra.Command) {
	names := slices.Sorted(maps.Keys(algorithms))
	c.Flags().StringVar(&f.algorithm, "algorithm", "auto", "one of "+strings.Join(names, ", "))
	choices(c, "algorithm", names)
}

func (f *searchFlags) registerEps(c *cobra.Command, usage string) {
	c.Flags().Float64Var(&f.eps, "eps", defaults.Eps, usage+"; 0 is exact")
}

func choices(c *cobra.Command, flag string, names []string) {
	complete := cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(c.RegisterFlagCompletionFunc(flag, complete))
}

// options checks the flags, and returns what they say of the search.
func (f *searchFlags) options() (search.Options, error) {
	o, ok := algorithms[strings.ToLower(f.algorithm)]
	if !ok {
		return o, fmt.Errorf("--algorithm is %q; %s", f.algorithm, textio.Suggest(f.algorithm, slices.Sorted(maps.Keys(algorithms))))
	}
	if f.plot != "" {
		if err := figure.CheckName(f.plot); err != nil {
			return o, err
		}
	}
	o.MaxMemory, o.Progress = f.maxMemory<<20, f.status.searching
	return o, cmp.Or(
		limits.Within("--eps", f.eps, 0, limits.Eps),
		limits.Within("--max-memory", float64(f.maxMemory), 1, 1<<30),
		limits.Within("--time-limit", f.timeLimit.Seconds(), 0, limits.Seconds),
	)
}

// timed runs one search under the time limit, and fills in how it ended.
func timed[P any](ctx context.Context, f *searchFlags, a *answer[P], run func(context.Context) (outcome, error)) error {
	began, limited := time.Now(), ctx
	if f.timeLimit > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, f.timeLimit)
		defer cancel()
	}
	o, err := run(limited)
	a.Seconds = time.Since(began).Seconds()
	a.Complete = o.complete
	if !math.IsInf(o.epsProved, 1) && (err == nil || o.complete) {
		a.EpsProved = &o.epsProved
	}
	a.Labels = labels(o.stats)
	a.Paths = []P{}
	switch {
	case o.complete || err != nil:
	case o.outOfMemory:
		a.Stopped = "memory limit"
		debug.FreeOSMemory() // or the next query would grow beside this one's garbage
	case ctx.Err() != nil:
		a.Stopped = "interrupted"
	default:
		a.Stopped = "time limit"
	}
	return err
}

func required(c *cobra.Command, flags ...string) {
	for _, flag := range flags {
		cobra.CheckErr(c.MarkFlagRequired(flag))
	}
}
