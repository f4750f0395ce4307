package spacetime

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
)

// Polish returns the best leaf for an aim that small changes make of a plan, within an effort.
func (t *Tree) Polish(ctx context.Context, p Plan, aim Aim, effort int) *Leaf {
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
	// A plan that rests on the limit, or between two people, gains only by several changes at once.
	rng := rand.New(rand.NewPCG(1, uint64(f)))
	for tries := 0; tries < effort/10 && g.work < until && g.ctx.Err() == nil; tries++ {
		g.offer(g.shaken(g.best[f].Plan, rng), f)
	}
}

// shaken returns a plan with a few random changes. One of them may be a new maneuver.
func (g *grower) shaken(p Plan, rng *rand.Rand) Plan {
	if len(p.maneuvers) == 0 || rng.IntN(4) == 0 {
		tick := rng.IntN(min(p.ticks()+g.ticksIn(2), g.ticks))
		if n := g.nodeAfter(p.until(tick), never); n != nil {
			if options := g.options(n, p.until(tick), true); options != nil {
				p = p.until(tick).then(options[rng.IntN(len(options))].command, 1+rng.IntN(g.ticksIn(3)))
			}
		}
	}
	p.maneuvers = slices.Clone(p.maneuvers)
	changes := slices.Collect(g.changes(len(p.maneuvers), math.Exp2(1-4*rng.Float64())))
	for i := 0; i < 3 && changes != nil; i++ {
		if changed := (Plan{p.rail, slices.Clone(p.maneuvers), p.last}); changes[rng.IntN(len(changes))](&changed) {
			p = changed
		}
	}
	return p.tidied()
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
			return step >= 0.125 && m.ticks <= g.ticks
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
