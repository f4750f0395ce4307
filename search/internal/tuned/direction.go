package tuned

import (
	"github.com/shadowplan/shadowplan/internal/csr"
)

// direction is the graph as it is searched from one end of the query, the source, to the other, the
// target. Its tables are filled in as the search needs them.
type direction struct {
	*model
	out, in         csr.Rows
	outCost, inCost []int64
	source, target  int32
	backward        bool
	toTarget        []int64 // per vertex, the shortest length: A*'s heuristic
	fromSource      []int64

	zones      []zone       // per obstacle
	potentials []potentials // per vertex, once there are bounds
	bounds
	triangles
}

func (d *direction) reset(m *model, toTarget, fromSource []int64, backward bool) {
	d.model = m
	d.backward = backward
	d.toTarget, d.fromSource = toTarget, fromSource
	if backward {
		d.out, d.in = m.In, m.Out
		d.outCost, d.inCost = m.inLength, m.outLength
		d.source, d.target = m.Goal, m.Start
	} else {
		d.out, d.in = m.Out, m.In
		d.outCost, d.inCost = m.outLength, m.inLength
		d.source, d.target = m.Start, m.Goal
	}
	d.triangles.reset(len(toTarget))
	d.zones = sized(d.zones, len(m.Obstacles))
	d.multipliers = d.multipliers[:0]
}
