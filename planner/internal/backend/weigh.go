package backend

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// ClearanceWorth is the length that a path gives for each metre of clearance, over a stretch of a metre.
const ClearanceWorth = 10

// WorthLevels returns the level of each obstacle at which a path in the plane has its least length + Weight × risk. like is a priced path
// near it. wanted holds the metres by which the path would move towards each obstacle for its clearance, or is nil.
//
// A path that turns by θ round an obstacle gets shorter by about θ for each metre that it moves in. So each stretch that
// rests on an obstacle is shifted sideways, and the length that this saves is weighed against the level that it comes to.
func (q *Query) WorthLevels(waypoints [][]float64, like trip.Path, wanted []float64) []int {
	s := newScales(q, waypoints)
	worth := make([]int, len(q.Account.Obstacles))
	for i, o := range q.Account.Obstacles {
		worth[i] = FreeLevel(o.Risks, q.Weight)
	}
	for _, i := range q.Account.Near(waypoints, restingGap) {
		if bends := s.bendsRound(int(i)); bends != nil {
			worth[i] = max(worth[i], s.bestLevel(int(i), bends, q.Weight*markup(like, int(i)), wanted))
		}
	}
	return worth
}

// FreeLevel returns the deepest level whose risk is worth next to no length.
func FreeLevel(risks []float64, weight float64) int {
	free, _ := slices.BinarySearch(risks, min(negligible/weight, 1))
	return free
}

// markup returns how many times its estimate a path pays for an obstacle. It is above 1 for one that goes far round.
func markup(p trip.Path, obstacle int) float64 {
	const most, leastEstimate = 3, 1e-6
	return min(max(p.Risks[obstacle]/max(p.Estimates[obstacle], leastEstimate), 1), most)
}

const (
	negligible = 0.001 // metres
	// A motion rests on an obstacle if it is at the path's deepest level, or would pass that after a shift of restingGap metres.
	restingGap = 0.1
)

// scales is a path that is being weighed against one obstacle after another.
type scales struct {
	*Query
	motions  []sideways
	taken    int       // the deepest level of the obstacle
	spin     float64   // the metres that the robot could drive while it turns a radian on the spot, if time matters
	from, to []float64 // scratch
	level    [1]int    // likewise
}

// sideways is a motion, with the obstacle's level where it is, and restingGap to either side.
type sideways struct {
	rigid.Arc
	leftwards         r2.Point
	here, left, right int
}

func newScales(q *Query, waypoints [][]float64) *scales {
	s := &scales{Query: q, motions: make([]sideways, 0, len(waypoints)), from: make([]float64, q.Account.Dim()), to: make([]float64, q.Account.Dim())}
	if wheels := q.Account.Wheels; wheels != nil && wheels.Radius == 0 && len(q.Account.Movers) > 0 {
		s.spin = q.Vehicle.Speed / q.Vehicle.TurnRate
	}
	for arc := range rigid.Arcs(rigid.PosesOf(waypoints)) {
		if arc.Length > 0 {
			s.motions = append(s.motions, sideways{Arc: arc, leftwards: arc.To.Sub(arc.From.Point).Normalize().Ortho()})
		}
	}
	return s
}

// measure returns the level of an obstacle on a motion that is shifted to its left, or a known level if that is deeper.
func (s *scales) measure(m *sideways, shift float64, obstacle, known int) int {
	by := m.leftwards.Mul(shift)
	copy(s.from, []float64{m.From.X + by.X, m.From.Y + by.Y, m.From.Yaw})
	copy(s.to, []float64{m.To.X + by.X, m.To.Y + by.Y, m.To.Yaw})
	s.level[0] = known
	s.Account.Deepen(s.from, s.to, obstacle, s.level[:])
	return s.level[0]
}

// bend is a run of motions that rest on an obstacle.
type bend struct {
	motions []sideways
	side    float64 // 1 if the obstacle is on their left, and -1 if on their right
	// Moving in by d saves about turn·d - stiffness·d².
	turn, stiffness float64
}

