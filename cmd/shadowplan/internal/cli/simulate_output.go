package cli

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/drive"
	"github.com/shadowplan/shadowplan/cmd/shadowplan/internal/figure"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/sim"
)

// simulatedTrip is a line of the JSON of simulate. A gap is null if there was nothing of its kind.
type simulatedTrip struct {
	Trip       int      `json:"trip"`
	Arrived    bool     `json:"arrived"`
	Seconds    float64  `json:"seconds"`
	Length     float64  `json:"length"`
	Touches    int      `json:"touches"`
	DrivenInto int      `json:"driven_into"`
	ToPeople   *float64 `json:"least_gap_to_people"`
	ToThings   *float64 `json:"least_gap_to_things"`
	ToWalls    *float64 `json:"least_gap_to_walls"`
	Plans      int      `json:"plans"`
	Refused    int      `json:"plans_refused"`
	Refusal    string   `json:"last_refusal,omitempty"`
	MedianPlan float64  `json:"median_plan_seconds"`
}

func (f *simulateFlags) describe(number int, o drive.Outcome) string {
	known := func(gap, below float64) *float64 {
		if gap >= below {
			return nil
		}
		return &gap
	}
	t := simulatedTrip{
		Trip: number + 1, Arrived: o.Arrived, Seconds: math.Round(100*o.Seconds) / 100, Length: o.Metres, Touches: len(o.Touches), DrivenInto: o.DrivenInto(),
		ToPeople: known(o.ToPeople, math.Inf(1)), ToThings: known(o.ToThings, math.Inf(1)), ToWalls: known(o.ToWalls, sim.WallsWithin),
		Plans: len(o.PlanTimes), Refused: o.Refused, Refusal: o.Refusal, MedianPlan: slices.Sorted(slices.Values(o.PlanTimes))[len(o.PlanTimes)/2],
	}
	if f.json {
		line, _ := json.Marshal(t) // it holds only finite numbers
		return string(line) + "\n"
	}
	text := t.String()
	for _, touch := range o.Touches {
		how := map[bool]string{true: "it drove into someone", false: "someone walked into it"}[touch.DrivenInto]
		text += fmt.Sprintf("  After %.1f s, at (%.2f, %.2f), %s.\n", touch.Seconds, touch.At.X, touch.At.Y, how)
	}
	if number == 0 && f.animation != "" {
		text += fmt.Sprintf("  The animation is %s.\n", f.animation)
	}
	return text
}

func (t simulatedTrip) String() string {
	verdict := map[bool]string{true: "arrived", false: "gave up"}[t.Arrived]
	text := fmt.Sprintf("Trip %d %s after %.1f s and %.1f m. Touches of people: %d, of which it drove into %d.\n", t.Trip, verdict, t.Seconds, t.Length, t.Touches, t.DrivenInto)
	var gaps []string
	for i, gap := range []*float64{t.ToPeople, t.ToThings, t.ToWalls} {
		if kind := []string{"people", "things", "walls"}[i]; gap != nil && *gap <= 0 {
			gaps = append(gaps, "none to "+kind)
		} else if gap != nil {
			gaps = append(gaps, fmt.Sprintf("%.2f m to %s", *gap, kind))
		}
	}
	if gaps != nil {
		text += fmt.Sprintf("  Least gaps: %s.\n", strings.Join(gaps, ", "))
	}
	text += fmt.Sprintf("  %d plans took a median of %.1f ms.\n", t.Plans, 1000*t.MedianPlan)
	if t.Refused > 0 {
		text += fmt.Sprintf("  %d selected no path. The last said: %s.\n", t.Refused, t.Refusal)
	}
	return text
}

// frameOf returns the picture of a moment, after those before it.
func frameOf(w *sim.World, m drive.Moment, before []figure.Frame) figure.Frame {
	r := &w.Robot
	f := figure.Frame{Title: fmt.Sprintf("%.1f s", m.Seconds), Robot: r.Shape(), Plan: rigid.Points(m.Followed.Poses)}
	if f.Heading = [2]r2.Point{r.Point, r.Drive(0.25, 0).Point}; before != nil {
		f.Trail = before[len(before)-1].Trail
	}
	f.Trail = append(f.Trail, r.Point)
	for _, t := range w.Things {
		f.Things = append(f.Things, t.Shape())
	}
	for _, p := range w.People {
		if p.Presence != sim.Absent {
			f.People = append(f.People, p.Shape())
		}
	}
	for _, touch := range m.Touches {
		f.Touches = append(f.Touches, touch.At)
	}
	for _, o := range m.Obstacles {
		at := plane.Centroid(o.Footprint)
		f.Tracks = append(f.Tracks, []r2.Point{at, at.Add(o.Velocity)})
	}
	f.Echoes = w.Echoes(m.Ranges)
	return f
}
