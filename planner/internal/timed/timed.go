// Package timed is the graph builder in time. It states each query for package spacetime.
//
// The front among the still obstacles gives it its guides (guides.go), and the account what threatens them (world.go).
package timed

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/search"
)

// Builder needs a query with Guides, whose account has been predicted.
type Builder struct {
	// Confined keeps the robot to its guides.
	Confined bool
	// OffRoadmap is the first number that is neither a vertex of the roadmap, nor a start or a goal.
	OffRoadmap int
}

// query is one on its way to a front.
type query struct {
	backend.Query
	confined bool
	tree     *spacetime.Tree
	// connects reports whether the robot may go from one waypoint to the next.
	connects func(from, to rigid.Pose) bool
	configs  func(from, to rigid.Pose) (a, b []float64)
}

// Build implements backend.Builder.
func (b Builder) Build(from backend.Query) (*backend.Graph, error) {
	q := &query{Query: from, confined: b.Confined}
	ends := q.Guides.Paths[0].Vertices
	g := &backend.Graph{Start: ends[0], Goal: ends[len(ends)-1], Next: b.OffRoadmap, Search: q.search, Smooth: q.price}
	for _, p := range q.Guides.Paths {
		g.Next = max(g.Next, slices.Max(p.Vertices)+1)
	}
	if q.Weight == 0 && !q.foresees() { // so the selected path is to use the whole limit
		g.Refine, g.Aim = q.refine, 1
	}
	return g, nil
}

// foresees reports whether the choice counts more than a path is charged.
func (q *query) foresees() bool {
	return q.Account.Prediction.Fade > 0 || q.Account.Prediction.Hidden > 0
}

// foresightWeight returns the seconds that such a risk of 1 is worth.
func (q *query) foresightWeight() float64 {
	const withoutWeight = 60
	return cmp.Or(q.Weight, withoutWeight)
}

// aim returns what the tree grows towards. A limit that ends at the horizon would lead it to put each meeting off until then.
func (q *query) aim() spacetime.Aim {
	switch {
	case q.Account.Prediction.Fade > 0:
		return spacetime.Aim{Weight: q.foresightWeight(), Limit: 1}
	case q.foresees():
		return spacetime.Aim{Weight: q.foresightWeight(), Limit: q.Limit}
	}
	return spacetime.Aim{Weight: q.Weight, Limit: q.Limit}
}

var errCannotStop = fmt.Errorf("%w: at its velocity and its acceleration, the robot can neither stop nor turn before a wall", trip.ErrNoPath)

// search returns the paths that are worth pricing, from the soonest to the safest.
func (q *query) search(ctx context.Context, _ func([]trip.Path)) (front trip.Front, err error) {
	front = *q.Guides
	front.Hints, front.Proof = q.Guides.Routes(), q.Guides.AsGuide()
	front.Eps = max(front.Eps, q.Guides.Eps)
	if first := q.Guides.Paths[0]; len(first.Waypoints) == 1 {
		front.Paths = []trip.Path{q.pathOf(motion.Standing(q.Moving.Pose))}
		return front, nil
	}
	w, branching := q.world(&front.Proof)
	q.tree = spacetime.NewTree(w)
	growing, cancel := q.patience(ctx)
	defer cancel()
	if q.tree.Grow(growing, q.aim(), branching); growing.Err() != nil {
		front.Withdraw(trip.OutOfTime)
	}
	if front.Paths, err = q.solve(ctx, &front.Proof); err == nil && front.Paths == nil {
		err = errCannotStop
	}
	return front, err
}

// patience returns the context in which the tree grows. A small one belongs to the first answer, since it takes a few milliseconds.
func (q *query) patience(ctx context.Context) (context.Context, context.CancelFunc) {
	const mostObstacles, longestHorizon = 12, 4
	if trip.Promised(ctx) && len(q.Account.Moves) <= mostObstacles && q.Account.Prediction.Horizon <= longestHorizon {
		return trip.Cutoff(ctx), func() {}
	}
	return trip.TimeTree.Of(ctx)
}

