package tuned

// gap is a region that the front does not cover: the paths that are lighter and shorter than its corner.
type gap struct {
	corner
	cost perMultiplier[float64] // of the corner, rounded up
}

// roundingMargin is far above the relative error of a cost in floating point.
const roundingMargin = 1 + 1e-12

// setGaps lists the gaps that the pass is to search, from safest to shortest.
func (p *pass) setGaps() {
	p.gaps = p.gaps[:0]
	p.firstGap = 0
	if len(p.multipliers) == 0 {
		return
	}
	for c := range p.front.gaps() {
		if p.ignoresLength && c.length < unbounded {
			break // only the safest gap is searched
		}
		g := gap{corner: c}
		for k, m := range p.multipliers {
			g.cost[k] = m.cost(c) * roundingMargin
		}
		p.gaps = append(p.gaps, g)
	}
}

// ownBudget returns the budget of a label of the present state: the length of the longest gap in which the bounds
// let it end, or 0 if there is none.
func (p *pass) ownBudget(v int32, length int64) int64 {
	if len(p.multipliers) == 0 {
		return p.budget
	}
	for p.firstGap < len(p.gaps) && p.gaps[p.firstGap].weight <= p.stateWeight {
		p.firstGap++
	}
	gaps := p.gaps[p.firstGap:]
	soFar := corner{p.stateWeight, length - p.vertices[v].toTarget}
	toGo := &p.costToGo[v]
	// Each bound starts as if the label had nothing to save, and is corrected if it would rule out a gap.
	var least perMultiplier[float64]
	var corrected perMultiplier[bool]
	for k, m := range p.multipliers {
		least[k] = m.cost(soFar) + float64(toGo[k])
	}
	p.work += 20
	for len(gaps) > 0 && length < gaps[0].length {
		worst, excess := -1, 0.0
		for k := range p.multipliers {
			if over := least[k] - gaps[0].cost[k]; over >= excess {
				worst, excess = k, over
			}
		}
		if worst < 0 {
			return min(gaps[0].length, p.budget)
		}
		if !corrected[worst] {
			corrected[worst] = true
			least[worst] = p.multipliers[worst].cost(soFar) + p.leastToGo(v, worst)
			p.work += 10 + len(p.active)
		}
		for len(gaps) > 0 && least[worst] >= gaps[0].cost[worst] {
			gaps = gaps[1:]
		}
	}
	return 0
}

// leastToGo bounds the cost that a continuation from v adds to the present state, under one multiplier. The
// state has already paid for its obstacles, so it may save on those that the wavefront met before v.
func (p *pass) leastToGo(v int32, k int) float64 {
	m, contacts := p.multipliers[k], p.contacts[k]
	toGo := p.costToGo[v][k]
	a, b := p.potentials[v][0]&m.countsLength, p.potentials[v][1]&m.countsLength
	firstRelease, saved := toGo, int64(0)
	for _, o := range p.active {
		release := max(contacts[o][0]+a, contacts[o][1]+b)
		firstRelease = min(firstRelease, release)
		saved += p.exposure[o].weight & ((release - toGo) >> 63) // if release < toGo, without a branch
	}
	return max(float64(firstRelease), float64(toGo)-float64(m.lambda*float64(saved)))
}
