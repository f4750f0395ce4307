package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// The robot needs 1 m and 2 s to stop, and is going away from its goal.
func TestAPathBeginsWithTheBrakingThatTheRobotNeeds(t *testing.T) {
	for _, kind := range robotKinds {
		empty := kind.build(t, testkit.Room(12, 8, 0.05), shadows.Model{}, 1000)
		for _, constantSpeed := range []bool{false, true} {
			r := planner.Request{Start: kind.at(4, 4), Goal: kind.at(10, 4), Options: usual(0.2)}
			r.Timing = planner.Timing{Speed: 1, Acceleration: 0.5, Velocity: [2]float64{-1, 0}, ConstantSpeed: constantSpeed}
			name := fmt.Sprint(kind.name, ", constant speed ", constantSpeed)

			c, path := choose(t, among(t, empty, person("far", r2.Point{X: 50}, r2.Point{X: 1}, 0.05)), r)
			for _, p := range c.Paths {
				excess := testkit.Overexertion(plane.Points(p.Waypoints), p.Times, r2.Point{X: -1}, 0.5, 0.2, 2)
				if furthest := slices.MinFunc(p.Waypoints, slices.Compare)[0]; excess > 0.25 || furthest > 3.15 {
					t.Errorf("%s: the path turns back at x = %.2f, and its velocity changes by %.2f m/s too much", name, furthest, excess)
				}
			}
			if path.Risk != 0 {
				t.Errorf("%s: with nobody near, the risk is %v", name, path.Risk)
			}

			c, err := among(t, empty, person("crossing", r2.Point{X: 3.3, Y: 2.8}, r2.Point{Y: 1}, 0.05)).Choose(t.Context(), r)
			if err != nil || c.Selected >= 0 || c.Paths[len(c.Paths)-1].Risk < 0.5 {
				t.Errorf("%s: someone crosses where it brakes, and the answer is %+v, %v", name, c, err)
			}

			r.Start = kind.at(0.9, 4)
			_, err = among(t, empty, person("far", r2.Point{X: 50}, r2.Point{X: 1}, 0.05)).Choose(t.Context(), r)
			if testkit.WantError(t, err, "can neither stop nor turn before a wall"); !errors.Is(err, planner.ErrNoPath) || strings.Contains(err.Error(), "shut") {
				t.Errorf("%s: the error is %v", name, err)
			}
		}
	}
}

func TestASluggishRobotStillWaitsForSomeoneToPass(t *testing.T) {
	for _, kind := range robotKinds {
		lane := testkit.Room(12, 8, 0.05)
		lane.Fill(0, 0, 12, 3.6, 100)
		lane.Fill(0, 4.4, 12, 8, 100)
		r := planner.Request{Start: kind.at(2, 4), Goal: kind.at(10, 4), Options: usual(0.1)}
		r.Timing = planner.Timing{Speed: 1, Acceleration: 0.5, Velocity: [2]float64{0.5, 0}, PredictionHorizon: 6}
		_, p := choose(t, among(t, kind.build(t, lane, shadows.Model{}, 300), person("crossing", r2.Point{X: 4, Y: 1.7}, r2.Point{Y: 1}, 0.03)), r)
		if excess := testkit.Overexertion(plane.Points(p.Waypoints), p.Times, r2.Point{X: 0.5}, 0.5, 0.2, 6); excess > 0.25 || arrival(p) > 12.5 {
			t.Errorf("%s: it arrives after %.2f s, and its velocity changes by %.2f m/s too much", kind.name, arrival(p), excess)
		}
	}
}

