package margins

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"
)

// Report is a study's means, by kind of errors.
type Report struct {
	means  []means
	worlds []int
}

// Report sums the study up.
func (s Study) Report() (r Report) {
	for _, worlds := range s {
		r.means = append(r.means, meansOf(worlds))
		r.worlds = append(r.worlds, len(worlds))
	}
	return r
}

// WriteCSV writes a row for each kind of errors, mode and setting.
func (r Report) WriteCSV(w io.Writer) error {
	rows := [][]string{{
		"errors", "mode", "rule", "value", "worlds", "detour", "detour_low", "detour_high",
		"collided", "collided_low", "collided_high", "stated_tight", "stated_shadow", "stated_tight_gaussian",
	}}
	for kind, m := range r.means {
		for mode, name := range modes {
			for i, s := range settings {
				row := []string{kinds[kind].Name, name, s.rule, fmt.Sprint(s.value), fmt.Sprint(r.worlds[kind])}
				detour, collided := m.detour(mode, i), m.collided(mode, i)
				for _, v := range []float64{detour.value, detour.low, detour.high, collided.value, collided.low, collided.high} {
					row = append(row, fmt.Sprintf("%.5g", v))
				}
				for _, stated := range m[0][i].stated {
					if row = append(row, ""); s.statesRisk() {
						row[len(row)-1] = fmt.Sprintf("%.5g", stated)
					}
				}
				rows = append(rows, row)
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// WriteSummary writes how each of the planner's settings compares with the margins.
func (r Report) WriteSummary(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(table, "errors\tworlds\tmode\trule\tvalue\tdetour\tfirst stated\tcollided\t"+strings.Join(rivals, "\t")) // Flush has the error
	for kind, m := range r.means {
		for mode, name := range modes {
			for i, s := range settings {
				if s.statesRisk() {
					_, _ = fmt.Fprintf(table, "%s\t%d\t%s\t%s\n", kinds[kind].Name, r.worlds[kind], name, m.row(mode, i))
				}
			}
		}
	}
	_, _ = fmt.Fprintln(table, "The last columns say how many times as often a margin collides, for the same detour (95 % intervals).")
	return table.Flush()
}

// row returns the summary's columns from the rule on.
func (m means) row(mode, setting int) string {
	s, o := settings[setting], m[0][setting]
	row := fmt.Sprintf("%s\t%v\t%.2f m\t%.2f %%\t%.3f %%", s.rule, s.value, o.detour[mode], 100*o.stated[tightBound], 100*o.collided[mode])
	for _, rival := range rivals {
		row += fmt.Sprint("\t", m.against(mode, setting, rival))
	}
	return row
}

func (i interval) String() string {
	switch {
	case math.IsNaN(i.value):
		return "-"
	case math.IsNaN(i.low):
		return fmt.Sprintf("%.2f", i.value)
	}
	return fmt.Sprintf("%.2f (%.2f to %.2f)", i.value, i.low, i.high)
}
