package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/bench"
	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/margins"
	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/pedestrians"
	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/roads"
	"github.com/shadowplan/shadowplan/scene"
)

type benchFlags struct {
	*console
	data, input, out string
	eps              []float64
	timeLimit        time.Duration
	queries, worlds  int
	crossings        int
	places, rules    []string
	speed            float64
	leadIn           time.Duration
	seed             uint64
}

var experiments = []string{"point-robot", "arm", "crisp", "roads", "margins", "pedestrians"}

func benchCommand(out *console) *cobra.Command {
	f := benchFlags{console: out}
	c := &cobra.Command{
		Use:   "bench [point-robot|arm|crisp|roads|margins|pedestrians]",
		Short: "Rerun one of the paper's experiments, or one of our studies of risk",
		Long: `Rerun one of the paper's experiments: search with aggregation against the baseline, over ε.

The experiment margins is our own. It drives a risk limit, a fixed margin and a margin of k·σ through
seeded worlds, and takes only --worlds, --seed and --out.

So is pedestrians. It drives a robot with a laser among recorded and simulated people, and takes --places,
--rules, --speed, --crossings, --seed, --lead-in, --data, --input and --out.

Each writes NAME.csv and its plots. A run that reaches the time limit is reported as a lower bound.
Ctrl-C keeps the runs so far.`,
		Example:   "  shadowplan bench point-robot --queries 5 --time-limit 1s --out results\n  shadowplan bench arm --input examples/fridge.yaml\n  shadowplan bench margins --worlds 50",
		Args:      argument("experiment", false),
		ValidArgs: experiments,
		RunE:      f.run,
	}
	c.Flags().StringVar(&f.data, "data", "", "`DIR` of the public data (default $SHADOWPLAN_DATA, or ../shared/data)")
	c.Flags().StringVar(&f.input, "input", "", "the experiment's folder, scene, map or recording, if not the usual `PATH`")
	c.Flags().StringVar(&f.out, "out", "results", "`DIR` for the CSV and the plots")
	c.Flags().Float64SliceVar(&f.eps, "eps", []float64{0, 0.05, 0.1, 0.2}, "values of ε")
	c.Flags().DurationVar(&f.timeLimit, "time-limit", 2*time.Second, "per run")
	c.Flags().IntVar(&f.queries, "queries", 20, "how many, for point-robot and roads")
	c.Flags().IntVar(&f.worlds, "worlds", 700, "how many of each kind, for margins")
	c.Flags().Uint64Var(&f.seed, "seed", 1, "of the worlds or the crossings")
	c.Flags().IntVar(&f.crossings, "crossings", 70, "how many trips in each place, for pedestrians")
	c.Flags().StringSliceVar(&f.places, "places", []string{recordings}, "which of recordings, hall, corridor, doors and crowd, for pedestrians")
	c.Flags().StringSliceVar(&f.rules, "rules", pedestrians.Rules(), "which to compare, for pedestrians")
	c.Flags().Float64Var(&f.speed, "speed", 1, "the robot's in m/s, for pedestrians")
	c.Flags().DurationVar(&f.leadIn, "lead-in", 2*time.Second, "for how long people are seen before their first row, for pedestrians")
	return c
}

func (f *benchFlags) dataFolder() string {
	return cmp.Or(f.data, os.Getenv("SHADOWPLAN_DATA"), filepath.Join("..", "shared", "data"))
}

func (f *benchFlags) experiment(ctx context.Context, name string) (*bench.Experiment, error) {
	data := f.dataFolder()
	switch name {
	case "point-robot":
		return bench.PointRobot(ctx, cmp.Or(f.input, filepath.Join(data, "point_robot")), f.queries)
	case "roads":
		network, err := roads.Load(ctx, cmp.Or(f.input, filepath.Join(data, "roads", "liechtenstein.osm.pbf")))
		if err != nil {
			return nil, err
		}
		return bench.Roads(ctx, network, f.queries)
	case "arm", "crisp":
		usual := map[string]string{"arm": "examples/fridge.yaml", "crisp": "examples/crisp.yaml"}
		o := scene.Options{Data: filepath.Join(data, name), Progress: f.status.progress, Warn: f.status.warn}
		s, err := scene.Open(ctx, cmp.Or(f.input, usual[name]), o)
		if err != nil {
			return nil, err
		}
		return bench.Scene(name, s), nil
	}
	return nil, fmt.Errorf("unknown experiment %q; %s", name, textio.Suggest(name, experiments))
}