// A disc that slowed down for each corner of its plan would be late, and meet the people whom the plan passes.
func TestAnAccelerationSeldomCostsADiscItsWayThroughACrowd(t *testing.T) {
	h, open, lost := newHallway(t, testkit.Room(16, 12, 0.05), shadows.Model{}), 0, 0
	for seed := range 100 {
		r := overTheFloor()
		r.Start, r.Goal, r.Speed, r.Velocity = []float64{3, 6}, []float64{13, 6}, 1.1, [2]float64{1.1, 0}
		crowd := h.among(t, walkers(seed, 20, r.Start)...)
		if c, _ := crowd.Choose(t.Context(), r); c.Selected < 0 {
			continue
		}
		open++
		r.Acceleration = 1.5
		c, err := crowd.Choose(t.Context(), r)
		testkit.Check(t, err)
		if c.Selected < 0 {
			lost++
		}
		for _, p := range c.Paths {
			if excess := testkit.Overexertion(plane.Points(p.Waypoints), p.Times, r2.Point{X: 1.1}, 1.5, 0.2, 3); excess > 0.75 {
				t.Errorf("seed %d: a path's velocity changes by %.2f m/s too much", seed, excess)
			}
		}
	}
	if open < 30 || lost > open/10 {
		t.Errorf("of %d ways, the acceleration shuts %d", open, lost)
	}
}

// sideChanges replans ten times for each of a few people who come head-on, and are seen about 10 cm to the left and to the right in turn.
func sideChanges(t *testing.T, empty *planar, r planner.Request) (changes int) {
	rng := rand.New(rand.NewPCG(1, 30))
	for _, sigma := range []float64{0.01, 0.03, 0.05, 0.07, 0.09, 0.11} {
		side := 0.0
		r.History = planner.History{}
		for i := range 10 {
			y := 4 + float64(1-i%2*2)*(0.08+0.04*rng.Float64())
			c, p := choose(t, among(t, empty, person("oncoming", r2.Point{X: 7, Y: y}, r2.Point{X: -1}, sigma)), r)
			now := heightAt(p, 4) - 4
			if now*side < 0 {
				changes++
			}
			side, r.History = now, c.History()
		}
	}
	return changes
}

func TestARouteIsKeptPastSomeoneOncoming(t *testing.T) {
	for _, kind := range robotKinds[1:] { // a roadmap as it is has no way round a mover
		empty := kind.build(t, testkit.Room(12, 8, 0.05), shadows.Model{}, 300)
		for i := range 4 {
			t.Run(fmt.Sprint(kind.name, i), func(t *testing.T) {
				t.Parallel()
				r := planner.Request{Start: kind.at(1, 4), Goal: kind.at(11, 4), Options: usual(0.2)}
				r.Timing = planner.Timing{Speed: 1, PredictionHorizon: 6, ConstantSpeed: i&1 != 0}
				if i&2 != 0 {
					r.Via = [][]float64{kind.at(9, 4)}
				}
				afresh := sideChanges(t, empty, r)
				r.KeepRoute = 0.1
				if kept := sideChanges(t, empty, r); kept > 0 || afresh < 5 {
					t.Errorf("it changes sides %d times, and %d times without keep_route", kept, afresh)
				}
			})
		}
	}
}

func TestOutOfTimeNoRiskIsUnderstated(t *testing.T) {
	late, cancel := context.WithCancel(t.Context())
	cancel()
	for _, kind := range robotKinds {
		for _, model := range []shadows.Model{{}, {Tight: true, TailDOF: 4}} {
			floor := testkit.Room(16, 12, 0.1)
			r := planner.Request{Start: kind.at(3, 6), Goal: kind.at(13, 6), Options: usual(0.2), LeaveShadows: true}
			p := among(t, kind.build(t, floor, model, 300), walkers(1, 150, r.Start)...)
			c, err := p.Choose(late, r)
			testkit.Check(t, err)
			body, _ := kind.robot(t, roadmap.Workspace{Map: new(roadmap.Map(floor))}, model)
			for i, o := range p.Obstacles() {
				path := c.Paths[0]
				want := body.(planner.Predictor[*shadows.Field]).Forecast(o, 3).Risk(rigid.PosesOf(path.Waypoints), path.Times)
				if path.Risks[i] < 0.9*want || c.Complete {
					t.Errorf("%s: obstacle %d has the risk %v; want at least %v", kind.name, i, path.Risks[i], want)
				}
			}
		}
	}
}
