package planner_test

import (
	"errors"
	"math"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// accountAmong returns the account of a disc of radius 0.22 m that strays by 0.1 m, and may leave shadows.
func accountAmong(t *testing.T, obstacles ...shadows.Obstacle) *planner.Account {
	disc, err := robot.NewDiscIn(roadmap.Workspace{Map: new(roadmap.Map(testkit.Room(12, 8, 0.1)))}, 0.22)
	testkit.Check(t, err)
	disc, err = disc.WithTrackingError(0.1)
	testkit.Check(t, err)
	fields, err := shadows.Compile(obstacles...)
	testkit.Check(t, err)
	a, err := planner.NewAccount[*shadows.Field](disc, fields, planner.Request{Options: usual(0), LeaveShadows: true})
	testkit.Check(t, err)
	return a
}

// straightOn returns a path from (4, 4) along x, with a waypoint every 5 cm.
func straightOn(metres float64) (p planner.Path) {
	for i := 0.0; i <= math.Abs(metres)/0.05; i++ {
		p.Waypoints = append(p.Waypoints, []float64{4 + math.Copysign(0.05*i, metres), 4})
	}
	return p
}

func TestAnAccountForgivesOnlyTheWayOut(t *testing.T) {
	for _, gap := range []float64{0.03, 0.05, 0.08} { // to the bumper
		a := accountAmong(t, ring("drum", 4+0.22+gap+0.3, 4, 0.3, 1))
		over, ok := errors.AsType[*planner.OverLimitError](a.Check(straightOn(3)))
		if !ok || over.Obstacle != "drum" || over.Risk != 1 || len(over.Waypoints) < 20 || len(over.Waypoints) > 26 {
			t.Errorf("through a drum %v m ahead, the account says %+v", gap, over)
		}
		testkit.Check(t, a.Check(straightOn(-3)))
		if whole, err := a.Whole(straightOn(-3)); err != nil || whole.Risk != 1 || math.Abs(whole.Length-3) > 1e-9 {
			t.Errorf("the whole of the way out is %+v, %v", whole, err)
		}
	}
}

func TestAnAccountRefusesABadPath(t *testing.T) {
	for words, p := range map[string]planner.Path{
		"no waypoints":          {},
		"waypoint 1 is [NaN 0]": {Waypoints: [][]float64{{4, 4}, {math.NaN(), 0}}},
		"want 2 finite values":  {Waypoints: [][]float64{{4, 4, 0}}},
		"a time for each":       {Waypoints: [][]float64{{4, 4}, {5, 4}}, Times: []float64{0}},
		"rise from 0":           {Waypoints: [][]float64{{4, 4}, {5, 4}}, Times: []float64{0, -1}},
	} {
		a := accountAmong(t, passerBy)
		_, err := a.Whole(p)
		testkit.WantError(t, err, words)
		testkit.WantError(t, a.Check(p), words)
	}
}
