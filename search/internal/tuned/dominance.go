package tuned

// close records an expanded label of the present state.
func (p *pass) close(id int32, length int64, joins bool) {
	length -= p.slack
	if p.ignoresLength {
		length = 0
	}
	l := p.labels[id]
	c := &p.vertices[l.vertex]
	c.leastClosed = min(c.leastClosed, length)
	if joins {
		p.unjoined = append(p.unjoined, closedRef{l.vertex, int32(len(p.closed.at[l.vertex])), id})
	}
	p.closed.add(l.vertex, &closedLabel{signature: p.signature, length: length, state: l.state})
}

// dominated reports whether a closed label A at v dominates B, a label of the present state. A must be no
// longer than B. And A's weight beyond B's levels of the obstacles in reach must be no more than B's weight
// from those out of reach.
func (p *pass) dominated(v int32, length, budget int64) bool {
	if length < p.vertices[v].leastClosed {
		return false
	}
	// Split B's weight into what is in reach, per obstacle, and what is not.
	spare := budget - length
	if p.slack > 0 {
		spare = 0 // an approximation assumes that no path turns back
	}
	reach := p.reachFrom(v, spare)
	var sig signature
	inReachWeight := p.inReachWeight
	outOfReach := p.stateWeight
	allowance := int64(0)
	for _, o := range p.active {
		inReach := reach.mask(&p.zones[o])
		w := p.exposure[o].weight & inReach
		inReachWeight[o] = w
		sig.add(o, w>>p.shift)
		outOfReach -= w
		allowance -= inReach // one unit, for rounding down
	}
	if outOfReach == 0 {
		allowance = 0
	}
	allowance += outOfReach >> p.shift

	// The scan picks out the few labels that deserve the exact test.
	labels := p.closed.at[v]
	p.work += 20 + len(p.active) + len(labels)/4
	for {
		i := scan(labels, &sig, length, allowance)
		if i < 0 {
			return false
		}
		beyond := p.states[labels[i].state].weight
		levels := p.levelsOf(labels[i].state)
		for _, k := range levels {
			beyond -= min(p.weight[k.level], inReachWeight[k.obstacle])
		}
		p.work += 5 + len(levels)
		if beyond <= outOfReach {
			return true
		}
		labels = labels[:i]
	}
}