func (s *scales) bendsRound(obstacle int) (bends []bend) {
	s.taken = 0
	for k := range s.motions {
		m := &s.motions[k]
		m.here = s.measure(m, 0, obstacle, max(s.taken-1, 0))
		s.taken = max(s.taken, m.here)
	}
	floor := max(s.taken-2, 0) // which is enough to tell the sides apart
	for k := range s.motions {
		m := &s.motions[k]
		m.left, m.right = s.measure(m, restingGap, obstacle, floor), s.measure(m, -restingGap, obstacle, floor)
	}
	rests := func(m sideways) bool { return s.taken > 0 && m.here == s.taken || max(m.left, m.right) > s.taken }
	for first := 0; first < len(s.motions); first++ {
		end := first
		for end < len(s.motions) && rests(s.motions[end]) {
			end++
		}
		if end > first {
			bends = append(bends, bendOf(s.motions[first:end]))
		}
		first = end
	}
	return bends
}

func bendOf(motions []sideways) bend {
	var turn, length float64
	deeperLeft := 0
	for k, m := range motions {
		if k > 0 {
			before := motions[k-1].leftwards
			turn += math.Atan2(before.Cross(m.leftwards), before.Dot(m.leftwards))
		}
		length += m.Length
		deeperLeft += m.left - m.right
	}
	first, last := motions[0], motions[len(motions)-1]
	turn += (first.Turn + last.Turn) / 2 // from their chords to their ends
	b := bend{motions: motions, side: math.Copysign(1, float64(deeperLeft)+turn/100), stiffness: 2 / length}
	b.turn = b.side * turn
	if slack := length - plane.Norm(last.To.Sub(first.From.Point)); slack > negligible { // it can save no more than that
		b.stiffness = max(turn*turn/(4*slack), b.stiffness/4)
	}
	return b
}

// saving returns by how much the bend gets shorter, if it may move in by a distance. That is negative for a move out. Each radian
// by which it gets straighter counts as spin metres more, and so does the same turn that its neighbours are spared.
func (b *bend) saving(distance, spin float64) float64 {
	turn := max(b.turn, 0)
	distance = min(distance, turn/(2*b.stiffness))
	straighter := 2 * b.stiffness * distance
	return turn*distance - b.stiffness*distance*distance + 2*spin*straighter
}

// bestLevel shifts some bends in and out in growing steps, until a further one cannot pay.
func (s *scales) bestLevel(obstacle int, bends []bend, weight float64, wanted []float64) int {
	const firstStep, growth = 0.01, 1.3
	risks, best := s.Account.Obstacles[obstacle].Risks, s.taken
	least := weight * rung.Risk(risks, best)
	saving := func(distance float64) (total float64) {
		for _, b := range bends {
			total += b.saving(distance, s.spin)
		}
		if wanted != nil {
			total += ClearanceWorth * min(max(distance, 0), wanted[obstacle])
		}
		return total
	}
	try := func(distance float64) (toll float64) {
		level := s.levelAt(obstacle, bends, distance)
		risk := rung.Risk(risks, level)
		if toll = weight * risk; risk < 1 && toll-saving(distance) < least {
			best, least = level, toll-saving(distance)
		}
		return toll
	}
	most := saving(math.MaxFloat32)
	for in := firstStep; ; in *= growth {
		if toll := try(in); toll-most >= least || saving(in) >= most {
			break
		}
	}
	for out := firstStep; best <= s.taken && -saving(-out) < least; out *= growth {
		if toll := try(-out); toll <= negligible {
			break
		}
	}
	return best
}

func (s *scales) levelAt(obstacle int, bends []bend, distance float64) (deepest int) {
	for _, b := range bends {
		for k := range b.motions {
			deepest = s.measure(&b.motions[k], b.side*distance, obstacle, deepest)
		}
	}
	return deepest
}
