package motion

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Bearing returns the yaw at which a vehicle in a gear drives from one place straight to another.
func Bearing(from, to r2.Point, gear float64) float64 {
	way := to.Sub(from).Mul(gear)
	return math.Atan2(way.Y, way.X)
}

// Corners reports whether the vehicle takes a corner as it is, without slowing down.
func (v *Vehicle) Corners() bool { return !v.Wheeled && !v.HasInertia() }

// Turn returns the arcs of a turn on the spot.
func Turn(from rigid.Pose, yaw float64) []rigid.Arc {
	to := rigid.Pose{Point: from.Point, Yaw: yaw}
	if whole := rigid.Between(from, to); math.Abs(whole.Turn) <= rigid.MaxTurn {
		return []rigid.Arc{whole}
	}
	halfway := rigid.Between(from, to).At(0.5)
	return []rigid.Arc{rigid.Between(from, halfway), rigid.Between(halfway, to)}
}

// Straight returns the arcs on which a disc turns towards a place, and drives there.
func Straight(from rigid.Pose, to r2.Point) []rigid.Arc {
	if from.Point == to {
		return nil
	}
	yaw := Bearing(from.Point, to, 1)
	return append(Turn(from, yaw), rigid.Between(rigid.Pose{Point: from.Point, Yaw: yaw}, rigid.Pose{Point: to, Yaw: yaw}))
}

// Link returns the arcs that lead from a state to a pose in a gear, without a stop. With anyYaw it leads only to the pose's place. It returns
// nil unless the vehicle is heading about there already.
func (v *Vehicle) Link(s State, to rigid.Pose, gear float64, anyYaw bool) []rigid.Arc {
	const aimed, steepest = 0.4, 1.0 // radians off the straight line, at the two ends
	bearing := Bearing(s.Point, to.Point, gear)
	if v.Corners() {
		return []rigid.Arc{rigid.Between(rigid.Pose{Point: s.Point, Yaw: bearing}, rigid.Pose{Point: to.Point, Yaw: bearing})}
	}
	if s.AnyYaw || !v.Wheeled && s.Speed == 0 {
		s.Yaw = bearing
	}
	first, last := rigid.Wrap(s.Yaw-bearing), rigid.Wrap(to.Yaw-bearing)
	var arcs []rigid.Arc
	switch {
	case math.Abs(first) > aimed || math.Abs(last) > steepest && !anyYaw:
		return nil
	case anyYaw:
		arcs = []rigid.Arc{rigid.Between(s.Pose, rigid.Pose{Point: to.Point, Yaw: bearing - first})}
	case math.Abs(first+last) < rounding:
		arcs = []rigid.Arc{rigid.Between(s.Pose, to)}
	default: // two arcs whose chords are as long
		lean := (first - last) / 4
		chord := plane.Turn(to.Sub(s.Point), plane.Heading(lean)).Mul(0.5 / math.Cos(lean))
		joint := rigid.Pose{Point: s.Add(chord), Yaw: s.Yaw - (3*first+last)/2}
		arcs = []rigid.Arc{rigid.Between(s.Pose, joint), rigid.Between(joint, to)}
	}
	for _, arc := range arcs {
		if turn := math.Abs(arc.Turn); turn > rigid.MaxTurn || turn*v.Radius > arc.Length {
			return nil
		}
	}
	return arcs
}

// Rounded returns some arcs with a bend in the place of each turn on the spot between two straight lines. It takes the widest of a
// few bends that fits, and keeps the turn if none does.
func Rounded(arcs []rigid.Arc, fits func(bend rigid.Arc) bool) (rounded []rigid.Arc) {
	isLine := func(i int) bool {
		return i >= 0 && i < len(arcs) && arcs[i].Length > rounding && math.Abs(arcs[i].Turn) < rounding
	}
	for i := 0; i < len(arcs); i++ {
		if arcs[i].Length == 0 && isLine(i-1) && isLine(i+1) {
			before := &rounded[len(rounded)-1]
			if bend, ok := bendBetween(*before, arcs[i+1], min(arcs[i-1].Length, arcs[i+1].Length)/2, fits); ok {
				*before = rigid.Between(before.From, bend.From)
				rounded = append(rounded, bend, rigid.Between(bend.To, arcs[i+1].To))
				i++
				continue
			}
		}
		rounded = append(rounded, arcs[i])
	}
	return rounded
}

// bendBetween returns one that begins and ends within some room of the corner between two lines.
func bendBetween(first, second rigid.Arc, room float64, fits func(rigid.Arc) bool) (bend rigid.Arc, ok bool) {
	in, _ := first.Slip()
	out, _ := second.Slip()
	turn := math.Abs(rigid.Wrap(second.From.Yaw - first.To.Yaw))
	for _, cut := range []float64{0.08, 0.025, 0.008, 0.002, 0.0005} { // metres from the corner
		reach := min(cut/math.Tan(turn/4), room, first.Length)
		if bend = rigid.Between(first.At(1-reach/first.Length), second.At(reach/second.Length)); in*out > 0 && fits(bend) {
			return bend, true
		}
	}
	return bend, false
}
