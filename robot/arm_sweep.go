package robot

import (
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/shadows"
)

// The halving of a motion ends where it is within one level of the truth and no point moves more than
// fineShare of its link's length, or in any case at maxDepth.
const (
	fineShare = 0.015
	maxDepth  = 20
)

// armSweep bounds the levels of one motion by halving it. Over a piece, a link stays within its
// travel of where it is midway, so that pose gives a level that is reached, and the same pose grown
// by the travel gives one that is not passed.
type armSweep struct {
	*Arm
	from, to  []float64
	obstacles []*shadows.Field
	levels    []int // what will be reported
	reached   []int // what a pose is known to touch
	travels   []float64
	joints    []r2.Point
	open      []contact // a stack of the undecided contacts of each piece
}

type contact struct{ link, obstacle int }

var armSweeps = sync.Pool{New: func() any { return new(armSweep) }}

// Levels bounds the whole swept motion. Each level is at most one above the true one, unless two
// shadows' edges lie within a millionth of the motion of each other.
func (a *Arm) Levels(p, q []float64, obstacles []*shadows.Field, levels []int) {
	s := armSweeps.Get().(*armSweep)
	defer armSweeps.Put(s)
	clear(levels)
	*s = armSweep{
		Arm:       a,
		from:      p,
		to:        q,
		obstacles: obstacles,
		levels:    levels,
		reached:   append(s.reached[:0], levels...),
		travels:   a.travel(s.travels[:0], p, q, 0),
		joints:    s.joints,
		open:      s.open[:0],
	}
	for link := len(p) - 1; link >= 0; link-- { // the outer links usually go deepest
		for i := range obstacles {
			s.open = append(s.open, contact{link, i})
		}
	}
	s.refine(0.5, 0.5, 0, 0)
}

// refine settles the contacts from s.open[first] on, over the piece mid ± half.
func (s *armSweep) refine(mid, half float64, depth, first int) {
	s.joints = s.pose(s.joints[:0], s.spec.Base, s.from, s.to, mid)
	end := len(s.open)
	for _, c := range s.open[first:end] {
		i, travel := c.obstacle, s.travels[c.link]*half
		least, most := s.obstacles[i].Span(s.joints[c.link], s.joints[c.link+1], s.spec.Radius, travel, s.levels[i])
		s.reached[i] = max(s.reached[i], least)
		s.levels[i] = max(s.levels[i], least)
		switch {
		case most <= s.levels[i]:
		case depth == maxDepth || most == s.reached[i]+1 && travel < fineShare*s.spec.Links[c.link]:
			s.levels[i] = most
		default:
			s.open = append(s.open, c)
		}
	}
	if len(s.open) > end {
		s.refine(mid-half/2, half/2, depth+1, end)
		s.refine(mid+half/2, half/2, depth+1, end)
		s.open = s.open[:end]
	}
}
