package spacetime

import (
	"math"
	"slices"
	"sort"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// rail is a guide as a way that the vehicle can drive.
type rail struct {
	way  *motion.Way
	legs []leg
	root *node
}

// leg holds the arcs on which the robot moves between two stops. One that only turns has the pose at which it begins, and no length.
type leg []piece

type piece struct {
	*motion.Way
	begins, length float64 // metres along the rail
}

// stretch is what is known of an arc of a way. A way's Label is an index into the tree's.
type stretch struct {
	leg       int
	surcharge float64 // seconds
	risks     []float64
	charge    func() []float64 // gives them, when they are first needed
}

func (t *Tree) label(s stretch) int {
	t.stretches = append(t.stretches, s)
	return len(t.stretches) - 1
}

func (t *Tree) newRail(g Guide) *rail {
	var arcs []rigid.Arc
	var labels []int
	driven := 0.0
	for number, leg := range g.Legs {
		for _, arc := range leg {
			before := driven
			arcs, driven = append(arcs, arc), driven+arc.Length
			labels = append(labels, t.label(stretch{leg: number, charge: func() []float64 {
				risks := make([]float64, len(g.Risks))
				t.Charge(arc, before, risks)
				for i := range risks {
					risks[i] = min(risks[i], g.Risks[i])
				}
				return risks
			}}))
		}
	}
	r := &rail{legs: make([]leg, len(g.Legs))}
	for i, arc := range slices.Backward(arcs) {
		r.way = t.Before(arc, labels[i], r.way)
	}
	driven = 0
	for w := r.way; w != nil; w = w.Next {
		l := &r.legs[t.stretches[w.Label].leg]
		switch {
		case w.Gear != 0 && len(*l) == 1 && (*l)[0].length == 0:
			(*l)[0] = piece{w, driven, w.Length}
		case w.Gear != 0:
			*l = append(*l, piece{w, driven, w.Length})
		case len(*l) == 0:
			*l = append(*l, piece{w, driven, 0})
		}
		driven += w.Length
	}
	r.legs = slices.DeleteFunc(r.legs, func(l leg) bool { return l == nil })
	r.root = t.newRoot(r)
	return r
}

// legOf returns the first leg from a number on.
func (t *Tree) legOf(r *rail, number int) leg {
	i := slices.IndexFunc(r.legs, func(l leg) bool { return t.stretches[l[0].Label].leg >= number })
	return r.legs[i]
}

func (l leg) end() float64 { return l[len(l)-1].begins + l[len(l)-1].length }

// at returns the piece at a distance along the rail, and the share of it that lies before. It keeps to the leg.
func (l leg) at(distance float64) (p piece, share float64) {
	p = l[sort.Search(len(l)-1, func(i int) bool { return l[i+1].begins >= distance })]
	if p.length == 0 {
		return p, 0
	}
	return p, min(max((distance-p.begins)/p.length, 0), 1)
}

// nearest returns the distance along the rail that is nearest to a place, and how near. It looks only round a guess, since a
// rail may come by the same place twice.
func (l leg) nearest(place r2.Point, guess float64) (distance, aside float64) {
	const window = 1.5 // metres
	guess, aside = min(max(guess, l[0].begins), l.end()), math.Inf(1)
	for _, p := range l {
		if p.begins > guess+window {
			break
		}
		if p.begins+p.length < guess-window {
			continue
		}
		share := plane.ShareNearest(place, p.From.Point, p.To.Point)
		if away := plane.Norm(plane.Lerp(p.From.Point, p.To.Point, share).Sub(place)); away < aside {
			distance, aside = p.begins+share*p.length, away
		}
	}
	return distance, aside
}

// bendsWithin reports whether a straight line would cut a corner off some metres of the leg, from a distance along the rail on.
func (l leg) bendsWithin(distance, metres float64) bool {
	const mostCut = 0.1 // metres
	from, to := poseAt(l.at(distance)), poseAt(l.at(distance+metres))
	return slices.ContainsFunc(l, func(p piece) bool {
		return p.begins > distance && p.begins < distance+metres && plane.ToSegment2(p.From.Point, from.Point, to.Point) > mostCut*mostCut
	})
}

// onward returns the way from a share of a piece on, which is nil at the goal.
func (t *Tree) onward(p piece, share float64) *motion.Way {
	switch share {
	case 0:
		return p.Way
	case 1:
		return p.Next
	}
	return t.Before(rigid.Between(p.At(share), p.To), p.Label, p.Next)
}

func poseAt(p piece, share float64) rigid.Pose {
	switch share {
	case 0:
		return p.From
	case 1:
		return p.To
	}
	return p.At(share)
}
