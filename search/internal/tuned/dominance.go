package tuned

// close records an expanded label of the present state.
func (p *pass) close(id int32, length int64, joins bool) {
	l := p.labels[id]
	c := &p.vertices[l.vertex]
	c.leastClosed = min(c.leastClosed, length-p.slack)
	if joins {
		p.unjoined = append(p.unjoined, closedRef{l.vertex, int32(len(p.closed.at[l.vertex])), id})
	}
	p.closed.add(l.vertex, &closedLabel{signature: p.signature, length: length - p.slack, state: l.state})
	if p.local || !p.meets() {
		return
	}
	for _, o := range p.active {
		p.labelCount[o]++
		if p.labelCount[o] == int(float64(len(p.vertices))*detourThreshold)+1 {
			p.work += p.findDetours(o, p.front.budget(0))
		}
	}
}

// dominatedInState reports whether a closed label dominates one of the present state.
func (p *pass) dominatedInState(v int32, length int64) bool {
	if length < p.vertices[v].leastClosed || !p.dominated(v, length, p.budget, p.stateWeight, nil) {
		return false
	}
	p.setBound(v, length)
	return true
}

// dominated reports whether a closed label A at v dominates B, which is the present state raised by the
// touches. A must be no longer than B. And A's weight beyond B's levels of the obstacles in reach must be
// no more than B's weight from those out of reach.
func (p *pass) dominated(v int32, length, budget, weight int64, touches []touch) bool {
	// Split B's weight into what is in reach, per obstacle, and what is not.
	var sums slotSums
	inReachWeight := p.inReachWeight
	outOfReach := weight
	count := int64(0)
	for _, o := range p.active {
		if p.inReach(o, v, budget-length) {
			inReachWeight[o] = p.exposure[o].weight
			sums[o&(slots-1)] += inReachWeight[o]
			outOfReach -= inReachWeight[o]
			count++
		}
	}
	for _, k := range touches {
		more := p.weight[k.level] - inReachWeight[k.obstacle]
		if more > 0 && p.inReach(k.obstacle, v, budget-length) {
			inReachWeight[k.obstacle] += more
			sums[k.obstacle&(slots-1)] += more
			outOfReach -= more
			count++
		}
	}
	var sig signature
	sums.sign(&sig, p.shift)
	allowance := int64(0)
	if outOfReach > 0 {
		allowance = outOfReach>>p.shift + count // each slot in use was rounded down by under one
	}

	// The scan picks out the few labels that deserve the exact test.
	labels, found := p.closed.at[v], false
	p.work += 20 + len(p.active) + len(labels)/4
	for !found {
		i := scan(labels, &sig, length, allowance)
		if i < 0 {
			break
		}
		beyond := p.states[labels[i].state].weight
		levels := p.levelsOf(labels[i].state)
		for _, k := range levels {
			beyond -= min(p.weight[k.level], inReachWeight[k.obstacle])
		}
		found = beyond <= outOfReach
		labels = labels[:i]
		p.work += 5 + len(levels)
	}

	for _, o := range p.active {
		inReachWeight[o] = 0
	}
	for _, k := range touches {
		inReachWeight[k.obstacle] = 0
	}
	return found
}
