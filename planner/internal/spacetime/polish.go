package spacetime

import (
	"context"
	"iter"
	"math"
	"slices"
)

// Polish returns the best leaf for an aim that small changes make of a plan.
func (t *Tree) Polish(ctx context.Context, p Plan, aim Aim) *Leaf {
	return t.polish(ctx, p, aim, Effort/2)
}

func (t *Tree) polish(ctx context.Context, p Plan, aim Aim, effort int) *Leaf {
	g := &grower{Tree: t, ctx: ctx, aim: aim}
	if g.offer(p, along) {
		g.polish(along, effort, nil)
	}
	return g.best[along]
}

// polish changes one thing at a time in a family's best plan, by ever smaller steps. It may also change to one of some rails.
func (g *grower) polish(f family, effort int, rails []*rail) {
	const finest = 1.0 / 16
	until := g.work + effort
	for _, r := range rails {
		if p := g.best[f].Plan; p.rail != r {
			p.rail = r
			g.offer(p, f)
		}
	}
	for step := 1.0; step >= finest && g.work < until && g.ctx.Err() == nil; {
		improved := false
		for change := range g.changes(len(g.best[f].maneuvers), step) {
			for ok := true; ok && g.work < until; improved = improved || ok {
				p := g.best[f].Plan
				p.maneuvers = slices.Clone(p.maneuvers)
				ok = change(&p) && g.offer(p.tidied(), f)
			}
		}
		if !improved {
			step /= 2
		}
	}
}

// changes yields the small changes to a plan of so many maneuvers. Each reports whether it applies.
func (g *grower) changes(maneuvers int, step float64) iter.Seq[func(*Plan) bool] {
	const value, pace = 0.2, 0.25 // metres or radians, and a share of the speed
	ticks := int(math.Ceil(2 * step))
	edits := []func(m *maneuver, sign float64) bool{
		func(m *maneuver, sign float64) bool {
			m.value += sign * step * value
			return m.kind == lane || m.kind == steer
		},
		func(m *maneuver, sign float64) bool {
			m.ticks += int(sign) * ticks
			return step >= 0.25 && m.ticks <= g.ticks
		},
		func(m *maneuver, sign float64) bool {
			before := m.pace
			m.pace = min(max(before+sign*step*pace, 0), 1)
			return !g.ConstantSpeed && m.kind < brake && before >= 0 && m.pace != before
		},
	}
	return func(yield func(func(*Plan) bool) bool) {
		for _, sign := range []int{1, -1} {
			if step >= 0.5 && !g.Confined && !yield(func(p *Plan) bool { return p.joinFurther(sign) }) {
				return
			}
		}
		for i := range maneuvers {
			for _, edit := range edits {
				for _, sign := range []float64{-1, 1} {
					if !yield(func(p *Plan) bool { return i < len(p.maneuvers) && edit(&p.maneuvers[i], sign) }) {
						return
					}
				}
			}
		}
	}
}

// joinFurther takes the next of the leads, or the one before.
func (p *Plan) joinFurther(steps int) bool {
	i := slices.Index(leads, p.last.value) + steps
	if p.last.kind != follow || i < 1 || i >= len(leads) {
		return false
	}
	p.last.value = leads[i]
	return true
}
