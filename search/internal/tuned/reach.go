package tuned

// zone tells how far the edges that take avoidable weight from an obstacle lie off a label's way.
type zone struct {
	known bool
	// least holds, for each of the two potentials of turning, the least toTarget - potential on those edges.
	least [2]int64
}

// turning returns two potentials that fall on the way from v back to where a label has been.
func (d *direction) turning(v int32) (a, b int64) {
	if d.Directed {
		return 0, -d.fromSource[v]
	}
	return -d.toTarget[v], d.fromSource[v]
}

// findZone fills in an obstacle's zone, unless that has been done.
func (d *direction) findZone(obstacle int32) {
	z := &d.zones[obstacle]
	if z.known {
		return
	}
	*z = zone{true, [2]int64{unbounded, unbounded}}
	o := d.Obstacles[obstacle]
	weights := d.weight[d.firstLevel[obstacle]:]
	for k, e := range o.Edges {
		if weights[o.Levels[k]] == 0 {
			continue
		}
		// A path along the edge passes both of its ends.
		u, v := d.Ends[e][0], d.Ends[e][1]
		ua, ub := d.turning(u)
		va, vb := d.turning(v)
		z.least[0] = min(z.least[0], max(d.toTarget[u]-ua, d.toTarget[v]-va))
		z.least[1] = min(z.least[1], max(d.toTarget[u]-ub, d.toTarget[v]-vb))
	}
}

// reach is how far a label may go out of its way, as a limit on each value of a zone.
type reach [2]int64

// reachFrom returns the reach of a label at v that has some length to spare.
func (d *direction) reachFrom(v int32, spare int64) reach {
	a, b := d.turning(v)
	return reach{d.toTarget[v] + spare - a, d.toTarget[v] + spare - b}
}

// mask returns all ones if a continuation may touch the zone, and otherwise 0.
func (r reach) mask(z *zone) int64 { return ((z.least[0] - r[0]) & (z.least[1] - r[1])) >> 63 }
