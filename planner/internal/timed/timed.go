// Package timed is the graph builder among moving obstacles. It states each query for package spacetime.
//
// The front among the still obstacles gives it its guides (guides.go). The paths of the lattice are plans, which the robot
// then follows as its acceleration allows (drive.go).
package timed

import (
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// Builder needs a query with Guides, whose account has been predicted.
type Builder struct {
	// Lattice lets a disc leave its guides. Without it the robot keeps to them, or to its swerves if it has wheels.
	Lattice bool
	// OffRoadmap is the first number that is neither a vertex of the roadmap, nor a start or a goal.
	OffRoadmap int
}

// query is one on its way to a front.
type query struct {
	backend.Query
	lattice bool
	horizon float64
	guides  []spacetime.Guide
	keeps   bool               // the last guide is the route to keep
	ladders []spacetime.Ladder // of the still obstacles
	movers  []spacetime.Mover  // that the search steers by, from the riskiest on
}

// Build implements backend.Builder.
func (b Builder) Build(from backend.Query) (*backend.Graph, error) {
	q := &query{Query: from, lattice: b.Lattice, horizon: from.Account.Forecasts[0].Horizon()}
	if q.Account.Wheels != nil { // it has no velocity to the side
		heading := rigid.Pose{Yaw: q.Start[2]}.Drive(1, 0).Point
		q.Vehicle.Velocity = heading.Mul(heading.Dot(q.Vehicle.Velocity))
	}
	ends := q.Guides.Paths[0].Vertices
	g := &backend.Graph{Start: ends[0], Goal: ends[len(ends)-1], Next: b.OffRoadmap, Search: q.search, Smooth: q.smooth}
	for _, p := range q.Guides.Paths {
		g.Next = max(g.Next, slices.Max(p.Vertices)+1)
	}
	if q.tightens() {
		g.Refine, g.Aim = q.refine, 1
	}
	return g, nil
}

// tightens reports whether the query lets a path leave the graph's edges. One that keeps to its guides only changes its times.
func (q *query) tightens() bool { return q.Shortcut || !q.lattice }

// shape is the trip.Path.Shape of a timed path: a plan, and how the robot follows it. Its Loose is 0 if it is to stay as it is.
type shape struct {
	spacetime.Path
	follow func(spacetime.Path) (motion.Trajectory, bool)
}

// routeOf returns the path on which the robot follows a plan, with its estimates.
func (q *query) routeOf(w *spacetime.World, plan shape, driven motion.Trajectory) trip.Path {
	p := trip.Path{Waypoints: rigid.Configs(driven.Poses, q.Account.Dim()), Times: driven.Times, Estimates: w.Estimates(driven), Shape: plan}
	p.Risk = p.Estimate()
	return p
}

func (q *query) smooth(ctx context.Context, route trip.Path) trip.Path {
	tight, _ := q.tightened(ctx, route, 0)
	return q.Pricing(ctx).Charge(tight)
}

func (q *query) refine(ctx context.Context, p trip.Path, allowance float64) (refined trip.Path, more bool) {
	if tight, ok := q.tightened(ctx, p, allowance); ok && tight.Cost() < p.Cost() && !trip.Late(ctx) {
		return q.Pricing(ctx).Charge(tight), false
	}
	return p, false
}

// tightened returns a path without the lattice's grain. If the robot cannot follow that, the path stays as it is.
func (q *query) tightened(ctx context.Context, p trip.Path, allowance float64) (tight trip.Path, ok bool) {
	plan := p.Shape.(shape)
	if !q.tightens() || plan.Loose == 0 {
		return p, false
	}
	w := q.world()
	plan.Path = w.Tighten(q.patience(ctx), plan.Path, max(allowance, p.Estimate()), q.Weight, plan.follow)
	driven, ok := plan.follow(plan.Path)
	if !ok {
		return p, false
	}
	return q.routeOf(w, plan, driven), true
}
