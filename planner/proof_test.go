package planner_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/search"
)

// stopAfter returns a context that ends after so many rounds of a search, which does not depend on the machine.
func stopAfter(t *testing.T, rounds int, o *planner.Options) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour) // with a deadline, the search answers early
	t.Cleanup(cancel)
	ctx, o.Progress = testkit.CancelAfter[search.Stats](ctx, t, rounds)
	return ctx
}

func TestAStoppedSearchInACrowdProvesWhatItSays(t *testing.T) {
	p := among(t, paperRoadmap(t), paperObstacles(t, "crowd_200")...)
	for q, exact := range paperFronts(t, "crowd_200") {
		proved := math.Inf(1)
		for _, rounds := range []int{1, 20, 40, 80, 250} {
			o := planner.Options{MaxRisk: defaults.MaxRisk}
			ctx := stopAfter(t, rounds, &o)
			r, err := p.PlanVertices(ctx, q[0], q[1], o)
			testkit.Check(t, err)
			if missed := testkit.Uncovered(costs(r), exact, []float64{r.EpsProved}, []float64{1e-9, 1e-5}); missed != nil {
				t.Fatalf("%v, %d rounds: %v is not covered within the ε of %v", q, rounds, missed, r.EpsProved)
			}
			if r.EpsProved > proved*1.001 {
				t.Errorf("%v, %d rounds: the ε rose from %v to %v", q, rounds, proved, r.EpsProved)
			}
			proved = r.EpsProved
		}
		if proved > 0.05 {
			t.Errorf("%v: only an ε of %v is proved", q, proved)
		}
	}
}

// A stopped search on a map has no time to pull all its routes taut, and its ε must allow for those that it drops.
func TestAStoppedSearchOnAMapProvesWhatItSays(t *testing.T) {
	_, empty := onFloor(t, publicMap(t, "depot"), defaults.Samples)
	tr := crowdedDepot(t, empty, 0)
	longer := planner.Options{EpsRisk: 0.01, EpsLength: 0.01}
	ctx := stopAfter(t, 300, &longer)
	routes, err := tr.Plan(ctx, tr.start, tr.goal, longer)
	testkit.Check(t, err)
	proved := 0
	for _, rounds := range []int{0, 10, 40, 80} {
		o := usual(0)
		o.MaxRisk = 0
		ctx := stopAfter(t, rounds, &o)
		r, err := tr.Plan(ctx, tr.start, tr.goal, o)
		testkit.Check(t, err)
		testkit.CheckProof(t, fmt.Sprint(rounds, " rounds"), costs(r), costs(routes), r.EpsProved, 0)
		if !r.Complete && !math.IsInf(r.EpsProved, 1) {
			proved++
		}
	}
	if proved == 0 {
		t.Error("no stopped search proved any ε")
	}
}

func TestATripWithStopsProvesNothing(t *testing.T) {
	p := among(t, paperRoadmap(t), paperObstacles(t, "shadows_4")...)
	r := planner.Request{Start: p.Roadmap().Config(0), Goal: p.Roadmap().Config(1), Options: planner.Options{EpsRisk: 0.1, EpsLength: 0.2}}
	for _, want := range []float64{0.2, math.Inf(1)} {
		if c, err := p.Choose(t.Context(), r); err != nil || c.EpsProved != want {
			t.Errorf("with %d stops the ε is %v, want %v; error %v", len(r.Via), c.EpsProved, want, err)
		}
		r.Via = append(r.Via, p.Roadmap().Config(2))
	}
}
