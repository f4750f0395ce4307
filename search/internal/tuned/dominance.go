package tuned

// rentShare sets when an obstacle's returns are found: once its labels number this share of the
// vertices, they have cost about as much as the Dijkstra run will.
var rentShare = 0.5

// close records an expanded label of the present state.
func (p *pass) close(id int32, length int64, joins bool) {
	l := p.labels[id]
	c := &p.cells[l.vertex]
	c.least = min(c.least, length-p.slack)
	if joins {
		p.fresh = append(p.fresh, rowRef{l.vertex, int32(len(p.closed.at[l.vertex])), id})
	}
	p.closed.add(l.vertex, &row{signature: p.signature, length: length - p.slack, state: l.state})
	if p.short || !p.meets() {
		return
	}
	for _, o := range p.held {
		if p.rent[o]++; p.rent[o] == int(float64(len(p.cells))*rentShare)+1 {
			p.work += p.findReturns(o, p.front.budget(0))
		}
	}
}

// beaten reports whether a closed label makes one of the present state useless.
func (p *pass) beaten(v int32, length int64) bool {
	if length < p.cells[v].least || !p.dominated(v, length, p.budget, p.now, nil) {
		return false
	}
	p.bar(v, length)
	return true
}

// remembers reports whether a comparison at v must count the obstacle, given the length that the
// label has to spare.
func (p *pass) remembers(obstacle, v int32, spare int64) bool {
	if p.short {
		return p.nearOf(v)&nearBit(obstacle) != 0
	}
	returns := p.returns[obstacle]
	return returns == nil || int64(returns[v]) < spare
}

// dominated looks for a closed label A at v that is no longer than B and has paid, beyond B's levels
// of the remembered obstacles, no more than B has paid for the forgotten ones. B is the present state
// raised by the marks.
func (p *pass) dominated(v int32, length, budget, weight int64, marks []mark) bool {
	var sums slotSums
	live, forgotten, count := p.live, weight, int64(0)
	for _, o := range p.held {
		if p.remembers(o, v, budget-length) {
			live[o] = p.paid[o].weight
			sums[o&(slots-1)] += live[o]
			forgotten -= live[o]
			count++
		}
	}
	for _, k := range marks {
		if more := p.weight[k.level] - live[k.obstacle]; more > 0 && p.remembers(k.obstacle, v, budget-length) {
			live[k.obstacle] += more
			sums[k.obstacle&(slots-1)] += more
			forgotten -= more
			count++
		}
	}
	var sig signature
	sums.sign(&sig, p.shift)
	allowance := int64(0)
	if forgotten > 0 {
		allowance = forgotten>>p.shift + count // each slot in use was rounded down by under one
	}

	rows, found := p.closed.at[v], false
	p.work += 20 + len(p.held) + len(rows)/4
	for !found {
		i := scan(rows, &sig, length, allowance)
		if i < 0 {
			break
		}
		beyond, paid := p.states[rows[i].state].weight, p.paidBy(rows[i].state)
		for _, k := range paid {
			beyond -= min(p.weight[k.level], live[k.obstacle])
		}
		rows, found = rows[:i], beyond <= forgotten
		p.work += 5 + len(paid)
	}
	for _, o := range p.held {
		live[o] = 0
	}
	for _, k := range marks {
		live[k.obstacle] = 0
	}
	return found
}
