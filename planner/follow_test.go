package planner_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// The routes and the starts are anywhere, so many are blocked, and many are far apart.
func TestACourseKeepsOffTheWallsAndStatesItsWholeRisk(t *testing.T) {
	for _, kind := range robotKinds[1:] {
		found, blocked := 0, 0
		for seed := range 60 {
			rng := rand.New(rand.NewPCG(uint64(seed), 0))
			body, core := kind.robot(t, workspaceOf(testkit.RandomFloor(rng, 16, 12, 0.1)), heavyTails)
			r, from := shipped(0.2+rng.Float64()), kind.at(2+12*rng.Float64(), 2+8*rng.Float64())
			route := [][]float64{from, kind.at(from[0]+6*rng.Float64(), from[1])}
			r.Start = []float64{from[0] + 0.3*rng.NormFloat64(), from[1] + 0.3*rng.NormFloat64(), rng.NormFloat64()}
			people, err := shadows.Compile(walkers(seed, 8, r.Start)...)
			testkit.Check(t, err)
			c, err := planner.Follow(t.Context(), body, core, people, route, r)
			if err != nil || body.Check(r.Start[:body.Dim()]) != nil {
				continue
			}
			if found++; c.Blocked != "" {
				blocked++
			}
			for i, to := range c.Waypoints[1:] {
				if !body.Connects(c.Waypoints[i], to) {
					t.Fatalf("%s, seed %d: a wall is on the way to %v", kind.name, seed, to)
				}
			}
			account, err := planner.NewAccount(body, people, r)
			testkit.Check(t, err)
			whole, err := account.Whole(c.Path)
			if testkit.Check(t, err); math.Abs(c.Risk-whole.Risk) > 0.1*whole.Risk+1e-4 {
				t.Errorf("%s, seed %d: it states the risk %v; want %v", kind.name, seed, c.Risk, whole.Risk)
			}
		}
		if found < 20 || blocked < 5 {
			t.Errorf("%s: %d courses, of which %d are blocked", kind.name, found, blocked)
		}
	}
}

func TestFollowingSaysWhatItLacks(t *testing.T) {
	body, core := robotKinds[1].robot(t, workspaceOf(testkit.Room(8, 8, 0.1)), heavyTails)
	r := shipped(1)
	r.Start = []float64{2, 2}
	follow := func(route ...[]float64) error {
		_, err := planner.Follow(t.Context(), body, core, nil, route, r)
		return err
	}
	testkit.WantError(t, follow(r.Start), "two configurations or more")
	testkit.WantError(t, follow(r.Start, []float64{math.NaN(), 2}), "two configurations or more")
	testkit.WantError(t, follow(r.Start, r.Start), "neither moves")
	r.Fade = 0
	testkit.WantError(t, follow(r.Start, []float64{5, 2}), "needs a fade")
}
