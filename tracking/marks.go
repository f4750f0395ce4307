package tracking

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"
)

// mark is a place at which a laser has seen something stand.
type mark struct {
	at      r2.Point
	fixture *fixture
	level   int // of the lasers that can see it
	// width is the least that the thing is wide, and reach the greatest distance from which it has given an echo.
	width, reach float64
	pane         pane
	hit, seenFor float64 // when it last gave one, and for about how many seconds it has in all
	doubt        int     // how strongly the scans since then have seen through it
}

// markSpacing is how near to a mark, in metres, an echo adds nothing.
const markSpacing = 0.06

// A scan that is sure to have met a thing, had it been there, adds sureMiss to the doubt. One that may have passed beside
// it adds 1. A dark surface loses an echo now and then, so it takes three sure misses to erase a mark.
const (
	sureMiss    = 4
	enoughDoubt = 3 * sureMiss
)

// check holds the mark against a view.
func (m *mark) check(v *view) {
	if m.level != v.level {
		return
	}
	switch s := v.look(m.at); {
	case s.showing == taken:
		m.confirm(v.time, s.distance)
	case s.showing == unseen || !m.wouldAnswer(v, s):
	case m.pane != pane{}: // it is square on for only a moment
		m.doubt += 2 * sureMiss
	case m.width >= v.spacing(s.distance):
		m.doubt += sureMiss
	case m.seenFor < settlesAfter: // it may have been a passing foot
		m.doubt += sureMiss / 2
	case s.aside <= m.width/2:
		m.doubt++
	}
}

func (m *mark) confirm(time, distance float64) {
	const longestGap = 0.25 // seconds
	m.seenFor += min(max(time-m.hit, 0), longestGap)
	m.hit, m.doubt, m.reach = time, 0, max(m.reach, distance)
}

// wouldAnswer reports whether the beam that has gone through the mark could have had an echo from it.
func (m *mark) wouldAnswer(v *view, s sight) bool {
	const further = 0.5 // metres; a dark thing gives no echo from far away
	return m.pane.answers(m.at.Sub(v.laser())) && (s.answer == echo || s.answer == open && s.distance <= m.reach+further)
}

// isGone reports whether the mark is to be erased. A fast laser must not be hastier than a slow one.
func (m *mark) isGone(time float64) bool {
	const least = 0.19 // seconds
	return m.doubt >= enoughDoubt && time-m.hit >= least
}

// markGrid finds marks by their places.
type markGrid map[cell][]gridEntry

// gridEntry repeats its mark's place, so that a search need not visit each mark.
type gridEntry struct {
	at   r2.Point
	mark *mark
}

type cell struct{ x, y int32 }

// cellOf returns the cell of a grid that holds a place. Far from the origin, cells may share a number.
func cellOf(at r2.Point, side float64) cell {
	return cell{int32(int64(math.Floor(at.X / side))), int32(int64(math.Floor(at.Y / side)))}
}

const markCell = 0.25 // metres

func (g markGrid) add(m *mark) {
	c := cellOf(m.at, markCell)
	g[c] = append(g[c], gridEntry{m.at, m})
}

func (g markGrid) remove(m *mark) {
	c := cellOf(m.at, markCell)
	if g[c] = slices.DeleteFunc(g[c], func(e gridEntry) bool { return e.mark == m }); len(g[c]) == 0 {
		delete(g, c)
	}
}

// find returns a mark within a distance of a place that passes a test, or nil.
func (g markGrid) find(at r2.Point, distance float64, test func(*mark) bool) *mark {
	reach := r2.Point{X: distance, Y: distance}
	low, high := cellOf(at.Sub(reach), markCell), cellOf(at.Add(reach), markCell)
	for x := low.x; x != high.x+1; x++ {
		for y := low.y; y != high.y+1; y++ {
			for _, e := range g[cell{x, y}] {
				if offset := e.at.Sub(at); offset.Dot(offset) <= distance*distance && test(e.mark) {
					return e.mark
				}
			}
		}
	}
	return nil
}
