package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/spacetime"
	"github.com/shadowplan/shadowplan/search"
)

// choose returns the trade-off between risk and the time of arrival, and selects a path.
func (q *timedQuery[O]) choose(ctx context.Context) (Choice, error) {
	c := q.choice
	c.hints = c.routes()
	c.proveNothingUnless(c.Complete) // the graph follows the guides
	candidates, err := q.search(ctx, &c)
	if err != nil {
		return Choice{Selected: -1}, err
	}
	paths, finished := q.finish(ctx, candidates)
	c.Paths = paretoFront(paths)
	if len(c.Paths) > 1 && c.Paths[0].Risk == 1 && q.MaxRisk < 1 { // a risk of 1 is a wall, if there is a way round it
		c.Paths = c.Paths[1:]
	}
	c.proveNothingUnless(finished)
	c.CutShort = c.CutShort || !finished

	limit := q.limitFor(c.Paths)
	if c.Selected = shortestWithin(c.Paths, limit); c.Selected >= 0 {
		c.insertSelected(q.spent(c.Paths[c.Selected], limit))
		if kept, ok := q.keptRoute(limit); ok && kept.cost() <= c.Paths[c.Selected].cost()*(1+q.KeepRoute) {
			c.insertSelected(kept)
		}
	}
	if q.excusesAny() {
		c.repriceBy(func(p Path) Path { return q.priceTimed(p.timed(), true) })
	}
	q.numberTimed(c.Paths)
	return c, nil
}

// search returns the paths that are worth pricing, and adds its work to c.
func (q *timedQuery[O]) search(ctx context.Context, c *Choice) (candidates []spacetime.Path, err error) {
	for _, p := range q.allowedPaths() {
		candidates = append(candidates, spacetime.AtSpeed(rigid.PosesOf(p.Waypoints), q.Speed))
	}
	w := q.world()
	if spacetime.AtSpeed(q.guides[0].Poses, q.Speed).Arrival() == 0 || !slices.ContainsFunc(candidates, w.MeetsMover) {
		return candidates, nil
	}
	if q.steered != nil {
		w.Guides = slices.Concat(w.Guides, q.swerves())
	}
	g, err := spacetime.NewGraph(w)
	if err != nil {
		return nil, err
	}
	searching, cancel := shareOfTime(ctx, 0.7)
	defer cancel()
	options := q.forSearch()
	found, err := search.SolveRisk(searching, g.RiskProblem, options)
	if len(found.Paths) > 0 && found.Paths[0].Costs[0] > 0.5 && q.EpsRisk > 0 && searching.Err() == nil {
		options.Eps[0] *= 1 - found.Paths[0].Costs[0] // near 1, ε hides the difference between a graze and a hit
		found, err = search.SolveRisk(searching, g.RiskProblem, options)
	}
	if len(found.Paths) > 0 { // or else the robot cannot brake in time for anything else
		candidates = slices.DeleteFunc(candidates, func(p spacetime.Path) bool { return w.Jolt(p) > 1 })
	}
	for _, p := range found.Paths {
		candidates = append(candidates, g.Path(p.Edges))
	}
	c.restOn(found)
	c.CutShort = c.CutShort || !found.Complete
	return candidates, err
}

// finish tightens and prices the candidates, and reports whether there was time for all of them. There always is for the
// safest, and for those nearest to the limit.
func (q *timedQuery[O]) finish(ctx context.Context, candidates []spacetime.Path) (paths []Path, all bool) {
	w := q.world()
	estimated := make([]Path, len(candidates))
	for i, p := range candidates {
		estimated[i] = Path{Risk: w.Estimate(p), Waypoints: rigid.Configs(p.Poses, q.robot.Dim()), Times: p.Times, loose: p.Loose}
	}
	// A guide at full speed is kept whatever its estimate, since it may have been shaped by its price.
	guides := slices.DeleteFunc(slices.Clone(estimated), func(p Path) bool { return p.loose > 0 })
	estimated = paretoFront(estimated)
	safest := estimated[len(estimated)-1]
	estimated = append(slices.DeleteFunc(estimated, func(p Path) bool { return p.loose == 0 }), guides...)
	fromLimit := func(p Path) float64 {
		if p.Risk == safest.Risk {
			return -1
		}
		return math.Abs(math.Log((p.Risk + 1e-12) / (q.MaxRisk/2 + 1e-12)))
	}
	slices.SortStableFunc(estimated, func(a, b Path) int { return cmp.Compare(fromLimit(a), fromLimit(b)) })

	paths = make([]Path, len(estimated))
	finishOne := func(i int) { paths[i] = q.priceTimed(q.tightened(estimated[i].timed(), 0), false) }
	always := min(4, len(paths))
	_ = parallel.For(context.Background(), always, finishOne) // Background never ends.
	_ = parallel.For(ctx, len(paths)-always, func(i int) { finishOne(always + i) })
	paths = slices.DeleteFunc(paths, func(p Path) bool { return p.Waypoints == nil })
	return paths, len(paths) == len(estimated)
}

