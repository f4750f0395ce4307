package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/scene"
)

type planFlags struct {
	searchFlags
	queries                  queryFlags
	shadows, vertices, edges string
	radius                   float64
	noShortcut               bool
	plan                     planner.Options
	open                     scene.Options
}

func planCommand(out *console) *cobra.Command {
	var f planFlags
	c := &cobra.Command{
		Use:   "plan [SCENE.yaml]",
		Short: "Trade risk against length, in a scene or on the paper's files",
		Example: `  shadowplan plan examples/warehouse.yaml --plot warehouse.png
  shadowplan plan --shadows shadows_12.txt --vertices vertex_positions.txt --edges edges.txt \
      --start 134 --goal 4517 --eps-risk 0 --eps-length 0 --json`,
		Args: argument("scene", false),
		RunE: f.run,
	}
	f.register(c, out)
	f.registerAlgorithm(c)
	f.queries.register(c)
	flags := c.Flags()
	flags.StringVar(&f.shadows, "shadows", "", "the paper's `FILE` of boxes")
	flags.StringVar(&f.vertices, "vertices", "", "the paper's `FILE` of vertex positions")
	flags.StringVar(&f.edges, "edges", "", "the paper's `FILE` of neighbours")
	flags.Float64Var(&f.radius, "radius", 0, "of the robot on the paper's files")
	flags.Float64Var(&f.plan.EpsRisk, "eps-risk", defaults.Eps, "ε on risk; 0 is exact")
	flags.Float64Var(&f.plan.EpsLength, "eps-length", defaults.Eps, "ε on length; 0 is exact")
	flags.Float64Var(&f.plan.MaxRisk, "max-risk", defaults.MaxRisk, "select a path within this risk")
	flags.Float64Var(&f.plan.RiskWeight, "risk-weight", 0, "select the least length + `METRES` × risk; 0 selects the shortest")
	flags.BoolVar(&f.noShortcut, "no-shortcut", false, "keep paths on the edges of a sampled roadmap")
	flags.StringVar(&f.open.Data, "data", "", "`DIR` with the files that the scene names but does not have beside it")
	flags.StringVar(&f.open.Save, "save-roadmap", "", "write the scene's roadmap to `FILE`")
	flags.StringVar(&f.open.Load, "load-roadmap", "", "use the roadmap in `FILE` instead of building one")
	c.MarkFlagsRequiredTogether("shadows", "vertices", "edges")
	return c
}

func (f *planFlags) run(c *cobra.Command, args []string) error {
	o, err := f.options()
	err = cmp.Or(
		err,
		limits.Within("--eps-risk", f.plan.EpsRisk, 0, limits.Eps),
		limits.Within("--eps-length", f.plan.EpsLength, 0, limits.Eps),
		limits.Within("--max-risk", f.plan.MaxRisk, 0, 1),
		limits.Within("--risk-weight", f.plan.RiskWeight, 0, limits.RiskWeight),
	)
	if err != nil {
		return err
	}
	f.plan.Algorithm = o.Algorithm
	f.plan.Baseline = o.Baseline
	f.plan.MaxMemory = o.MaxMemory
	f.plan.Progress = o.Progress
	f.open.Progress = f.status.progress
	f.open.Warn = f.status.warn
	if len(args) == 1 {
		return f.runScene(c, args[0])
	}
	if f.shadows == "" {
		return errors.New("give a scene, or --shadows, --vertices and --edges; see --help")
	}
	return f.runPaper(c)
}

func (f *planFlags) runScene(c *cobra.Command, path string) error {
	for _, flag := range []string{"shadows", "queries", "start", "radius"} {
		if c.Flags().Changed(flag) {
			return fmt.Errorf("--%s is for the paper's files, and a scene has its own", flag)
		}
	}
	s, err := scene.Open(c.Context(), path, f.open)
	if err != nil {
		return err
	}
	f.takeSettings(s, c.Flags().Changed)
	request := s.Request
	request.Options = f.plan
	n := s.Roadmap().Graph().Vertices()
	err = f.answer(c.Context(), s, [2]int{n, n + 1}, func(ctx context.Context) (planner.Choice, error) {
		return s.Choose(ctx, request)
	})
	if _, ok := errors.AsType[*roadmap.EndError](err); ok {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return err
}

// takeSettings takes from the scene each setting for which no flag is given.
func (f *planFlags) takeSettings(s *scene.Scene, given func(flag string) bool) {
	if !given("eps-risk") {
		f.plan.EpsRisk = s.Request.EpsRisk
	}
	if !given("eps-length") {
		f.plan.EpsLength = s.Request.EpsLength
	}
	if !given("max-risk") {
		f.plan.MaxRisk = s.Request.MaxRisk
	}
	if !given("risk-weight") {
		f.plan.RiskWeight = s.Request.RiskWeight
	}
	if !given("max-memory") {
		f.plan.MaxMemory = s.Request.MaxMemory
	}
	if !given("time-limit") {
		f.timeLimit = s.TimeLimit
	}
	f.plan.Shortcut = s.Request.Shortcut && !f.noShortcut
	f.plan.Clearance = s.Request.Clearance
	f.plan.Timing = s.Request.Timing
}

func (f *planFlags) runPaper(c *cobra.Command) error {
	s, err := scene.OpenPaper(c.Context(), f.shadows, f.vertices, f.edges, f.radius, f.open)
	if err != nil {
		return err
	}
	queries, err := f.queries.read(c, s.Vertex)
	if err != nil {
		return err
	}
	return eachQuery(c.Context(), len(queries), func(i int) error {
		return f.answer(c.Context(), s, queries[i], func(ctx context.Context) (planner.Choice, error) {
			return s.ChooseVertices(ctx, queries[i][0], queries[i][1], f.plan)
		})
	})
}

// answer plans one query, prints it, and draws it if it is the first. ends are the vertices to report
// if there is no path.
func (f *planFlags) answer(ctx context.Context, s *scene.Scene, ends [2]int, plan func(context.Context) (planner.Choice, error)) error {
	var a answer[riskPath]
	var choice planner.Choice
	failure := timed(ctx, &f.searchFlags, &a, func(ctx context.Context) (_ outcome, err error) {
		choice, err = plan(ctx)
		return outcome{choice.Complete, choice.OutOfMemory, choice.EpsProved, choice.Stats}, err
	})
	switch {
	case errors.Is(failure, planner.ErrNoPath) || errors.Is(failure, roadmap.ErrOccupied):
		a.Error = failure.Error()
		a.Complete = !choice.CutShort
		failure = noPathError{failure}
	case failure != nil:
		return failure
	default:
		a.Stopped, a.Reason, a.Caveat, a.HoldsFor = choice.Stopped, choice.Reason, choice.Caveat, choice.HoldsFor
	}
	for _, p := range choice.Paths {
		a.Paths = append(a.Paths, riskPathOf(s, p))
		ends = [2]int{p.Vertices[0], p.Vertices[len(p.Vertices)-1]}
	}
	a.Start = int64(s.ID(ends[0]))
	a.Goal = new(int64(s.ID(ends[1])))
	a.Selected = &choice.Selected
	err := a.print(f.console, f.json, riskTable(s, choice, f.plan.MaxRisk))
	if err == nil && f.plot != "" {
		err = figure.Save(f.plot, figure.Scene(s, choice, f.plan)...)
		f.plot = ""
	}
	return cmp.Or(err, failure)
}
