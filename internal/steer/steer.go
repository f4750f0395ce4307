// Package steer joins two poses by a curve that a wheeled robot can drive, with nothing in its way.
//
// A robot that turns on the spot turns, drives straight and turns again. One with a turning radius follows the
// curves of Reeds and Shepp, or those of Dubins if it cannot reverse (words.go). Of the curves that join two poses,
// it takes the one of least effort.
package steer

import (
	"math"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Steering is what a robot can drive, and what it costs. Effort is in metres of driving forwards.
type Steering struct {
	// Radius is the least turning radius. With 0 the robot turns on the spot.
	Radius      float64
	ForwardOnly bool
	// Reversing is the effort that a metre backwards takes beyond its length, Turning that of a radian, and Cusp that of a
	// change between forwards and backwards.
	Reversing, Turning, Cusp float64
}

// Move is an arc. Its length is negative in reverse, and its turn is the change of yaw.
type Move struct{ Length, Turn float64 }

// MoveOf returns the move along an arc that does not slide sideways.
func MoveOf(arc rigid.Arc) Move {
	ahead, _ := arc.Slip()
	return Move{ahead, arc.Turn}
}

// Curve is a way from one pose to another.
type Curve struct {
	moves  [5]Move
	count  int
	Effort float64
}

// negligible is a length or an angle that is only rounding.
const negligible = 1e-7

// Effort returns that of a move which follows a gear. A gear is 1 forwards, -1 backwards, and 0 before the robot has driven.
func (s *Steering) Effort(gear int, m Move) float64 {
	effort := math.Abs(m.Length) + s.Turning*math.Abs(m.Turn)
	if m.Length < 0 {
		effort -= s.Reversing * m.Length
	}
	if float64(gear)*m.Length < 0 {
		effort += s.Cusp
	}
	return effort
}

// Gear returns the gear after the move.
func (m Move) Gear(before int) int {
	switch {
	case m.Length > 0:
		return 1
	case m.Length < 0:
		return -1
	}
	return before
}

// Ends returns the first move of the curve and its last.
func (c *Curve) Ends() (first, last Move) { return c.moves[0], c.moves[max(c.count-1, 0)] }

// Gears returns the first gear of the curve and its last.
func (c *Curve) Gears() (first, last int) {
	for i := range c.count {
		last = c.moves[i].Gear(last)
		first = c.moves[c.count-1-i].Gear(first)
	}
	return first, last
}

// offer replaces the best curve by that of some moves, if the robot can drive it with less effort.
func (s *Steering) offer(best *Curve, moves ...Move) {
	var c Curve
	gear := 0
	for _, m := range moves {
		if math.Abs(m.Length)+math.Abs(m.Turn) < negligible {
			continue
		}
		c.Effort += s.Effort(gear, m)
		if c.Effort >= best.Effort || s.ForwardOnly && m.Length < 0 {
			return
		}
		gear = m.Gear(gear)
		c.moves[c.count] = m
		c.count++
	}
	*best = c
}

// GentleTurn is the most, in radians, that an arc turns at less than full lock. It is then at most 0.5 % longer than its chord.
const GentleTurn = 0.35

// Between returns the curve from one pose to another. If a line, an arc at full lock or a gentle turn joins them, it is that. So
// the poses of a curve give the same curve again.
func (s *Steering) Between(a, b rigid.Pose) Curve {
	best := Curve{Effort: math.Inf(1)}
	if m, ok := s.arcBetween(a, b); ok {
		s.offer(&best, m)
	}
	switch {
	case best.Effort < math.Inf(1):
	case s.Radius == 0:
		s.offerSpotTurns(&best, a, b)
	default:
		s.offerWords(&best, a, b)
	}
	return best
}

func (s *Steering) arcBetween(a, b rigid.Pose) (m Move, ok bool) {
	arc := rigid.Between(a, b)
	ahead, aside := arc.Slip()
	turn := math.Abs(arc.Turn)
	spare := arc.Length - turn*s.Radius // 0 at full lock
	ok = math.Abs(aside) < negligible && spare > -negligible && (turn < GentleTurn+negligible || spare < negligible && turn < rigid.MaxTurn+negligible)
	if s.Radius == 0 {
		ok = arc.Length == 0 || ok && turn < negligible
	}
	return Move{ahead, arc.Turn}, ok
}

func (s *Steering) offerSpotTurns(best *Curve, a, b rigid.Pose) {
	way := b.Sub(a.Point)
	for gear, length := range [2]float64{way.Norm(), -way.Norm()} {
		heading := math.Atan2(way.Y, way.X) + float64(gear)*math.Pi
		s.offer(best, Move{Turn: rigid.Wrap(heading - a.Yaw)}, Move{Length: length}, Move{Turn: rigid.Wrap(b.Yaw - heading)})
	}
}

// AppendPoses appends the end of each arc of the curve from a to b. The last is b itself.
func (c *Curve) AppendPoses(poses []rigid.Pose, a, b rigid.Pose) []rigid.Pose {
	first, at := len(poses), a
	for i, m := range c.moves[:c.count] {
		parts := max(1, math.Ceil(math.Abs(m.Turn)/rigid.MaxTurn-negligible))
		for range int(parts) {
			at = at.Drive(m.Length/parts, m.Turn/parts)
			if i == c.count-2 && c.moves[i+1].Length == 0 { // or rounding would move the last turn off its spot
				at.Point = b.Point
			}
			poses = append(poses, at)
		}
	}
	return append(poses[:max(first, len(poses)-1)], b)
}

// Ring returns the poses that one arc of a length leads to: straight, gently and at full lock, in each gear.
func (s *Steering) Ring(from rigid.Pose, length float64) (poses []rigid.Pose) {
	turns := []float64{0}
	if s.Radius > 0 {
		lock := length / s.Radius
		gentle := min(lock/3, GentleTurn)
		if turns = append(turns, gentle, -gentle); lock <= rigid.MaxTurn {
			turns = append(turns, lock, -lock)
		}
	}
	for _, turn := range turns {
		poses = append(poses, from.Drive(length, turn))
		if !s.ForwardOnly {
			poses = append(poses, from.Drive(-length, turn))
		}
	}
	return poses
}