// tightened returns a path without the lattice's grain, if the request lets it leave the graph's edges.
func (q *timedQuery[O]) tightened(p spacetime.Path, limit float64) spacetime.Path {
	if !q.Shortcut && q.planar != nil || p.Loose == 0 {
		return p
	}
	return q.world().Tighten(p, limit)
}

// limitFor returns the risk within which to select from a front. A refusal leaves the robot standing. So under
// LeaveShadows, the risk that the moving obstacles bring to it there does not count, unless a path avoids it.
func (q *timedQuery[O]) limitFor(front []Path) float64 {
	least := front[len(front)-1].Risk
	if least <= q.MaxRisk || !q.LeaveShadows {
		return q.MaxRisk
	}
	at := rigid.PoseOf(q.Start)
	risks := make([]float64, len(q.forecasts))
	for i, m := range q.forecasts {
		standing := m.Charged(spacetime.Path{Poses: []rigid.Pose{at, at}, Times: []float64{0, q.PredictionHorizon}})
		risks[i] = m.Risk(standing.Poses, standing.Times)
	}
	unavoidable := min(least, TotalRisk(q.movers, risks))
	if unavoidable == 1 { // no path is then better than another
		return q.MaxRisk
	}
	return unavoidable + q.MaxRisk*(1-unavoidable)
}

// spent returns a path that is within a limit, after it has used what was left to arrive sooner. It is tightened by its
// estimates, whose limit is scaled by how far off they are on this path.
func (q *timedQuery[O]) spent(p Path, limit float64) Path {
	scale := 1.0
	if p.Risk > limit/10 { // a smaller risk says little of the estimates near the limit
		scale = q.world().Estimate(p.timed()) / p.Risk
	}
	for range 3 {
		tight := q.tightened(p.timed(), limit*scale)
		if tight.Arrival() >= p.cost() {
			break
		}
		sooner := q.priceTimed(tight, false)
		if sooner.Risk <= limit {
			return sooner
		}
		scale = 0.9 * q.world().Estimate(tight) / sooner.Risk
	}
	return p
}

// keptRoute returns the path along what is left of the last route, at full speed, if that is within a limit.
func (q *timedQuery[O]) keptRoute(limit float64) (kept Path, ok bool) {
	w, guide := q.world(), rigid.Points(q.guides[0].Poses)
	if !q.keepsRoute() || len(q.Via) > 0 || w.Admits == nil || !q.Shortcut || len(guide) < 2 || q.choice.looksAhead {
		return kept, false
	}
	route := restOf(plane.Points(q.History.Route), guide[0])
	route[len(route)-1] = guide[len(guide)-1]
	for i, to := range route[1:] {
		if !w.Admits(to) || !w.Connects(route[i], to) {
			return kept, false
		}
	}
	timed := spacetime.AtSpeed(rigid.Unturned(route...), q.Speed)
	timed.Loose = len(timed.Poses) - 1
	if w.Jolt(timed) > 1 {
		return kept, false
	}
	kept = q.priceTimed(q.tightened(timed, 0), false)
	if kept.Risk > limit {
		return kept, false
	}
	return q.spent(kept, limit), true
}

// restOf returns the way from a point, through the part of a route that is still ahead of it.
func restOf(route []r2.Point, from r2.Point) []r2.Point {
	next, least := 0, math.Inf(1)
	for i, b := range route[1:] {
		if distance2 := plane.ToSegment2(from, route[i], b); distance2 < least {
			next, least = i+1, distance2
		}
	}
	for next+1 < len(route) && plane.Norm(route[next].Sub(from)) < corridor { // a robot that has strayed need not turn back
		next++
	}
	return slices.Concat([]r2.Point{from}, route[next:])
}

// numberTimed gives the waypoints between start and goal numbers of their own, after those of the guides.
func (q *timedQuery[O]) numberTimed(paths []Path) {
	ends, next := q.choice.Paths[0].Vertices, q.roadmap.Graph().Vertices()+2
	for _, p := range q.choice.Paths {
		next = max(next, slices.Max(p.Vertices)+1)
	}
	numberWaypoints(paths, ends[0], ends[len(ends)-1], next)
}

func (p Path) timed() spacetime.Path {
	return spacetime.Path{Poses: rigid.PosesOf(p.Waypoints), Times: p.Times, Loose: p.loose}
}
