package spacetime

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/search"
)

// countLoose returns how many of a path's points come before the first stop.
func (w *World) countLoose(p Path) int {
	g := w.Guides[0]
	if i := slices.Index(p.Poses[1:], g.Poses[g.FirstStop]); i >= 0 {
		return i + 1
	}
	return len(p.Poses) - 1
}

// Estimates returns the risks of the levels that a path is charged for.
func (w *World) Estimates(p motion.Trajectory) []float64 { return w.estimatesUpTo(p, 1) }

// estimatesUpTo leaves out the later movers once the total is over a limit.
func (w *World) estimatesUpTo(p motion.Trajectory, limit float64) []float64 {
	const rounding = 1e-9
	risks := make([]float64, len(w.Still), len(w.Still)+len(w.Movers))
	levels := make([]int, len(w.Still))
	driven := 0.0
	for i, b := range p.Poses[1:] {
		if len(levels) == 0 || w.Charged > 0 && driven >= w.Charged {
			break
		}
		w.Charge(p.Poses[i], b, levels)
		for k, level := range levels {
			risks[k] = max(risks[k], w.Still[k].risk(level))
		}
		driven += rigid.Between(p.Poses[i], b).Length
	}
	total := search.TotalRisk(risks)
	for i := 0; i < len(w.Movers) && total <= limit+rounding; i++ {
		if m := &w.Movers[i]; !m.Ladder.isFaint() {
			risk := m.Ladder.risk(m.Level(m.Charged(p)))
			risks, total = append(risks, risk), total+risk*(1-total)
		}
	}
	return risks
}

// Tighten returns a plan that is straighter and arrives no later. It makes only changes that the robot can follow, at an
// estimated risk within a limit. Under a weight, in seconds, each must also save what its risk is worth. When ctx ends it returns the plan
// as far as it has come.
func (w *World) Tighten(ctx context.Context, p Path, limit, weight float64, follow func(Path) (motion.Trajectory, bool)) Path {
	t := tightener{ctx: ctx, World: w, Path: p, limit: limit, weight: weight, follow: follow, score: math.Inf(1)}
	if weight > 0 {
		t.take(p)
	}
	for round := 0; round < 3; round++ {
		before := t.Arrival()
		t.dropPoints()
		t.cutCorners()
		t.hurry()
		if t.Arrival() > before-0.01 {
			break
		}
	}
	return t.merged()
}

type tightener struct {
	ctx context.Context
	*World
	Path
	limit, weight float64
	score         float64 // of the path, as it is driven
	follow        func(Path) (motion.Trajectory, bool)
}

// movable reports whether a point is loose, and within the horizon or the first beyond it.
func (t *tightener) movable(i int) bool {
	return i < t.Loose && t.Times[max(i-2, 0)] <= t.Horizon
}

// dropPoints goes straight past each point that it can, at full speed or else in the same time.
func (t *tightener) dropPoints() {
	for i := 1; t.Admits != nil && t.movable(i); i++ {
		if t.NearWall(t.Poses[i-1].Point, t.Poses[i+1].Point) {
			continue
		}
		shorter := t.clone()
		shorter.Poses, shorter.Times = slices.Delete(shorter.Poses, i, i+1), slices.Delete(shorter.Times, i, i+1)
		shorter.Loose--
		if t.take(t.hurried(shorter, i, 1)) || !t.ConstantSpeed && t.take(shorter) {
			i--
		}
	}
}

// cutCorners moves each point a part of the way to the line between its neighbours.
func (t *tightener) cutCorners() {
	for i := 1; t.Admits != nil && t.movable(i); i++ {
		before, at, after := t.Poses[i-1].Point, t.Poses[i].Point, t.Poses[i+1].Point
		onLine := plane.Lerp(before, after, plane.ShareNearest(at, before, after))
		if at == before || at == after || plane.Norm(onLine.Sub(at)) < 0.02 {
			continue
		}
		for _, share := range []float64{0.5, 0.2} {
			moved := t.clone()
			cut := plane.Lerp(at, onLine, share)
			moved.Poses[i].Point = cut
			valid := t.Admits(cut) && !t.NearWall(before, cut) && !t.NearWall(cut, after)
			if valid && t.take(t.hurried(t.hurried(moved, i, 1), i+1, 1)) {
				break
			}
		}
	}
}

// hurry shortens each wait, and each motion that is below full speed.
func (t *tightener) hurry() {
	for i := 1; i < len(t.Poses) && t.Times[i-1] < t.Horizon; i++ {
		for _, share := range []float64{1, 0.5, 0.2} {
			if t.spare(t.Path, i) < 0.02 || t.take(t.hurried(t.Path, i, share)) {
				break
			}
		}
	}
}

// spare returns by how many seconds the motion to a point could be quicker.
func (t *tightener) spare(p Path, i int) float64 {
	return p.Times[i] - p.Times[i-1] - travel(p.Poses[i-1], p.Poses[i], t.Speed)/t.Speed
}

// hurried returns a path that gains a share of the spare time on the way to a point, and keeps that lead.
func (t *tightener) hurried(p Path, i int, share float64) Path {
	gain := share * t.spare(p, i)
	p = p.clone()
	for k := i; k < len(p.Times); k++ {
		p.Times[k] -= gain
	}
	if share == 1 && p.Poses[i] == p.Poses[i-1] && len(p.Poses) > 2 { // a wait of no time
		p.Poses, p.Times = slices.Delete(p.Poses, i, i+1), slices.Delete(p.Times, i, i+1)
		if i <= p.Loose {
			p.Loose--
		}
	}
	return p
}

// take replaces the path by another, if that is within the limit and worth its risk.
func (t *tightener) take(p Path) bool {
	if t.ctx.Err() != nil || t.Abruptness(p) > max(1, t.Abruptness(t.Path))+1e-9 {
		return false
	}
	driven, ok := t.follow(p)
	if !ok {
		return false
	}
	const rounding = 1e-9
	limit := t.limit
	if t.weight > 0 {
		limit = min(limit, (t.score+rounding-driven.Arrival())/t.weight)
	}
	total := search.TotalRisk(t.estimatesUpTo(driven, limit))
	if total > limit || total == 1 {
		return false
	}
	t.Path, t.score = p, driven.Arrival()+t.weight*total
	return true
}
