package roads

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/s1"
	"github.com/golang/geo/s2"
)

// Place is a position in degrees.
type Place struct{ Lat, Lon float64 }

func (p Place) point() s2.Point { return s2.PointFromLatLng(s2.LatLngFromDegrees(p.Lat, p.Lon)) }
func (p Place) valid() bool     { return math.Abs(p.Lat) <= 90 && math.Abs(p.Lon) <= 180 }

func (n *Network) place(node int32) Place { return Place{n.nodes[node].Lat, n.nodes[node].Lon} }

// MaxSnap is how far from a road node a trip may begin or end, in metres.
const MaxSnap = 1000

// ErrNoRoute means that both places are near roads, but no drive joins them.
var ErrNoRoute = errors.New("no route joins the roads within 1 km of the two places")

type indexed struct {
	cell s2.CellID
	node int32
}

func (n *Network) setIndex() {
	for v, p := range n.points {
		n.index = append(n.index, indexed{s2.CellIDFromLatLng(s2.LatLngFromPoint(p)), int32(v)})
	}
	slices.SortFunc(n.index, func(a, b indexed) int { return cmp.Compare(a.cell, b.cell) })
}

type candidate struct {
	node     int32
	distance float64
}

// near returns the nodes within MaxSnap of a place, nearest first.
func (n *Network) near(at Place) (found []candidate) {
	if !at.valid() {
		return nil
	}
	p := at.point()
	byCell := func(x indexed, id s2.CellID) int { return cmp.Compare(x.cell, id) }
	for _, cell := range s2.CapFromCenterAngle(p, s1.Angle(MaxSnap/earthRadius)).CellUnionBound() {
		i, _ := slices.BinarySearchFunc(n.index, cell.RangeMin(), byCell)
		for ; i < len(n.index) && n.index[i].cell <= cell.RangeMax(); i++ {
			if d := metres(p, n.points[n.index[i].node]); d <= MaxSnap {
				found = append(found, candidate{n.index[i].node, d})
			}
		}
	}
	slices.SortFunc(found, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(a.distance, b.distance), cmp.Compare(a.node, b.node))
	})
	return found
}

func (n *Network) tooFar(name string, at Place) error {
	problem := "not a latitude and longitude"
	if at.valid() {
		nearest := math.Inf(1)
		for _, p := range n.points {
			nearest = min(nearest, metres(at.point(), p))
		}
		problem = fmt.Sprintf("%.2f km from the nearest road, and the limit is 1 km", nearest/1000)
	}
	if len(n.near(Place{at.Lon, at.Lat})) > 0 {
		problem += fmt.Sprintf("; try swapping latitude and longitude: %v,%v is on this map", at.Lon, at.Lat)
	}
	return fmt.Errorf("the %s %v,%v is %s", name, at.Lat, at.Lon, problem)
}

// snap returns the two nodes that a drive joins and whose distances from the places sum to the least.
// The very nearest may be on an island, or at the wrong end of a one-way road.
func (n *Network) snap(from, to Place) (start, goal candidate, err error) {
	starts, goals := n.near(from), n.near(to)
	if len(starts) == 0 {
		return start, goal, n.tooFar("start", from)
	}
	if len(goals) == 0 {
		return start, goal, n.tooFar("goal", to)
	}
	// What a nearer start has reached, a further one need not visit again.
	reached := make([]bool, len(n.nodes))
	best := math.Inf(1)
	for _, s := range starts {
		if reached[s.node] || s.distance+goals[0].distance >= best {
			continue
		}
		n.markReachable(s.node, reached)
		i := slices.IndexFunc(goals, func(g candidate) bool { return reached[g.node] })
		if i >= 0 && s.distance+goals[i].distance < best {
			start = s
			goal = goals[i]
			best = s.distance + goals[i].distance
		}
	}
	if math.IsInf(best, 1) {
		err = ErrNoRoute
	}
	return start, goal, err
}

// markReachable marks the nodes that a drive from a node reaches, without passing one that is marked.
func (n *Network) markReachable(from int32, reached []bool) {
	reached[from] = true
	stack := []int32{from}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, a := range n.steps.Of(v) {
			if !reached[a.To] {
				reached[a.To] = true
				stack = append(stack, a.To)
			}
		}
	}
}
