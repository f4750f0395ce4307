package bench

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"text/tabwriter"
)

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
		i := slices.IndexFunc(all, func(g group) bool {
			return g[0].World == r.World && g[0].Variant == r.Variant && g[0].Eps == r.Eps
		})
		if i < 0 {
			i = len(all)
			all = append(all, nil)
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
		text += fmt.Sprintf("%s\t%s\t%v\t%d of %d\t%s%.1f\n",
			g[0].World, g[0].Variant, g[0].Eps, len(g.finished()), len(g), bound, 1e3*g.median(seconds))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, text); err != nil {
		return err
	}
	return table.Flush()
}
