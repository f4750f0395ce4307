package prm

import (
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// puller gives a disc's paths other shapes, through package taut.
type puller struct {
	backend.Query
	obstacles []taut.Obstacle
}

func newPuller(q backend.Query) *puller {
	p := &puller{Query: q, obstacles: make([]taut.Obstacle, len(q.Account.Obstacles))}
	for i, o := range q.Account.Obstacles {
		p.obstacles[i] = taut.Obstacle{Risks: o.Risks}
	}
	return p
}

// finishPathsOf makes the puller what finishes a graph's paths.
func (p *puller) finishPathsOf(g *backend.Graph) {
	g.Smooth = p.pull
	if len(p.obstacles) > 0 {
		g.Refine, g.Aim = p.deepen, 1
	}
	if !p.Account.Exact() {
		g.Blend, g.Aim, g.Ease = p.blend, 1.1, p.ease
	}
}

func (p *puller) pull(ctx context.Context, route trip.Path) trip.Path {
	return p.reshape(ctx, route, route.Risk, taut.Pull)
}

func (p *puller) deepen(ctx context.Context, path trip.Path, allowance float64) (trip.Path, bool) {
	var worth taut.Worth
	if p.Weight > 0 {
		worth = func(points []r2.Point, wanted []float64) []int {
			return p.WorthLevels(plane.Configs(points), path, wanted)
		}
	}
	deeper := p.reshape(ctx, path, allowance, func(w *taut.World, points []r2.Point) []r2.Point { return taut.Deepen(w, points, allowance, worth) })
	return deeper, !p.Account.Exact() && deeper.Estimate() >= allowance/3
}

// reshape gives a path another shape, and prices that. If rounding has made the new shape invalid, or its levels
// riskier than an allowance, the path stays as it is.
func (p *puller) reshape(ctx context.Context, path trip.Path, allowance float64, shape func(*taut.World, []r2.Point) []r2.Point) trip.Path {
	w := p.world(ctx)
	if shaped, valid := p.through(ctx, w, shape(w, plane.Points(path.Waypoints))); valid && shaped.Estimate() <= allowance {
		return shaped
	}
	path.Vertices = nil
	return p.cramped(w, p.Pricing(ctx).Settled(path))
}

// through returns the priced path through some points, if the robot can drive it.
func (p *puller) through(ctx context.Context, w *taut.World, points []r2.Point) (path trip.Path, valid bool) {
	for i, to := range points[1:] {
		if !w.Connects(points[i], to) {
			return path, false
		}
	}
	return p.cramped(w, p.Pricing(ctx).Price(plane.Configs(points))), true
}

// cramped gives a path its Cramping, which only a weight needs.
func (p *puller) cramped(w *taut.World, path trip.Path) trip.Path {
	if p.Weight > 0 {
		path.Cramping = backend.ClearanceWorth * taut.Deficit(w, plane.Points(path.Waypoints))
	}
	return path
}

func (p *puller) blend(ctx context.Context, within, over trip.Path) func(share float64) (trip.Path, bool) {
	w, between := p.world(ctx), taut.Blend(plane.Points(over.Waypoints), plane.Points(within.Waypoints))
	return func(share float64) (trip.Path, bool) { return p.through(ctx, w, between(share)) }
}

// ease takes the safest path that is worth it.
func (p *puller) ease(ctx context.Context, over []trip.Path, toBeat float64) (eased, from trip.Path, ok bool) {
	from.Risk = math.Inf(1)
	for _, path := range over {
		if path.Risk < from.Risk && isWorthEasing(path, p.Limit, toBeat) {
			from = path
		}
	}
	if from.Waypoints == nil {
		return eased, from, false
	}
	w, roughRisk := p.world(ctx), func(points []r2.Point) float64 { return p.riskNear(from, points) }
	if points := taut.Ease(ctx, w, plane.Points(from.Waypoints), 0.99*p.Limit, toBeat, roughRisk); points != nil {
		eased, ok = p.through(ctx, w, points)
	}
	return eased, from, ok
}

// isWorthEasing reports whether a path is shorter than the one to select and near the limit, by its price or by
// its estimates. The more there is to gain, the further from the limit it may be.
func isWorthEasing(p trip.Path, limit, toBeat float64) bool {
	risk := min(p.Risk, p.Estimate())
	return 1.012*p.Length < toBeat && risk <= 1.3*limit || 1.1*p.Length < toBeat && risk <= 2*limit
}

// riskNear returns about the risk of a path near a known one, or +Inf if it touches a shadow that is a wall. It
// does not price an obstacle again that matters little and has come no nearer.
func (p *puller) riskNear(known trip.Path, points []r2.Point) float64 {
	path := p.Account.Estimate(plane.Configs(points))
	if slices.Contains(path.Estimates, 1) {
		return math.Inf(1)
	}
	matters := func(i int) bool { return known.Risks[i] > p.Limit/50 || path.Estimates[i] > known.Estimates[i] }
	return p.Account.SettledWhere(path, matters, known.Risks).Risk
}

// world returns the surroundings of a path, for use on one goroutine.
func (p *puller) world(ctx context.Context) *taut.World {
	connects, cutoff, disc := p.MotionTest(), trip.Cutoff(ctx), p.Account.Disc
	a, b, level := make([]float64, 2), make([]float64, 2), make([]int, 1)
	set := func(from, to r2.Point) { a[0], a[1], b[0], b[1] = from.X, from.Y, to.X, to.Y }
	return &taut.World{
		Walls:     disc.Walls(),
		Radius:    disc.Radius(),
		Clearance: p.Clearance,
		Obstacles: p.obstacles,
		Extents:   p.Account.Extents,
		Stopped:   func() bool { return cutoff.Err() != nil },
		Connects: func(from, to r2.Point) bool {
			set(from, to)
			return connects(a, b)
		},
		Admits: func(at r2.Point) bool {
			set(at, at)
			return p.Admits(a)
		},
		Contains: func(at r2.Point) bool {
			set(at, at)
			return disc.Check(a) == nil
		},
		Level: func(i int, from, to r2.Point, known int) int {
			set(from, to)
			return p.Account.ChargeDeeper(a, b, i, known, level)
		},
	}
}
