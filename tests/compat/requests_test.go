package compat_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// seededRequest is a request with its planner. Its name lists what it is about.
type seededRequest struct {
	name, kind string
	tight      bool
	people     int
	planner    *planner.Planner[*shadows.Field]
	planner.Request
}

// twoDoors returns a floor with a wall across it. One door is wide, and a disc only just fits the other.
func twoDoors() roadmap.Workspace {
	floor := testkit.Room(12, 8, 0.05)
	floor.Fill(7.9, 0, 8.1, 8, 100)
	floor.Fill(7.9, 3.7, 8.1, 4.3, 0)
	floor.Fill(7.9, 5.5, 8.1, 7.5, 0)
	return roadmap.Workspace{Map: new(roadmap.Map(floor))}
}

// emptyPlanner returns one of a kind: "roadmap", "disc", "cart" or "car".
func emptyPlanner(t *testing.T, kind string, model shadows.Model) *planner.Planner[*shadows.Field] {
	w := twoDoors()
	disc, err := robot.NewDiscIn(w, 0.22)
	testkit.Check(t, err)
	disc, err = disc.WithModel(model)
	testkit.Check(t, err)
	spec := robot.PolygonSpec{Footprint: testkit.Cart, Model: model}
	if kind == "car" {
		spec.MinTurningRadius = 0.8
	}
	body, err := robot.NewPolygon(w, spec)
	testkit.Check(t, err)
	steers := kind == "cart" || kind == "car"
	if steers {
		disc = body.Core()
	}
	r, err := w.Build(t.Context(), disc, roadmap.Options{Samples: 400, Seed: 1})
	testkit.Check(t, err)
	switch {
	case kind == "roadmap":
		return planner.New[*shadows.Field](disc, r)
	case steers:
		return planner.NewSteered(body, planner.NewPlanar[*shadows.Field](disc, r))
	}
	return planner.NewPlanar[*shadows.Field](disc, r)
}

// seededObstacles returns crates on the way, and at times one at an end or a rough one.
func seededObstacles(rng *rand.Rand, r planner.Request, people int) (all []shadows.Obstacle) {
	crate := func(at r2.Point, sigma float64) {
		corners := plane.Square(at, 0.25).Vertices()
		all = append(all, shadows.Obstacle{Footprint: corners[:], Covariance: [4]float64{sigma * sigma, 0, 0, sigma * sigma}})
	}
	for range 2 + rng.IntN(3) {
		crate(r2.Point{X: 3.5 + 3*rng.Float64(), Y: 1 + 6*rng.Float64()}, 0.04+0.15*rng.Float64())
	}
	switch rng.IntN(8) {
	case 0:
		crate(plane.Point(r.Start).Add(r2.Point{Y: 0.7}), 0.12)
	case 1:
		crate(plane.Point(r.Goal).Add(r2.Point{Y: 0.6}), 0.1)
	case 2:
		crate(r2.Point{X: 9.3, Y: 5}, 0.9)
	}
	for range people {
		velocity, met := plane.Heading(7*rng.Float64()).Mul(1.3*rng.Float64()), 1.5+2*rng.Float64()
		at := plane.Point(r.Start).Add(r2.Point{X: met, Y: 0.7 * rng.NormFloat64()}).Sub(velocity.Mul(met))
		all = append(all, shadows.Obstacle{
			Footprint: []r2.Point{at}, Margin: 0.25, Covariance: [4]float64{0.0025, 0, 0, 0.0025},
			Velocity: velocity, VelocityCovariance: [4]float64{0.01, 0, 0, 0.01},
		})
	}
	return all
}

// seededRules sets some of the rules of choice, and returns their names.
func seededRules(rng *rand.Rand, r *planner.Request, people bool) (names []string) {
	for _, rule := range []struct {
		name   string
		chance float64
		timed  bool
		set    func()
	}{
		{"leave", 0.5, false, func() { r.LeaveShadows = true }},
		{"horizon", 0.5, false, func() { r.Horizon = 2 }},
		{"tolerance", 0.5, false, func() { r.GoalTolerance = 0.6 }},
		{"detour", 0.4, false, func() { r.ClearanceDetour = 5 }},
		{"keep", 0.4, false, func() { r.KeepRoute = 0.1 }},
		{"via", 0.2, false, func() { r.Via = [][]float64{[]float64{6.8, 1 + 6*rng.Float64(), 0.5}[:len(r.Start)]} }},
		{"raw", 0.1, false, func() { r.Shortcut = false }},
		{"steady", 0.4, true, func() { r.ConstantSpeed, r.MayWait = true, rng.IntN(2) == 0 }},
		{"inert", 0.3, true, func() { r.Acceleration, r.Velocity = 2.5, [2]float64{rng.Float64(), 0} }},
	} {
		if rng.Float64() < rule.chance && (people || !rule.timed) {
			rule.set()
			names = append(names, rule.name)
		}
	}
	return names
}

// seededRequests yields requests on a roadmap as it is, for a disc, for a polygon and among people, in turn.
func seededRequests(t *testing.T, count int, yield func(seededRequest)) {
	empty := map[string]*planner.Planner[*shadows.Field]{}
	for seed := range count {
		rng := rand.New(rand.NewPCG(uint64(seed), 30))
		polygon := []string{"cart", "car"}[rng.IntN(2)]
		kind := []string{"roadmap", "disc", polygon, []string{"roadmap", "disc", "disc", polygon}[rng.IntN(4)]}[seed%4]
		model := []shadows.Model{{}, {Tight: true, TailDOF: 4}}[rng.IntN(2)]
		key := fmt.Sprint(kind, " tight=", model.Tight)
		if empty[key] == nil {
			empty[key] = emptyPlanner(t, kind, model)
		}
		dim, people := 2, 0
		if kind == polygon {
			dim = 3
		}
		if seed%4 == 3 {
			people = 1 + rng.IntN(4)
		}
		r := planner.Request{Start: []float64{1.5, 2 + 4*rng.Float64(), 0}[:dim], Goal: []float64{10.3, 2 + 4*rng.Float64(), 0}[:dim]}
		r.Options = planner.Options{EpsRisk: 0.01, EpsLength: 0.01, MaxRisk: 0.05, Shortcut: true, Clearance: 0.2}
		r.Speed = 1
		rules := seededRules(rng, &r, people > 0)
		if slices.Contains(rules, "keep") {
			lane := 1 + 6*rng.Float64()
			for _, q := range [][]float64{r.Start, {3.5, lane, 0}, {6, lane, 0}, {7.2, 6.5, 0}, {8.8, 6.5, 0}, r.Goal} {
				r.History.Route = append(r.History.Route, q[:dim])
			}
		}
		fields, err := shadows.Compile(seededObstacles(rng, r, people)...)
		testkit.Check(t, err)
		p, err := empty[key].With(t.Context(), fields, nil)
		testkit.Check(t, err)
		yield(seededRequest{fmt.Sprint(seed, " ", key, " people=", people, " ", rules), kind, model.Tight, people, p, r})
	}
}
