package tuned

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/csr"
)

// reach tells which obstacles a label can still touch within its budget.
type reach struct {
	// detours holds, per obstacle and vertex, the least detour of a continuation that touches the
	// obstacle. An obstacle's is nil until enough labels have touched it to repay a Dijkstra run.
	detours     [][]float32
	labelCount  []int // per obstacle, the closed labels that have touched it
	detourBytes int
	tree        csr.Tree[int64] // scratch
}

// detourThreshold sets when an obstacle's detours are found. Once its labels number this share of the
// vertices, they have cost about as much as the Dijkstra run will.
var detourThreshold = 0.5

// inReach reports whether a comparison at v must count the obstacle, given the length that the label
// has to spare.
func (p *pass) inReach(obstacle, v int32, spare int64) bool {
	if p.local {
		return p.adjacentTo(v)&obstacleBit(obstacle) != 0
	}
	detours := p.detours[obstacle]
	return detours == nil || int64(detours[v]) < spare
}

// findDetours bounds, for every vertex, the detour of a continuation that takes avoidable weight from the
// obstacle. A continuation that no path within the budget can take is cut off there, since budgets only fall.
func (d *direction) findDetours(obstacle int32, budget int64) (work int) {
	t := &d.tree
	t.Reset(len(d.toTarget), 0)
	for v := range t.Dist {
		t.Dist[v] = budget - d.fromSource[v]
	}
	o := d.Obstacles[obstacle]
	for k, e := range o.Edges {
		if d.weight[d.firstLevel[obstacle]+int32(o.Levels[k])] > 0 {
			// Trying both directions of a one-way edge only lowers the bound.
			u, v := d.Ends[e][0], d.Ends[e][1]
			t.Open(u, d.length[e]+d.toTarget[v])
			t.Open(v, d.length[e]+d.toTarget[u])
		}
	}
	work = t.Grow(d.in, d.inCost)
	detours := make([]float32, len(t.Dist))
	for v, length := range t.Dist {
		detour := max(0, length-d.toTarget[v])
		detours[v] = float32(detour)
		if int64(detours[v]) > detour { // a lower bound must round down
			detours[v] = math.Nextafter32(detours[v], 0)
		}
	}
	d.detours[obstacle] = detours
	d.detourBytes += 4 * len(detours)
	return work
}

// obstacleBit may be shared by several obstacles. Local memory then only keeps more of them.
func obstacleBit(obstacle int32) uint64 { return 1 << (uint32(obstacle) % 63) }

// adjacentTo returns the obstacles that local memory keeps at v.
func (d *direction) adjacentTo(v int32) uint64 {
	if d.adjacent[v] == 0 {
		adjacent := known
		for _, a := range d.out.Of(v) {
			for _, k := range d.touchesOf(a.Edge) {
				adjacent |= obstacleBit(k.obstacle)
			}
		}
		d.adjacent[v] = adjacent
	}
	return d.adjacent[v]
}

// dropDistantObstacles is local memory. It drops from the present state the obstacles that none of its
// labels is next to. Their weight stays in the total.
func (p *pass) dropDistantObstacles(group []deferred) {
	var keep uint64
	for _, l := range group {
		keep |= p.adjacentTo(p.out.Arcs[l.arc].To)
	}
	p.active = slices.DeleteFunc(p.active, func(o int32) bool {
		if keep&obstacleBit(o) != 0 {
			return false
		}
		p.key -= p.exposure[o].code
		p.exposure[o] = exposure{}
		return true
	})
}
