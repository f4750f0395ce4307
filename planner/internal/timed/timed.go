// Package timed is the graph builder in time. It states each query for package spacetime.
//
// The front among the still obstacles gives it its guides (guides.go), and the account what threatens them (world.go).
package timed

import (
	"cmp"
	"context"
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
	// Follows says that the guide is a route which may only pass near the start.
	Follows bool
	// OffRoadmap is the first number that is neither a vertex of the roadmap, nor a start or a goal.
	OffRoadmap int
}

// query is one on its way to a front.
type query struct {
	backend.Query
	confined, follows bool
	tree              *spacetime.Tree
	configs           func(from, to rigid.Pose) (a, b []float64)
}

// Build implements backend.Builder.
func (b Builder) Build(from backend.Query) (*backend.Graph, error) {
	q := &query{Query: from, confined: b.Confined, follows: b.Follows, configs: rigid.ConfigPair(from.Account.Dim())}
	ends := q.Guides.Paths[0].Vertices
	next := b.OffRoadmap
	for _, p := range q.Guides.Paths {
		next = max(next, slices.Max(p.Vertices)+1)
	}
	g := &backend.Graph{Start: ends[0], Goal: ends[len(ends)-1], Next: func() int { return next }, Search: q.search, Smooth: q.price}
	if q.Weight == 0 && !q.foresees() { // so the selected path is to use the whole limit
		g.Refine, g.Aim = q.refine, 1
	}
	if !q.foresees() {
		g.Ease = q.ease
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

// The tree is driven for about so many ticks. A robot that looks beyond the horizon plans many times a second, and each plan goes on from
// the last. An answer that must stand by itself gets more.
const replanEffort, fullEffort = 2400, 10_000

func (q *query) effort() int {
	if q.foresees() {
		return replanEffort
	}
	return fullEffort
}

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
	if q.grow(growing, branching); growing.Err() != nil {
		front.Withdraw(trip.OutOfTime)
	}
	if front.Paths, err = q.solve(ctx, &front.Proof); err == nil && front.Paths == nil {
		err = trip.ErrCannotStop
	}
	return front, err
}

// grow looks on for a path within the limit, if the robot would otherwise be refused.
func (q *query) grow(ctx context.Context, branching int) {
	aim := q.aim()
	if q.tree.Grow(ctx, aim, branching, q.effort()); q.tree.Leaves != nil && q.ceiling(q.tree.Best(aim)) > 0 {
		aim.Limit = caution * q.Limit
		q.tree.Grow(ctx, aim, branching, fullEffort)
	}
}

// ceiling returns 0, unless the best plan would be refused for a limit that the aim leaves out. It is then the most that a plan may
// fear which is within the limit by waiting. That lets the robot wait beside someone's way, and not in it.
func (q *query) ceiling(best *spacetime.Leaf) float64 {
	if q.RaisesLimit || best.Charged <= caution*q.Limit || q.aim().Limit == q.Limit {
		return 0
	}
	return 1.5*best.Feared + q.Limit
}

// caution is the share of a limit to aim for, since a price may be above its estimate.
const caution = 0.95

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
	problem, err := q.tree.Problem(best, q.ceiling(best))
	if err != nil {
		return nil, err
	}
	ctx, cancel := trip.TimeSearch.Of(ctx)
	defer cancel()
	options := q.SearchOptions()
	if best.Charged > 0.5 { // near 1, ε hides the difference between a graze and a hit
		options.Eps[0] *= 1 - best.Charged
	}
	found, err := search.SolveRisk(ctx, problem.RiskProblem, options)
	proof.RestOn(trip.ProofOf(found))
	var front []*spacetime.Leaf
	for _, p := range found.Paths {
		front = append(front, problem.LeafOf(p))
	}
	for _, l := range q.tree.Leaves {
		// The way straight along a guide is priced whatever its estimate, since the guide has been shaped by its price.
		if l != best && (slices.Contains(front, l) || l.IsDirect() && !q.foresees() && l.Charged <= 2*q.Limit) {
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
		if from, to := q.configs(driven.Poses[i-1], driven.Poses[i]); !q.Account.Connects(from, to) && q.Account.Check(from) == nil {
			return p, false
		}
	}
	p = q.pathOf(driven)
	p.Risk, p.Estimates, p.Shape = l.Charged, l.Risks(), l.Plan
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
	if polished, ok := q.polished(ctx, p, max(allowance, p.Estimate())); ok && polished.Rank() < p.Rank() {
		return q.price(ctx, polished), false
	}
	return p, false
}

// ease brings the least risky of some paths within the limit, if that is not far.
func (q *query) ease(ctx context.Context, over []trip.Path, toBeat float64) (eased, from trip.Path, ok bool) {
	const tries = 3
	from = slices.MinFunc(over, func(a, b trip.Path) int { return cmp.Compare(a.Risk, b.Risk) })
	eased = from
	for i := 0; i < tries && eased.Risk > q.Limit && eased.Risk < 3*q.Limit; i++ {
		route, found := q.polished(ctx, eased, caution*backend.Allowance(q.Limit, eased))
		if !found || route.Rank() >= toBeat {
			break
		}
		eased, ok = q.price(ctx, route), true
	}
	return eased, from, ok
}

// polished returns the best route within an allowance that small changes make of a path.
func (q *query) polished(ctx context.Context, p trip.Path, allowance float64) (route trip.Path, ok bool) {
	if q.tree == nil || trip.Late(ctx) {
		return p, false
	}
	l := q.tree.Polish(trip.Cutoff(ctx), p.Shape.(spacetime.Plan), spacetime.Aim{Weight: q.Weight, Limit: allowance}, q.effort()/6)
	if l == nil {
		return p, false
	}
	return q.routeOf(l)
}
