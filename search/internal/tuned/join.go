package tuned

// publish marks the fresh rows as ready for the other side to join with.
func (p *pass) publish() {
	for _, ref := range p.fresh {
		p.closed.at[ref.vertex][ref.index].join = ref.label + 1
	}
}

// join pairs p's fresh labels with the other side's published ones at the same vertex, and adds to
// p's front the paths that it does not cover. It only reads the other pass.
func (p *pass) join(other *pass) {
	for _, ref := range p.fresh {
		theirs := other.closed.at[ref.vertex]
		if len(theirs) == 0 {
			continue
		}
		mine := p.closed.at[ref.vertex][ref.index]
		weight, paid := p.states[mine.state].weight, p.paidBy(mine.state)
		for _, k := range paid {
			p.live[k.obstacle] = p.weight[k.level]
		}
		// A row's length holds the shortest way on, which the other half replaces.
		offset := mine.length + 2*p.slack - p.ahead[ref.vertex] - p.behind[ref.vertex]
		budget := p.front.budget(weight)
		for i := range theirs {
			r := &theirs[i]
			if r.join == 0 || offset+r.length >= budget {
				continue
			}
			total := weight + other.states[r.state].weight
			for _, k := range other.paidBy(r.state) {
				total -= min(p.weight[k.level], p.live[k.obstacle])
			}
			if offset+r.length >= p.front.budget(total) {
				continue
			}
			if p.backward {
				p.front.addPath(p.appendPath(other.appendPath(nil, r.join-1), ref.label))
			} else {
				p.front.addPath(other.appendPath(p.appendPath(nil, ref.label), r.join-1))
			}
		}
		for _, k := range paid {
			p.live[k.obstacle] = 0
		}
	}
	p.fresh = p.fresh[:0]
}