func (f *benchFlags) run(c *cobra.Command, args []string) error {
	err := cmp.Or(
		limits.Within("--queries", float64(f.queries), 1, 1e4),
		limits.Within("--worlds", float64(f.worlds), 1, 1e5),
		limits.Within("--crossings", float64(f.crossings), 1, 1e5),
		limits.Within("--speed", f.speed, 0.3, 1.1),
		limits.Within("--lead-in", f.leadIn.Seconds(), 0, 10),
		limits.Within("--time-limit", f.timeLimit.Seconds(), 0.001, limits.Seconds),
	)
	for _, eps := range f.eps {
		err = cmp.Or(err, limits.Within("--eps", eps, 0, limits.Eps))
	}
	if err != nil {
		return err
	}
	name := experiments[0]
	if len(args) > 0 {
		name = strings.ToLower(args[0])
	}
	switch name {
	case "margins":
		return f.runMargins(c.Context())
	case "pedestrians":
		return f.runPedestrians(c.Context())
	}
	e, err := f.experiment(c.Context(), name)
	if err != nil {
		return fmt.Errorf("%w (--data or --input says where to look)", err)
	}
	if err := f.makeFolder(); err != nil {
		return err
	}
	runs, err := e.Run(c.Context(), f.eps, f.timeLimit, f.status.progress)
	if err != nil || len(runs) == 0 {
		return err
	}
	writeCSV := func(w io.Writer) error { return bench.WriteCSV(w, runs) }
	writeSummary := func(w io.Writer) error { return bench.WriteSummary(w, runs) }
	return f.save(e.Name, writeCSV, writeSummary, e.Plots(runs))
}

func (f *benchFlags) runMargins(ctx context.Context) error {
	if err := f.makeFolder(); err != nil {
		return err
	}
	study, err := margins.Run(ctx, f.seed, f.worlds, f.status.progress)
	if err != nil || study == nil {
		return err
	}
	report := study.Report()
	return f.save("margins", report.WriteCSV, report.WriteSummary, report.Plots())
}

// recordings is the value of --places that stands for each of those in --input.
const recordings = "recordings"

func (f *benchFlags) placesAmongPeople() (places []pedestrians.Place, err error) {
	known := []string{recordings}
	for _, place := range pedestrians.MadeUp() {
		if known = append(known, place.Name); slices.Contains(f.places, place.Name) {
			places = append(places, place)
		}
	}
	if err := cmp.Or(checkAmong("--places", f.places, known), checkAmong("--rules", f.rules, pedestrians.Rules())); err != nil || !slices.Contains(f.places, recordings) {
		return places, err
	}
	all, err := sim.ReadRecordings(cmp.Or(f.input, filepath.Join(f.dataFolder(), "pedestrians")))
	if err != nil {
		return nil, fmt.Errorf("%w (--data or --input says where to look)", err)
	}
	for _, r := range all {
		places = append(places, pedestrians.Recorded(r, f.leadIn.Seconds()))
	}
	return places, nil
}

// checkAmong returns an error unless a flag has some values, and only known ones.
func checkAmong(flag string, values, known []string) (err error) {
	if len(values) == 0 {
		values = []string{""}
	}
	for _, value := range values {
		err = cmp.Or(err, defaults.CheckAmong("a value of "+flag, value, known...))
	}
	return err
}

func (f *benchFlags) runPedestrians(ctx context.Context) error {
	places, err := f.placesAmongPeople()
	if err != nil {
		return err
	}
	if err := f.makeFolder(); err != nil {
		return err
	}
	plan := pedestrians.Plan{Places: places, Rules: f.rules, Speed: f.speed, Seed: f.seed, Trips: f.crossings}
	study, err := plan.Run(ctx, f.status.progress)
	if err != nil || study.IsEmpty() {
		return err
	}
	return f.save("pedestrians", study.WriteCSV, study.WriteSummary, study.Plots())
}

func (f *benchFlags) makeFolder() error {
	if err := os.MkdirAll(f.out, 0o777); err != nil {
		return fmt.Errorf("%w %s: %w", atomicfile.ErrWrite, f.out, err)
	}
	return nil
}

// save writes an experiment's files, and prints its summary.
func (f *benchFlags) save(name string, writeCSV, writeSummary func(io.Writer) error, plots map[string][]*figure.Panel) error {
	stem := filepath.Join(f.out, name)
	err := atomicfile.Write(stem+".csv", writeCSV)
	names := slices.Sorted(maps.Keys(plots))
	for _, plot := range names {
		err = cmp.Or(err, figure.Save(stem+"-"+plot+".png", plots[plot]...))
	}
	var summary strings.Builder
	if err = cmp.Or(err, writeSummary(&summary)); err != nil {
		return err
	}
	pattern := strings.Join(names, ",")
	if len(names) > 1 {
		pattern = "{" + pattern + "}"
	}
	return f.write(fmt.Sprintf("%sWrote %s.csv and %s-%s.png\n", summary.String(), stem, stem, pattern))
}