// solve returns the routes of the tree's front. The best for the aim is among them, whatever ε is.
func (q *query) solve(ctx context.Context, proof *trip.Proof) (routes []trip.Path, err error) {
	var best *spacetime.Leaf
	for best == nil && len(q.tree.Leaves) > 0 {
		best = q.tree.Best(q.aim())
		if route, ok := q.routeOf(best); ok {
			routes = []trip.Path{route}
			break
		}
		q.tree.Leaves, best = slices.DeleteFunc(q.tree.Leaves, func(l *spacetime.Leaf) bool { return l == best }), nil
	}
	if best == nil {
		return nil, nil
	}
	// One that is charged less than the best, and has more to fear, has only put a meeting off.
	putsOff := func(l *spacetime.Leaf) bool { return l.Charged < best.Charged && l.Feared > best.Feared }
	problem, err := q.tree.Problem(slices.DeleteFunc(slices.Clone(q.tree.Leaves), putsOff))
	if err != nil {
		return nil, err
	}
	ctx, cancel := trip.TimeSearch.Of(ctx)
	defer cancel()
	options := q.SearchOptions()
	if best.Feared > 0.5 { // near 1, ε hides the difference between a graze and a hit
		options.Eps[0] *= 1 - best.Feared
	}
	found, err := search.SolveRisk(ctx, problem.RiskProblem, options)
	proof.RestOn(trip.ProofOf(found))
	for _, p := range found.Paths {
		if l := problem.LeafOf(p); l != best {
			if route, ok := q.routeOf(l); ok {
				routes = append(routes, route)
			}
		}
	}
	for i := range routes {
		routes[i].Route = []int{i}
	}
	slices.SortStableFunc(routes, func(a, b trip.Path) int { return cmp.Or(cmp.Compare(b.Risk, a.Risk), cmp.Compare(b.Cost(), a.Cost())) })
	return routes, err
}

// routeOf returns a leaf's path, with its estimates. The tree has tested a disc's bends by other chords than those that the path has,
// so it reports whether these are clear too.
func (q *query) routeOf(l *spacetime.Leaf) (p trip.Path, ok bool) {
	driven := q.tree.Trajectory(l.Plan)
	for i := 1; q.Account.Wheels == nil && i < len(driven.Poses); i++ {
		if !q.connects(driven.Poses[i-1], driven.Poses[i]) && q.Account.Check(driven.Poses[i-1].Config(2)) == nil {
			return p, false
		}
	}
	p = q.pathOf(driven)
	p.Risk, p.Estimates, p.Shape = l.Charged, l.Risks, l.Plan
	p.Effort, p.Foreboding = l.Cost, q.foresightWeight()*(l.Feared-l.Charged)
	return p, true
}

func (q *query) pathOf(driven motion.Trajectory) trip.Path {
	p := trip.Path{Waypoints: rigid.Configs(driven.Poses, q.Account.Dim()), Times: driven.Times}
	for i := 0; q.Vehicle.Wheeled && q.Account.Wheels == nil && i < len(driven.Poses); i++ {
		p.Yaws = append(p.Yaws, driven.Poses[i].Yaw)
		if i > 0 {
			p.Yaws[i] = p.Yaws[i-1] + rigid.Wrap(p.Yaws[i]-p.Yaws[i-1])
		}
	}
	return p
}

func (q *query) price(ctx context.Context, route trip.Path) trip.Path {
	return q.Pricing(ctx).Charge(route)
}

func (q *query) refine(ctx context.Context, p trip.Path, allowance float64) (refined trip.Path, more bool) {
	if q.tree == nil || trip.Late(ctx) || p.Shape == nil {
		return p, false
	}
	l := q.tree.Polish(trip.Cutoff(ctx), p.Shape.(spacetime.Plan), spacetime.Aim{Limit: max(allowance, p.Estimate())})
	if l == nil || l.Cost >= p.Rank() {
		return p, false
	}
	if route, ok := q.routeOf(l); ok {
		return q.price(ctx, route), false
	}
	return p, false
}
