package tuned

import "github.com/shadowplan/shadowplan/internal/csr"

// potentials are numbers at a vertex that fall along a path by no more than its length. So the way from v
// to u is at least potentials(v)[i] - potentials(u)[i] long, for each i.
type potentials [7]int64

// landmarks are two vertices far to the sides of a trip. Their distances tell how far a path moves sideways,
// which the distances to the ends do not.
type landmarks [2]csr.Tree[int64]

// findLandmarks picks the vertex that is furthest from both ends, and then the one that is furthest from all
// three. The graph must be undirected.
func (s *solver) findLandmarks() {
	toGoal, fromStart := s.toGoal.Dist, s.fromStart.Dist
	furthest := func(distance func(v int) int64) (best int32) {
		most := int64(-1)
		for v := range toGoal {
			if toGoal[v] < unbounded && distance(v) > most {
				most, best = distance(v), int32(v)
			}
		}
		return best
	}
	first, second := &s.landmarks[0], &s.landmarks[1]
	root := furthest(func(v int) int64 { return min(toGoal[v], fromStart[v]) })
	first.From(s.Out, s.outLength, root, unbounded)
	root = furthest(func(v int) int64 { return min(toGoal[v], fromStart[v], first.Dist[v]) })
	second.From(s.Out, s.outLength, root, unbounded)
}

// setPotentials fills in every vertex's potentials. Only an undirected graph's may change their sign.
func (d *direction) setPotentials(l *landmarks) {
	d.potentials = resized(d.potentials, len(d.toTarget))
	for v := range d.potentials {
		from, to := d.fromSource[v], d.toTarget[v]
		if d.Directed {
			d.potentials[v] = potentials{-from, to}
		} else {
			a, b := l[0].Dist[v], l[1].Dist[v]
			d.potentials[v] = potentials{-from, from, to, a, -a, b, -b}
		}
	}
}
