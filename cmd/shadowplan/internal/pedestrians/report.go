package pedestrians

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"
)

// tally is one rule's trips, summed up.
type tally struct {
	trips, collided, stranded int
	slowdown                  float64 // the time of all trips over that of the straight runs
	medianPlan                float64 // seconds
}

func (r result) tally(rule int) (t tally) {
	var seconds, straight float64
	var planTimes []float64
	count := func(n *int, happened bool) {
		if happened {
			*n++
		}
	}
	for _, trips := range r.trips {
		trip := trips[rule]
		count(&t.collided, trip.nearest <= 0)
		count(&t.stranded, !trip.arrived)
		seconds, straight = seconds+trip.seconds, straight+trips[0].seconds
		planTimes = append(planTimes, trip.planTimes...)
	}
	slices.Sort(planTimes)
	t.trips, t.slowdown, t.medianPlan = len(r.trips), seconds/straight, stat.Quantile(0.5, stat.Empirical, planTimes, nil)
	return t
}

// pooled returns the trips of all recordings together.
func (s Study) pooled() result {
	all := result{name: "all"}
	for _, r := range s {
		all.trips = append(all.trips, r.trips...)
	}
	return all
}

// bin is the plans whose stated risks lie in a range.
type bin struct {
	upTo             float64
	plans            int
	stated, observed float64 // means
}

// bins sorts the plans of every rule that states a risk.
func (r result) bins() []bin {
	bins := []bin{{upTo: 0.003}, {upTo: 0.01}, {upTo: 0.03}, {upTo: 0.1}, {upTo: 0.3}, {upTo: 1}}
	for _, trip := range slices.Concat(r.trips...) {
		for _, c := range trip.claims {
			b := &bins[slices.IndexFunc(bins, func(b bin) bool { return c.stated <= b.upTo })]
			b.plans++
			b.stated += c.stated
			if c.collides {
				b.observed++
			}
		}
	}
	bins = slices.DeleteFunc(bins, func(b bin) bool { return b.plans == 0 })
	for i := range bins {
		bins[i].stated /= float64(bins[i].plans)
		bins[i].observed /= float64(bins[i].plans)
	}
	return bins
}

// WriteCSV writes a row for each trip.
func (s Study) WriteCSV(w io.Writer) error {
	rows := [][]string{{"recording", "crossing", "rule", "seconds", "arrived", "least_gap"}}
	for _, r := range s {
		for number, trips := range r.trips {
			for i, t := range trips {
				rows = append(rows, []string{
					r.name, fmt.Sprint(number), rules[i].String(), fmt.Sprintf("%.2f", t.seconds),
					fmt.Sprint(t.arrived), fmt.Sprintf("%.3f", t.nearest),
				})
			}
		}
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// WriteSummary writes how each rule did, and the stated risk against the observed.
func (s Study) WriteSummary(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	row := func(format string, values ...any) { _, _ = fmt.Fprintf(table, format+"\n", values...) } // Flush has the error
	row("recording\trule\tcollided\tstranded\ttime\tmedian plan")
	shown := s
	if len(s) > 1 {
		shown = append(slices.Clip(s), s.pooled())
	}
	for _, r := range shown {
		for i, rule := range rules {
			t := r.tally(i)
			row("%s\t%v\t%d of %d\t%d\t%.2f\t%.1f ms", r.name, rule, t.collided, t.trips, t.stranded, t.slowdown, 1000*t.medianPlan)
		}
	}
	row("The time is over the straight run's.\n")
	row("recording\tstated risk up to\tplans\tmean stated\twould have collided")
	for _, r := range s {
		for _, b := range r.bins() {
			row("%s\t%v\t%d\t%.2f %%\t%.2f %%", r.name, b.upTo, b.plans, 100*b.stated, 100*b.observed)
		}
	}
	return table.Flush()
}
