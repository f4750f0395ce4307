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
	// These count trips. One has bumped if it has touched a wall or a thing.
	trips, touched, drivenInto, bumped, stranded int
	slowdown                                     float64 // the time of all trips over that of the straight runs
	planTimes                                    []float64
}

func (r result) tally(rule int) (t tally) {
	var seconds, straight float64
	count := func(n *int, happened bool) {
		if happened {
			*n++
		}
	}
	for _, trips := range r.trips {
		trip := trips[rule]
		count(&t.touched, len(trip.Touches) > 0)
		count(&t.drivenInto, trip.DrivenInto() > 0)
		count(&t.bumped, min(trip.ToWalls, trip.ToThings) <= 0)
		count(&t.stranded, !trip.Arrived)
		seconds, straight = seconds+trip.Seconds, straight+trip.straight
		t.planTimes = append(t.planTimes, trip.PlanTimes...)
	}
	slices.Sort(t.planTimes)
	t.trips, t.slowdown = len(r.trips), seconds/straight
	return t
}

// planTime returns a quantile in milliseconds.
func (t tally) planTime(share float64) float64 {
	return 1000 * stat.Quantile(share, stat.Empirical, t.planTimes, nil)
}

// pooled returns the trips of all the places together, or of all the recordings.
func (s Study) pooled(name string, onlyRecorded bool) result {
	all := result{Place: Place{Name: name}}
	for _, r := range s.results {
		if r.Recorded || !onlyRecorded {
			all.trips = append(all.trips, r.trips...)
		}
	}
	return all
}

// bin is the plans whose stated risks lie in a range.
type bin struct {
	upTo             float64
	plans            int
	stated, observed float64 // means
}

// bins sorts the plans whose claims have been checked.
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
	rows := [][]string{{"recording", "crossing", "rule", "seconds", "arrived", "least_gap", "touches", "driven_into"}}
	for _, r := range s.results {
		for number, trips := range r.trips {
			for i, t := range trips {
				rows = append(rows, []string{
					r.Name, fmt.Sprint(number), s.rules[i], fmt.Sprintf("%.2f", t.Seconds),
					fmt.Sprint(t.Arrived), fmt.Sprintf("%.3f", t.ToPeople), fmt.Sprint(len(t.Touches)), fmt.Sprint(t.DrivenInto()),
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
	row("place\trule\ttrips\ttouched someone\tdrove into someone\tbumped\tstranded\ttime\tmedian plan\t99th percentile")
	shown := s.results
	if recordings := s.pooled("recordings", true); slices.IndexFunc(shown, func(r result) bool { return r.Recorded }) < len(shown)-1 && recordings.trips != nil {
		shown = append(slices.Clip(shown), recordings)
	}
	for _, r := range shown {
		for i, rule := range s.rules {
			t := r.tally(i)
			row("%s\t%s\t%d\t%d\t%d\t%d\t%d\t%.2f\t%.1f ms\t%.0f ms", r.Name, rule, t.trips, t.touched, t.drivenInto, t.bumped, t.stranded, t.slowdown, t.planTime(0.5), t.planTime(0.99))
		}
	}
	row("The time is over the straight run's. A trip has bumped if it has touched a wall or a crate.")
	heading := "\nrecording\tstated risk up to\tplans\tmean stated\twould have collided\n"
	for _, r := range s.results {
		for _, b := range r.bins() {
			row("%s%s\t%v\t%d\t%.2f %%\t%.2f %%", heading, r.Name, b.upTo, b.plans, 100*b.stated, 100*b.observed)
			heading = ""
		}
	}
	return table.Flush()
}
