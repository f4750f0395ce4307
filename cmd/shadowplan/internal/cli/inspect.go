package cli

import (
	"context"
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/inspection"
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
	progress := func(seen, seeable int, length float64) {
		f.status.show("improving: %d of %d points in %.5g; Ctrl-C prints the best set so far", seen, seeable, length)
	}
	err = timed(c.Context(), &f.searchFlags, &a, func(ctx context.Context) (_ outcome, err error) {
		r, err = inspection.Plan(ctx, roadmap, inspection.Options{MaxMemory: o.MaxMemory, Progress: progress})
		epsProved := math.Inf(1) // each walk has a bound of its own
		if r.Complete {
			epsProved = 0
		}
		return outcome{r.Complete, r.OutOfMemory, epsProved, r.Stats}, err
	})
	if err != nil {
		return err
	}
	a.coverage = &coverage{r.Seeable}
	for _, w := range r.Walks {
		a.Paths = append(a.Paths, walkPath{w.Seen, w.Length, w.LeastLength, idsOf(w.Vertices, roadmap.IDs)})
	}
	err = a.print(f.console, f.json, walkTable(a.Paths, r.Seeable))
	if err == nil && f.plot != "" {
		err = figure.Save(f.plot, figure.Coverage(r))
	}
	return err
}

// walkTable lists all of a small front. Of a large one it lists the first walk to reach each 5 % of
// coverage, and each per cent from 95.
func walkTable(walks []walkPath, seeable int) table[walkPath] {
	const fewRows = 40
	percent := func(p walkPath) float64 {
		if seeable == 0 {
			return 100
		}
		return 100 * float64(p.Seen) / float64(seeable)
	}
	band := func(p walkPath) int {
		if whole := int(percent(p)); whole < 95 {
			return whole - whole%5
		}
		return int(percent(p))
	}
	t := table[walkPath]{header: "seen\tcoverage\tlength\tproved at least\tsteps\t"}
	t.row = func(i int, p walkPath) string {
		if len(walks) > fewRows && i > 0 && band(p) == band(walks[i-1]) {
			return ""
		}
		return fmt.Sprintf("%d\t%.1f %%\t%.6g\t%.6g\t%d\t", p.Seen, percent(p), p.Length, p.LeastLength, len(p.Vertices)-1)
	}
	if len(walks) > fewRows {
		t.footer = "--json lists them all.\n"
	}
	return t
}
