package roads

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/s2"
)

// Place is a position in degrees.
type Place struct{ Lat, Lon float64 }

func (p Place) point() s2.Point { return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Lat, p.Lon)) }
func (p Place) valid() bool     { return math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180 }

func (n *Network) place(node int32) Place    { return Place{n.nodes[node].Lat, n.nodes[node].Lon} }
func (n *Network) point(node int32) s2.Point { return n.points[node] }

// spot is a point of a road, between two neighbouring nodes. At a node, both are that node.
type spot struct {
	point           s2.Point
	nearer, further int32
}

func (s spot) atNode() bool { return s.nearer == s.further }

// between reports whether the spot lies inside the segment that joins two nodes.
func (s spot) between(u, v int32) bool {
	return s.nearer == u && s.further == v || s.nearer == v && s.further == u
}

// sameNode is how near to a node, in metres, a spot counts as that node.
const sameNode = 0.001

// nearestSpot returns the point of a segment that is nearest to p. The order of u and v does not change
// a bit of it, so both directions of a road have the same spot.
func (n *Network) nearestSpot(p s2.Point, u, v int32) spot {
	u, v = min(u, v), max(u, v)
	s := spot{s2.Project(p, n.points[u], n.points[v]), u, v}
	if s.point.Sub(n.points[v].Vector).Norm2() < s.point.Sub(n.points[u].Vector).Norm2() {
		s.nearer, s.further = v, u
	}
	if s.point.Sub(n.points[s.nearer].Vector).Norm()*earthRadius < sameNode {
		return spot{n.points[s.nearer], s.nearer, s.nearer}
	}
	return s
}

// candidate is the spot of one leg that is nearest to a place.
type candidate struct {
	spot
	distance float64 // from the place
	leg      int32
	segment  int     // of the leg
	offset   float64 // from that segment's first node
}

// leadsTo reports whether a drive along the leg from c comes to another of its candidates.
func (c candidate) leadsTo(d candidate) bool {
	return c.spot == d.spot || c.segment < d.segment || c.segment == d.segment && c.offset <= d.offset
}

func nearestFirst(a, b candidate) int {
	return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.nearer, b.nearer), cmp.Compare(a.further, b.further))
}

func (n *Network) candidate(p s2.Point, leg int32) candidate {
	nodes := n.legs[leg].nodes
	best := candidate{distance: math.Inf(1)}
	for i, v := range nodes[1:] {
		s := n.nearestSpot(p, nodes[i], v)
		if c := (candidate{spot: s, distance: metres(p, s.point), leg: leg, segment: i}); nearestFirst(c, best) < 0 {
			best = c
		}
	}
	best.offset = metres(n.points[nodes[best.segment]], best.point)
	return best
}

// near returns a candidate for each leg that passes within MaxSnap of a place, nearest first.
func (n *Network) near(at Place) (found []candidate) {
	if !at.valid() {
		return nil
	}
	p := at.point()
	for e, l := range n.legs {
		// No point of a leg is further from its first node than it is long, and no chord is longer than its arc.
		if p.Sub(n.points[l.nodes[0]].Vector).Norm()*earthRadius > l.length+MaxSnap {
			continue
		}
		if c := n.candidate(p, int32(e)); c.distance <= MaxSnap {
			found = append(found, c)
		}
	}
	slices.SortStableFunc(found, nearestFirst)
	return found
}

func (n *Network) tooFar(name string, at Place) error {
	problem := "not a latitude and longitude"
	if at.valid() {
		p := at.point()
		nearest := math.Inf(1)
		for e := range n.legs {
			nearest = min(nearest, n.candidate(p, int32(e)).distance)
		}
		problem = fmt.Sprintf("%.2f km from the nearest road, and the limit is 1 km", nearest/1000)
	}
	if len(n.near(Place{at.Lon, at.Lat})) > 0 {
		problem += fmt.Sprintf("; try swapping latitude and longitude: %v,%v is on this map", at.Lon, at.Lat)
	}
	return fmt.Errorf("the %s %v,%v is %s", name, at.Lat, at.Lon, problem)
}
