package wheeled

import (
	"cmp"
	"context"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/taut"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// shape is the trip.Path.Shape of a robot on wheels.
type shape struct {
	keys    []rigid.Pose // that its curves run through
	allowed []int        // the levels that it was last refined to, or nil
}

func shapeOf(p trip.Path) shape { return p.Shape.(shape) }

// How closely, in metres, the paths to select from are polished, and the others.
const (
	finePolish  = 0.008
	roughPolish = 0.04
)

// finishPathsOf makes the searcher what finishes a graph's paths.
func (s *searcher) finishPathsOf(g *backend.Graph) {
	switch {
	case !s.Shortcut:
		g.Smooth = func(ctx context.Context, route trip.Path) trip.Path { return s.pathThrough(ctx, shapeOf(route).keys) }
	case len(s.atEnds) == 0:
		g.Smooth = func(ctx context.Context, route trip.Path) trip.Path {
			return s.polish(ctx, route, maneuver.Aim{}, finePolish)
		}
	default:
		g.Smooth, g.Costly, g.Refine, g.Aim, g.Ease = s.smooth, true, s.refine, 1, s.ease
	}
	if !s.Account.Exact() {
		g.Aim = 0.97
	}
}

func (s *searcher) pathThrough(ctx context.Context, keys []rigid.Pose) trip.Path {
	w := s.world()
	way := w.Way(keys)
	p := s.Pricing(ctx).Price(rigid.Configs(way, 3))
	p.Effort, p.Shape = w.Cost(way), shape{keys: keys}
	return p
}

func (s *searcher) polish(ctx context.Context, p trip.Path, aim maneuver.Aim, precision float64) trip.Path {
	w, keys := s.world(), shapeOf(p).keys
	if w.Stopped = func() bool { return trip.Late(ctx) }; !w.Stopped() {
		keys = w.Polish(ctx, keys, aim, precision)
	}
	return s.pathThrough(ctx, keys)
}

// smooth polishes a route roughly. It moves the safest one out of the shadows, as far as the safest guide is.
func (s *searcher) smooth(ctx context.Context, route trip.Path) trip.Path {
	allowed := s.levelsOf(route)
	if route.Risk > s.front.Safest().Risk {
		return s.polish(ctx, route, maneuver.Aim{Allowed: allowed}, roughPolish)
	}
	for i, level := range s.levelsOf(s.guides.Safest()) {
		allowed[i] = min(allowed[i], level)
	}
	const price = 1e8 // the least shadow then outweighs any clearance
	return s.polish(ctx, route, maneuver.Aim{Allowed: allowed, Price: price}, 3*finePolish)
}

// refine polishes a path finely. A second try hands what the first has left to the obstacles that hold the path back.
func (s *searcher) refine(ctx context.Context, p trip.Path, allowance float64) (refined trip.Path, more bool) {
	before := shapeOf(p).allowed
	allowed := s.shareOut(p, before, allowance)
	if slices.Equal(allowed, before) || trip.Late(ctx) {
		return p, false
	}
	refined = s.polish(ctx, p, maneuver.Aim{Allowed: allowed}, finePolish)
	if before != nil && s.Score(refined) >= s.Score(p) {
		return p, false
	}
	refined.Shape = shape{shapeOf(refined).keys, allowed}
	return refined, before == nil && refined.Risk <= 0.8*s.Limit && ctx.Err() == nil
}

// ease moves the two safest paths out of the shadows that are not far over the limit and would gain something. It takes the better.
func (s *searcher) ease(ctx context.Context, over []trip.Path, toBeat float64) (eased, from trip.Path, ok bool) {
	const most, furthest = 2, 10
	over = slices.DeleteFunc(over, func(p trip.Path) bool { return p.Risk > furthest*s.Limit || p.Effort >= 0.99*toBeat })
	slices.SortStableFunc(over, func(a, b trip.Path) int { return cmp.Compare(a.Risk, b.Risk) })
	tries := make([]trip.Path, min(len(over), most))
	_ = parallel.For(context.Background(), len(tries), func(i int) { // Background never ends.
		limit := backend.Allowance(s.Limit, over[i])
		unavoidable := min(s.riskOf(s.atEnds), limit)
		aim := maneuver.Aim{Allowed: s.shareOut(over[i], nil, (limit+unavoidable)/2), Price: 4 * s.wheels.Reach / max(limit, 1e-9), Trade: limit}
		tries[i] = s.polish(ctx, over[i], aim, 2*finePolish)
	})
	if len(tries) == 0 {
		return eased, from, false
	}
	best := max(s.Plain().Select(tries), 0)
	return tries[best], over[best], true
}

// shareOut returns levels whose risk is just within a limit. Each obstacle's share goes by the risk that a path takes from it
// now. before holds the levels that it was last allowed, or is nil. An obstacle whose level it has not used up gets little more.
func (s *searcher) shareOut(p trip.Path, before []int, limit float64) []int {
	taken := s.levelsOf(p)
	allowed := slices.Clone(taken)
	if s.riskOf(taken) > limit {
		allowed = slices.Clone(s.atEnds)
	}
	var worth []int
	if s.Weight > 0 {
		worth = s.WorthLevels(p.Waypoints, p, nil)
		for i := range allowed {
			allowed[i] = max(min(allowed[i], worth[i]), s.atEnds[i])
		}
	}
	arcs := slices.Collect(rigid.Arcs(rigid.PosesOf(p.Waypoints)))
	obstacles, pressure := make([]taut.Obstacle, len(taken)), make([]float64, len(taken))
	for i, o := range s.Account.Obstacles {
		obstacles[i].Risks = o.Risks
		extent := s.Account.Core.Extents.All[i]
		isNear := func(arc rigid.Arc) bool { return !plane.Apart(&extent, arc.From.Point, arc.To.Point, 2*s.wheels.Reach) }
		if slices.ContainsFunc(arcs, isNear) {
			pressure[i] = p.Estimates[i] + limit/1000
		}
		switch {
		case before == nil || pressure[i] == 0:
		case taken[i] < before[i]:
			pressure[i] /= 4
		default:
			pressure[i] += limit / 20
		}
	}
	taut.ShareOut(obstacles, allowed, worth, pressure, limit)
	return allowed
}
