package tuned

import (
	"testing"

	"github.com/shadowplan/shadowplan/internal/csr"
	"github.com/shadowplan/shadowplan/internal/parallel"
)

// shortestVia returns the length of the shortest way from v to the target that takes weight from an obstacle.
func shortestVia(d *direction, fromV []int64, obstacle int32) int64 {
	least := unbounded
	for u := range int32(d.out.Len()) {
		for _, a := range d.out.Of(u) {
			if d.weightOn(a.Edge, obstacle) > 0 {
				least = min(least, fromV[u]+d.length(a.Edge)+d.toTarget[a.To])
			}
		}
	}
	return least
}

func TestAnObstacleThatAPathCanTouchIsInReach(t *testing.T) {
	s := &solver{partner: new(parallel.Partner)}
	var fromV csr.Tree[int64]
	outOfReach := 0
	for seed := range uint64(1000) {
		w := worldOf(seed)
		if s.Query = queryOf(w, 0); !s.prepare() {
			continue
		}
		d := &s.directions[seed/8%2]
		for v := range int32(w.Vertices) {
			fromV.From(d.out, d.outCost, v, unbounded)
			for o := range int32(len(w.Risk)) {
				via := shortestVia(d, fromV.Dist, o)
				if via == unbounded || d.fromSource[v] == unbounded {
					continue
				}
				d.findZone(o)
				detour := via - d.toTarget[v]
				if d.reachFrom(v, detour+1).mask(&d.zones[o]) == 0 {
					t.Fatalf("seed %d: obstacle %d is out of reach from vertex %d, with its detour to spare", seed, o, v)
				}
				if detour > 0 && d.reachFrom(v, detour/2).mask(&d.zones[o]) == 0 {
					outOfReach++
				}
			}
		}
	}
	if outOfReach < 5000 {
		t.Errorf("only %d obstacles were out of reach with half their detour to spare", outOfReach)
	}
}
