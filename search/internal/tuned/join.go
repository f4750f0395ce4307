package tuned

// markJoinable offers the labels that were closed in this round to the other pass.
func (p *pass) markJoinable() {
	for _, ref := range p.unjoined {
		p.closed.at[ref.vertex][ref.index].join = ref.label + 1
	}
}

// join pairs the labels that p closed in this round with the other pass's at the same vertex. It adds to
// p's front the paths that this does not cover. It only reads the other pass.
func (p *pass) join(other *pass) {
	weights := p.inReachWeight
	for _, o := range p.active {
		weights[o] = 0
	}
	for _, ref := range p.unjoined {
		theirs := other.closed.at[ref.vertex]
		if len(theirs) == 0 {
			continue
		}
		mine := p.closed.at[ref.vertex][ref.index]
		weight := p.states[mine.state].weight
		levels := p.levelsOf(mine.state)
		for _, k := range levels {
			weights[k.obstacle] = p.weight[k.level]
		}
		// Each label's length includes its heuristic, which the other half replaces.
		offset := mine.length + 2*p.slack - p.toTarget[ref.vertex] - p.fromSource[ref.vertex]
		budget := p.front.keepBudget(weight)
		for i := range theirs {
			half := &theirs[i]
			if half.join == 0 || offset+half.length >= budget {
				continue
			}
			// An obstacle that both halves touch counts once.
			total := weight + other.states[half.state].weight
			for _, k := range other.levelsOf(half.state) {
				total -= min(p.weight[k.level], weights[k.obstacle])
			}
			if offset+half.length >= p.front.keepBudget(total) {
				continue
			}
			joined := solution{weight: total, length: offset + half.length, edges: make([]int32, 0, 64)}
			if p.backward {
				joined.edges = p.appendPath(other.appendPath(joined.edges, half.join-1), ref.label)
			} else {
				joined.edges = other.appendPath(p.appendPath(joined.edges, ref.label), half.join-1)
			}
			p.front.add(joined)
		}
		for _, k := range levels {
			weights[k.obstacle] = 0
		}
	}
	p.unjoined = p.unjoined[:0]
}
