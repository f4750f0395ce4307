package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/inspection"
	"github.com/shadowplan/shadowplan/internal/figure"
)

type inspectFlags struct {
	searchFlags
	vertices, edges string
}

type walkPath struct {
	Seen        int     `json:"seen"`
	Length      float64 `json:"length"`
	LeastLength float64 `json:"least_length"`
	Vertices    []int   `json:"vertices"`
}

// coverage is what an inspection adds to its answer.
type coverage struct {
	Seeable int `json:"seeable"`
}

func inspectCommand(out *console) *cobra.Command {
	var f inspectFlags
	c := &cobra.Command{
		Use:   "inspect --vertices FILE --edges FILE",
		Short: "Trade points seen against length walked, on IRIS's roadmaps",
		Long: `Trade points seen against length walked, on IRIS's roadmap files, starting at vertex 0.

The front is exact for tens of points. For more, give --time-limit or press Ctrl-C: each walk then
comes with a proved bound on how short a walk that sees as much can be.`,
		Example: "  shadowplan inspect --vertices examples/tank_vertex --edges examples/tank_edge --time-limit 20s",
		Args:    cobra.NoArgs,
		RunE:    f.run,
	}
	f.register(c, out)
	c.Flags().StringVar(&f.vertices, "vertices", "", "`FILE` of rows: id time time point point ...")
	c.Flags().StringVar(&f.edges, "edges", "", "`FILE` of rows: u v checked valid time time length")
	required(c, "vertices", "edges")
	return c
}

func (f *inspectFlags) run(c *cobra.Command, _ []string) error {
	o, err := f.options()
	if err != nil {
		return err
	}
	roadmap, err := inspection.Read(f.vertices, f.edges)
	if err != nil {
		return err
	}
	var a answer[walkPath]
	var r inspection.Result
	if err := timed(c.Context(), &f.searchFlags, &a, func(ctx context.Context) (_ outcome, err error) {
		r, err = inspection.Plan(ctx, roadmap, inspection.Options{MaxMemory: o.MaxMemory, Progress: func(seen, seeable int, length float64) {
			f.status.show("improving: %d of %d points in %.5g; Ctrl-C prints the best set so far", seen, seeable, length)
		}})
		return outcome{r.Complete, r.OutOfMemory, r.Stats}, err
	}); err != nil {
		return err
	}
	a.coverage = &coverage{r.Seeable}
	for _, w := range r.Walks {
		a.Paths = append(a.Paths, walkPath{w.Seen, w.Length, w.LeastLength, idsOf(w.Vertices, roadmap.IDs)})
	}
	err = a.print(f.console, f.json, table[walkPath]{header: "seen\tcoverage\tlength\tproved at least\tsteps\t", row: func(_ int, p walkPath) string {
		share := float64(max(p.Seen, 1-r.Seeable)) / float64(max(r.Seeable, 1))
		return fmt.Sprintf("%d\t%.1f %%\t%.6g\t%.6g\t%d\t", p.Seen, 100*share, p.Length, p.LeastLength, len(p.Vertices)-1)
	}})
	if err == nil && f.plot != "" {
		err = figure.Save(f.plot, figure.Coverage(r))
	}
	return err
}
