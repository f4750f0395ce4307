package planner_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// amongWalkers times a trip of 10 m in each of 100 worlds, with the update of the obstacles. People walk in all directions on a floor of
// 16 m by 12 m. A replan has the history of a plan that was made a moment before.
func amongWalkers(b *testing.B, kind robotKind, model shadows.Model, people int, r planner.Request, replans bool) {
	const worlds, timeLimit, moment = 100, 250 * time.Millisecond, 0.05
	empty, complete, plans := kind.build(b, testkit.Room(16, 12, 0.05), model, 300), 0.0, 0.0
	r.Start, r.Goal = kind.at(3, 6), kind.at(13, 6)
	histories := make([]planner.History, worlds)
	for seed := 0; replans && seed < worlds; seed++ {
		c, err := among(b, empty, walkers(seed, people, r.Start)...).Choose(b.Context(), r)
		testkit.Check(b, err)
		histories[seed] = c.History()
	}
	testkit.TimeEach(b, worlds, func(seed int) {
		all := walkers(seed, people, r.Start)
		for i := 0; replans && i < len(all); i++ {
			all[i].Age = moment
		}
		ctx, cancel := context.WithTimeout(b.Context(), timeLimit)
		defer cancel()
		r.History = histories[seed]
		c, err := among(b, empty, all...).Choose(ctx, r)
		testkit.Check(b, err)
		if plans++; c.Complete {
			complete++
		}
	})
	b.ReportMetric(100*complete/plans, "%-complete")
}

var heavyTails = shadows.Model{Tight: true, TailDOF: 4}

func BenchmarkAmongPeople(b *testing.B) {
	for _, people := range []int{20, 60} {
		for _, model := range []shadows.Model{{}, heavyTails} {
			for _, steady := range []bool{false, true} {
				b.Run(fmt.Sprintf("%d/tight %v/constant speed %v", people, model.Tight, steady), func(b *testing.B) {
					r := overTheFloor()
					r.Speed, r.ConstantSpeed = 1.1, steady
					amongWalkers(b, robotKinds[1], model, people, r, false)
				})
			}
		}
	}
}

func BenchmarkShippedAmongPeople(b *testing.B) {
	for _, kind := range robotKinds[1:] {
		for _, speed := range []float64{1, 0.5} {
			b.Run(fmt.Sprintf("%s/%v", kind.name, speed), func(b *testing.B) {
				r := shipped(speed)
				r.Velocity = [2]float64{speed, 0}
				amongWalkers(b, kind, heavyTails, 20, r, true)
			})
		}
	}
}

func shipped(speed float64) planner.Request {
	r := planner.Request{LeaveShadows: true, Horizon: 2, GoalTolerance: 0.5, YawTolerance: 0.25, ClearanceDetour: 5, KeepRoute: 0.1}
	r.Options = planner.Options{EpsRisk: 0.01, EpsLength: 0.01, MaxRisk: 0.05, RiskWeight: 20, Shortcut: true, Clearance: 0.3}
	r.Timing = planner.Timing{
		Speed: speed, Acceleration: 2.5, Differential: true, TurnRate: 1.9, TurnAcceleration: 3.2,
		PredictionHorizon: 1, Fade: 2, KeepToFloor: true, Hidden: 0.05,
	}
	return r
}
