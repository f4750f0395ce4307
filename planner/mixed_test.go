package planner_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// mixSettings draws each rule of choice and of timing by itself, whether or not the mix is wise.
func mixSettings(rng *rand.Rand, kind robotKind, r *planner.Request) {
	oneOf := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	seldom := func() bool { return rng.IntN(4) == 0 }
	r.MaxRisk, r.RiskWeight, r.Clearance = oneOf(0.002, 0.05, 0.05, 1), oneOf(0, 5, 100), oneOf(0, 0.3)
	r.Shortcut, r.LeaveShadows, r.Horizon = !seldom(), seldom(), oneOf(0, 0, 2)
	r.GoalTolerance, r.ClearanceDetour, r.KeepRoute = oneOf(0, 0.5), oneOf(0, 5), oneOf(0, 0.1)
	r.Timing = planner.Timing{
		Speed: oneOf(0.3, 1.1), Acceleration: oneOf(0, 0.7, 2.5), TurnAcceleration: oneOf(0, 3.2),
		ConstantSpeed: seldom(), MayWait: seldom(), Differential: kind.polygon.Footprint == nil && seldom(),
		PredictionHorizon: oneOf(0.5, 3, 8), Fade: oneOf(0, 0, 2), KeepToFloor: seldom(), Hidden: oneOf(0, 0, 0.05),
	}
	r.ForwardOnly, r.Velocity[0] = r.Differential && seldom(), oneOf(0, r.Speed)
	if seldom() {
		r.Via = [][]float64{kind.at(3.5, 8)}
	}
}

func TestAnyMixOfSettingsIsAnsweredAmongPeople(t *testing.T) {
	for _, kind := range robotKinds {
		for _, model := range []shadows.Model{{}, heavyTails} {
			t.Run(fmt.Sprint(kind.name, " tight ", model.Tight), func(t *testing.T) {
				t.Parallel()
				empty := kind.build(t, testkit.Room(16, 12, 0.05), model, 300)
				noTime, cancel := context.WithTimeout(t.Context(), 0)
				defer cancel()
				for seed := range uint64(12) {
					p, r := yard(t, kind, empty, seed, 8)
					mixSettings(rand.New(rand.NewPCG(seed, 34)), kind, &r)
					for _, ctx := range []context.Context{t.Context(), t.Context(), noTime} { // a plan, and two replans
						c, err := p.Choose(ctx, r)
						if err != nil {
							t.Errorf("seed %d: %v", seed, err)
						}
						for _, path := range c.Paths {
							if err := brokenPromise(path, p, r); err != nil {
								t.Fatalf("seed %d: %v", seed, err)
							}
							if end := plane.Point(path.Waypoints[len(path.Waypoints)-1]); plane.Norm(end.Sub(plane.Point(r.Goal))) > r.GoalTolerance+1e-6 {
								t.Errorf("seed %d: a path ends at %v", seed, end)
							}
						}
						r.History = c.History().After(0.05)
					}
				}
			})
		}
	}
}

func TestAPathInTimeIsEasedIntoTheLimitUnderAWeight(t *testing.T) {
	for _, kind := range []robotKind{robotKinds[1], robotKinds[3]} {
		p, r := yard(t, kind, kind.build(t, testkit.Room(16, 12, 0.05), shadows.Model{}, 1000), 1012, 8) // the best path is a little over it
		r.RiskWeight = 5
		if _, selected := choose(t, p, r); selected.Risk > r.MaxRisk {
			t.Errorf("%s: the risk %v is over the limit", kind.name, selected.Risk)
		}
	}
}
