package steer

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// A curve begins on a circle of the turning radius beside the start, and ends on one beside the goal. What lies between
// is its word. A word has one unknown, which the distance between the two centres gives. The direction between them then
// gives the first arc, and the goal's yaw the last. Each arc may be driven either way round its circle. So these words hold
// all 48 curves of Reeds and Shepp, and the 6 of Dubins.
//
// Lengths here are in turning radii. Words begin on a left circle, and the others are found in a mirror.

// The side on which an arc has its centre.
const (
	left     = 1
	straight = 0
	right    = -1
)

// segment is an arc with its change of yaw, or a straight line with its length.
type segment struct{ side, value float64 }

// word is the middle of a curve, with the side of the circle that it leads to.
type word struct {
	middle []segment
	last   float64
}

// shift returns where the last centre is from the first, if the word begins along x.
func (w word) shift() (shift r2.Point) {
	side, yaw := float64(left), 0.0
	change := func(to float64) {
		shift = shift.Add(plane.Heading(yaw).Ortho().Mul(to - side))
		side = to
	}
	for _, s := range w.middle {
		if s.side == straight {
			shift = shift.Add(plane.Heading(yaw).Mul(s.value))
			continue
		}
		change(s.side)
		yaw += s.value
	}
	change(w.last)
	return shift
}

// lineWord is a word whose unknown is the length of its straight line.
type lineWord struct {
	word
	line        int      // in middle
	rest, along r2.Point // the shift without the line, and what each unit of the line adds
}

// lineWords begins with the two that have no other arc.
var lineWords = func() (all []lineWord) {
	line := segment{side: straight}
	add := func(index int, last float64, middle ...segment) {
		w := lineWord{word: word{middle, last}, line: index}
		w.rest = w.shift()
		middle[index].value = 1
		w.along = w.shift().Sub(w.rest)
		all = append(all, w)
	}
	add(0, left, line)
	add(0, right, line)
	for _, quarter := range []float64{math.Pi / 2, -math.Pi / 2} {
		add(1, left, segment{right, quarter}, line)
		add(1, right, segment{right, quarter}, line)
		add(0, left, line, segment{right, quarter})
		add(0, right, line, segment{left, quarter})
		add(1, right, segment{right, quarter}, line, segment{left, -quarter})
	}
	return all
}()

// solver tries words for one goal.
type solver struct {
	*Steering
	best   *Curve
	mirror float64
	yaw    float64
	// The shifts from the first centre to the goal's left and right one.
	toLeft, toRight r2.Point
}

func (s *Steering) offerWords(best *Curve, a, b rigid.Pose) {
	goal := plane.Unturn(b.Sub(a.Point), plane.Heading(a.Yaw)).Mul(1 / s.Radius)
	var solvers [2]solver
	for i, mirror := range [2]float64{1, -1} {
		yaw := mirror * rigid.Wrap(b.Yaw-a.Yaw)
		at, aside := r2.Point{X: goal.X, Y: mirror*goal.Y - 1}, plane.Heading(yaw).Ortho()
		solvers[i] = solver{s, best, mirror, yaw, at.Add(aside), at.Sub(aside)}
		solvers[i].tryLines(lineWords[:2])
	}
	if best.isGentle() {
		return
	}
	for i := range solvers {
		solvers[i].tryArcs()
		if !s.ForwardOnly {
			solvers[i].tryLines(lineWords[2:])
		}
	}
}

// isGentle reports whether the curve goes forwards, and no arc is over a quarter turn. No longer word is shorter then.
func (c *Curve) isGentle() bool {
	for _, m := range c.moves[:c.count] {
		if m.Length < 0 || math.Abs(m.Turn) > math.Pi/2 {
			return false
		}
	}
	return c.count > 0
}

func (s *solver) target(side float64) r2.Point {
	if side == left {
		return s.toLeft
	}
	return s.toRight
}

func (s *solver) tryLines(words []lineWord) {
	for i := range words {
		w := &words[i]
		target, across := s.target(w.last), w.along.Cross(w.rest)
		square := target.Dot(target) - across*across
		if square < -1e-12 {
			continue
		}
		var middle [3]segment
		copy(middle[:], w.middle)
		for _, sign := range [2]float64{1, -1} {
			length := sign*math.Sqrt(max(square, 0)) - w.along.Dot(w.rest)
			middle[w.line].value = length
			s.try(word{middle[:len(w.middle)], w.last}, w.rest.Add(w.along.Mul(length)))
		}
	}
}

// tryArcs tries the words of one arc, and of two that are equally long.
func (s *solver) tryArcs() {
	toLeft, toRight := plane.Norm(s.toLeft), plane.Norm(s.toRight)
	tryBoth := func(cosine, last float64, arcs ...segment) {
		for sign := 1.0; math.Abs(cosine) <= 1 && sign >= -1; sign -= 2 {
			var middle [2]segment
			for i, arc := range arcs {
				middle[i] = segment{arc.side, arc.value * sign * math.Acos(cosine)}
			}
			w := word{middle[:len(arcs)], last}
			s.try(w, w.shift())
		}
	}
	tryBoth(1-toLeft*toLeft/8, left, segment{right, 1})
	if !s.ForwardOnly {
		tryBoth((2+toRight)/4, right, segment{right, 1}, segment{left, 1})
		tryBoth((20-toRight*toRight)/16, right, segment{right, 1}, segment{left, -1})
	}
}

// try completes a word that has a shift, and offers the curve.
func (s *solver) try(w word, shift r2.Point) {
	var moves [5]Move
	turned, effort := 0.0, 0.0
	for i, segment := range w.middle {
		moves[i+1] = s.move(segment)
		turned += s.mirror * moves[i+1].Turn
		effort += s.Effort(0, moves[i+1])
	}
	if effort >= s.best.Effort {
		return
	}
	target := s.target(w.last)
	first := math.Atan2(shift.Cross(target), shift.Dot(target))
	moves[0] = s.move(segment{left, first})
	moves[len(w.middle)+1] = s.move(segment{w.last, s.yaw - first - turned})
	s.offer(s.best, moves[:len(w.middle)+2]...)
}

// move returns a segment in metres, and out of the mirror. An arc goes the way round that takes less effort.
func (s *solver) move(g segment) Move {
	if g.side == straight {
		return Move{Length: g.value * s.Radius}
	}
	angle := rigid.Wrap(g.value * g.side) // positive forwards
	if forwards := angle + 2*math.Pi; angle < -negligible/(1+s.Radius) && (s.ForwardOnly || forwards < -angle*(1+s.Reversing)) {
		angle = forwards
	}
	return Move{angle * s.Radius, angle * g.side * s.mirror}
}
