package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/internal/scene"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
)

type planFlags struct {
	searchFlags
	queries                  queryFlags
	shadows, vertices, edges string
	data                     string
	radius                   float64
	noShortcut               bool
	plan                     planner.Options
	open                     scene.Options
}

type riskPath struct {
	Risk      float64            `json:"risk"`
	Length    float64            `json:"length"`
	Vertices  []int              `json:"vertices"`
	Waypoints [][]float64        `json:"waypoints,omitempty"`
	Obstacles map[string]float64 `json:"obstacle_risks"`
	worst     string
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
	flags.Float64Var(&f.plan.EpsRisk, "eps-risk", scene.DefaultEps, "ε on risk; 0 is exact")
	flags.Float64Var(&f.plan.EpsLength, "eps-length", scene.DefaultEps, "ε on length; 0 is exact")
	flags.Float64Var(&f.plan.MaxRisk, "max-risk", scene.DefaultMaxRisk, "select the shortest path within this risk")
	flags.BoolVar(&f.noShortcut, "no-shortcut", false, "keep paths on the edges of a sampled roadmap")
	flags.StringVar(&f.data, "data", "", "`DIR` with the files that the scene names but does not have beside it")
	flags.StringVar(&f.open.Save, "save-roadmap", "", "write the scene's roadmap to `FILE`")
	flags.StringVar(&f.open.Load, "load-roadmap", "", "use the roadmap in `FILE` instead of building one")
	c.MarkFlagsRequiredTogether("shadows", "vertices", "edges")
	return c
}

func (f *planFlags) run(c *cobra.Command, args []string) error {
	o, err := f.options()
	err = cmp.Or(err, scene.Within("--eps-risk", f.plan.EpsRisk, 0, scene.MaxEps),
		scene.Within("--eps-length", f.plan.EpsLength, 0, scene.MaxEps), scene.Within("--max-risk", f.plan.MaxRisk, 0, 1))
	if err != nil {
		return err
	}
	f.plan.Algorithm, f.plan.Baseline, f.plan.MaxMemory, f.plan.Progress = o.Algorithm, o.Baseline, o.MaxMemory, o.Progress
	f.open.Progress, f.open.Warn = f.status.bar, f.status.warn
	if len(args) == 1 {
		return f.runScene(c, args[0])
	}
	if f.shadows == "" {
		return errors.New("give a scene, or --shadows, --vertices and --edges; see --help")
	}
	return f.runPaper(c)
}

func (f *planFlags) runScene(c *cobra.Command, path string) error {
	given := c.Flags().Changed
	if i := slices.IndexFunc(paperOnly, given); i >= 0 {
		return fmt.Errorf("--%s is for the paper's files, and a scene has its own", paperOnly[i])
	}
	file, err := scene.Read(path)
	if err != nil {
		return err
	}
	for flag, setting := range map[string][2]*float64{
		"eps-risk":   {&f.plan.EpsRisk, &file.Search.EpsRisk},
		"eps-length": {&f.plan.EpsLength, &file.Search.EpsLength},
		"max-risk":   {&f.plan.MaxRisk, &file.Selection.MaxRisk},
	} {
		if !given(flag) {
			*setting[0] = *setting[1]
		}
	}
	if !given("time-limit") {
		f.timeLimit = time.Duration(file.Search.TimeLimit * float64(time.Second))
	}
	file.Data = f.data
	s, err := file.Open(c.Context(), f.open)
	if err != nil {
		return err
	}
	f.plan.Shortcut = s.Shortcut && !f.noShortcut
	n := s.Roadmap().Graph().Vertices()
	err = f.answer(c.Context(), s, [2]int{n, n + 1}, true, func(ctx context.Context) (planner.Result, error) {
		return s.Plan(ctx, s.Start, s.Goal, f.plan)
	})
	if _, ok := errors.AsType[*roadmap.EndError](err); ok {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return err
}

var paperOnly = []string{"shadows", "queries", "start", "radius"}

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
		return f.answer(c.Context(), s, queries[i], false, func(ctx context.Context) (planner.Result, error) {
			return s.PlanVertices(ctx, queries[i][0], queries[i][1], f.plan)
		})
	})
}

// answer plans one query, prints it, and draws it if it is the first.
func (f *planFlags) answer(ctx context.Context, s *scene.Scene, ends [2]int, waypoints bool,
	plan func(context.Context) (planner.Result, error),
) error {
	var a answer[riskPath]
	var r planner.Result
	failure := timed(ctx, &f.searchFlags, &a, func(ctx context.Context) (_ outcome, err error) {
		r, err = plan(ctx)
		return outcome{r.Complete, r.OutOfMemory, r.Stats}, err
	})
	if errors.Is(failure, planner.ErrNoPath) || errors.Is(failure, roadmap.ErrOccupied) {
		a.Error, a.Complete, failure = failure.Error(), true, noPathError{failure}
	} else if failure != nil {
		return failure
	}
	for _, p := range r.Paths {
		a.Paths, ends = append(a.Paths, riskPathOf(s, p, waypoints)), [2]int{p.Vertices[0], p.Vertices[len(p.Vertices)-1]}
	}
	selected := r.Shortest(f.plan.MaxRisk)
	a.Start, a.Goal, a.Selected = int64(s.ID(ends[0])), new(int64(s.ID(ends[1]))), &selected
	t := table[riskPath]{header: "length\trisk\twaypoints\t  greatest risk from", row: func(i int, p riskPath) string {
		row := fmt.Sprintf("%.4f\t%.6g\t%d\t  %s", p.Length, p.Risk, len(p.Vertices), p.worst)
		if i == selected {
			row += fmt.Sprintf("  <- shortest within risk %v", f.plan.MaxRisk)
		}
		return row
	}}
	if waypoints {
		t.title = fmt.Sprintf("From %.4g to %.4g", s.Start[:min(len(s.Start), 10)], s.Goal[:min(len(s.Goal), 10)])
	}
	if selected < 0 && failure == nil {
		t.footer = fmt.Sprintf("None of them is within risk %v.\n", f.plan.MaxRisk)
	}
	err := a.print(f.console, f.json, t)
	if err == nil && f.plot != "" {
		err, f.plot = figure.Save(f.plot, figure.Scene(s, r, selected)...), ""
	}
	return cmp.Or(err, failure)
}

func riskPathOf(s *scene.Scene, p planner.Path, waypoints bool) riskPath {
	out := riskPath{Risk: p.Risk, Length: p.Length, Obstacles: map[string]float64{}, worst: "-"}
	for _, v := range p.Vertices {
		out.Vertices = append(out.Vertices, s.ID(v))
	}
	if waypoints {
		out.Waypoints = p.Waypoints
	}
	worst := 0.0
	for i, risk := range p.Risks {
		if risk > 0 {
			out.Obstacles[s.IDs[i]] = risk
		}
		if risk > worst {
			worst, out.worst = risk, s.IDs[i]
		}
	}
	return out
}
