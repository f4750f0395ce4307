package planner_test

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

func TestThePathAloneIsAboutThatWhichTheSetSelects(t *testing.T) {
	for _, kind := range robotKinds {
		t.Run(kind.name, func(t *testing.T) {
			t.Parallel()
			floor := testkit.Room(16, 12, 0.05)
			empty := kind.build(t, floor, shippedModel, 1000)
			body, _ := kind.robot(t, workspaceOf(floor), shippedModel)
			var ratios []float64
			for seed := range uint64(16) {
				p, r := yard(t, kind, empty, 300+seed, 0)
				r.RiskWeight = []float64{2, 20, 200}[seed%3]
				_, ofSet := choose(t, p, r)
				r.SelectedOnly = true
				c, alone := choose(t, p, r)
				if c.LacksSet == c.Complete {
					t.Errorf("world %d: LacksSet and Complete are both %v", seed, c.Complete)
				}
				account, err := planner.NewAccount(body, p.Obstacles(), r)
				testkit.Check(t, err)
				whole, err := account.Whole(alone)
				if testkit.Check(t, err); alone.Risk > r.MaxRisk || math.Abs(alone.Risk-whole.Risk) > 0.05*whole.Risk {
					t.Errorf("world %d: the path states the risk %v, and has %v", seed, alone.Risk, whole.Risk)
				}
				ratios = append(ratios, weighed(alone, r)/weighed(ofSet, r))
			}
			if testkit.Median(ratios) > 1.005 || slices.Max(ratios) > 1.08 {
				t.Errorf("it costs %.3f times as much", ratios)
			}
		})
	}
}

func TestThePathAloneNeedsAWeightAndStillObstacles(t *testing.T) {
	kind := robotKinds[1]
	empty := kind.build(t, testkit.Room(16, 12, 0.05), shippedModel, 1000)
	for people, weight := range []float64{0, 20} {
		p, r := yard(t, kind, empty, 1, people)
		r.RiskWeight = weight
		set, _ := choose(t, p, r)
		r.SelectedOnly = true
		if c, _ := choose(t, p, r); c.LacksSet || !reflect.DeepEqual(c.Paths, set.Paths) {
			t.Errorf("with %d people and the weight %v, the answer has changed", people, weight)
		}
	}
}

func TestARefusalOfThePathAloneHasTheSet(t *testing.T) {
	for _, kind := range robotKinds {
		p := among(t, kind.build(t, testkit.Room(12, 4, 0.05), shadows.Model{}, 300), ring("puddle", 6, 2, 3, 0.2))
		r := planner.Request{Start: kind.at(1.5, 2), Goal: kind.at(10.5, 2), Options: usual(0), SelectedOnly: true}
		r.RiskWeight = 20
		c, err := p.Choose(t.Context(), r)
		if testkit.Check(t, err); c.Selected >= 0 || !c.Complete || len(c.Paths) == 0 || c.Caveat == "" {
			t.Errorf("%s: got %+v", kind.name, c)
		}
	}
}

func TestThePathAloneIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, kind := range robotKinds[1:] {
		empty := kind.build(t, testkit.Room(16, 12, 0.05), shippedModel, 1000)
		var paths []planner.Path
		for _, threads := range []int{1, 4} {
			runtime.GOMAXPROCS(threads)
			p, r := yard(t, kind, empty, 5, 0)
			r.RiskWeight, r.SelectedOnly = 20, true
			_, path := choose(t, p, r)
			paths = append(paths, path)
		}
		if !reflect.DeepEqual(paths[0], paths[1]) {
			t.Errorf("%s: the paths are %v and %v m long", kind.name, paths[0].Length, paths[1].Length)
		}
	}
}

// expiring is a context that ends once it has been asked so many times.
type expiring struct {
	context.Context
	left atomic.Int64
}

func (e *expiring) Err() error {
	if e.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

// The trip has a tight door, a route to keep, and a risk that is over the limit beyond the horizon.
func TestAPathIsSelectedWheneverTimeRunsOut(t *testing.T) {
	_, empty := shippedOn(t, tightAndWideDoors())
	for _, kind := range requestKinds[:2] {
		r := kind.of([]float64{1.5, 4}, []float64{10.5, 4})
		r.GoalTolerance, r.History.Route = 0, [][]float64{r.Start, {5, 2}, {8, 6.5}, r.Goal}
		for polls, isCut := int64(0), true; isCut; polls += 1 + polls/2 {
			ctx := &expiring{Context: t.Context()}
			ctx.left.Store(polls)
			c, err := among(t, empty, smallCrate("crate", r2.Point{X: 4.8, Y: 4.1}, 0.1), ring("far", 10.5, 4, 1.5, 0.4)).Choose(ctx, r)
			if isCut = ctx.left.Load() < 0; err != nil || c.Selected < 0 {
				t.Errorf("%s, after %d polls: %v, and %q", kind.name, polls, err, c.Caveat)
			}
		}
	}
}

func TestFarObstaclesAreNotBuiltButArePriced(t *testing.T) {
	disc, plain := shippedOn(t, testkit.Room(100, 12, 0.1))
	obstacles := []shadows.Obstacle{crate("near", r2.Point{X: 5, Y: 6}, 0.5, 0.05)}
	for i := range 300 {
		obstacles = append(obstacles, crate(fmt.Sprint(i), r2.Point{X: float64(35 + i%60), Y: float64(2 + i/60*2)}, 0.2, 0.05))
	}
	for _, kind := range requestKinds {
		counter := &countingBends{Disc: disc}
		p := among(t, planner.NewPlanar[*shadows.Field](counter, plain.Roadmap()), obstacles...)
		_, path := choose(t, p, kind.of([]float64{2, 6}, []float64{8, 6}))
		if built := counter.asked.Load(); built != 1 || len(path.Risks) != len(obstacles) || slices.Min(path.Risks) <= 0 {
			t.Errorf("%s: %d obstacles were built, and the least of %d risks is %v", kind.name, built, len(path.Risks), slices.Min(path.Risks))
		}
	}
}
