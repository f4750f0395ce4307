package maneuver

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/steer"
)

// nudgeKeys is a pattern search. A key's step grows when it has moved, and shrinks when it cannot.
func (b *band) nudgeKeys() {
	const maxSweeps = 10
	for sweep, busy := 0, true; sweep < maxSweeps && busy; sweep++ {
		busy = false
		for i := 1; i+1 < len(b.keys); i++ {
			step := b.keys[i].step
			if step < b.precision {
				continue
			}
			busy = true
			if b.centre(i); !b.nudge(i) && !b.nudgeLeg(i) {
				b.keys[i].step /= 3
				continue
			}
			b.keys[i].step = min(1.5*step, b.Reach)
			b.keys[i-1].step = max(b.keys[i-1].step, step/3)
			b.keys[i+1].step = max(b.keys[i+1].step, step/3)
		}
	}
}

// worthwhile returns the least that moving a key must save.
func (b *band) worthwhile(i int) float64 {
	return max(b.precision/4, b.keys[i].step/50, min(b.keys[i].penalty+b.keys[i+1].penalty, 10)*b.precision)
}

// turnsAt returns the turn that ends at a key and the one that begins there. Either may be none.
func (b *band) turnsAt(i int) (in, out steer.Move) {
	_, in = b.keys[i].curve.Ends()
	out, _ = b.keys[i+1].curve.Ends()
	if in.Turn == 0 {
		in.Length = 0
	}
	if out.Turn == 0 {
		out.Length = 0
	}
	return in, out
}

// centre slides a key to the middle of its turn. It then stands for that turn's circle, which both legs touch wherever it is moved.
func (b *band) centre(i int) {
	in, out := b.turnsAt(i)
	switch {
	case in.Length*out.Length < 0: // a change of gear
		return
	case in.Turn*out.Turn > 0:
	case math.Abs(in.Turn) > math.Abs(out.Turn):
		out = steer.Move{}
	default:
		in = steer.Move{}
	}
	if turn := (out.Turn - in.Turn) / 2; math.Abs(turn) > 0.02+math.Abs(out.Turn+in.Turn)/4 {
		b.replace(i, 1, -b.precision/8, b.keys[i].Drive((out.Length-in.Length)/2, turn))
	}
}

// nudge tries to move a key by its step: across its heading, along each of its legs, or round.
func (b *band) nudge(i int) (moved bool) {
	k := b.keys[i]
	in, out := b.turnsAt(i)
	bearings := []float64{k.Yaw + math.Pi/2, k.Yaw - in.Turn, k.Yaw + out.Turn}
	count := 2 * len(bearings)
	if b.Radius > 0 {
		count += 2
	}
	for try := range count {
		direction := (k.last + try) % count
		step := k.step * float64(1-direction%2*2)
		to := rigid.Pose{Point: k.Point, Yaw: k.Yaw + step/b.lead()}
		switch axis := direction / 2; {
		case axis == 2 && math.Abs(in.Turn+out.Turn) < 0.1: // the two legs are one line
			continue
		case axis < len(bearings):
			to = b.shifted(i, plane.Heading(bearings[axis]).Mul(step))
		}
		if b.replace(i, 1, b.worthwhile(i), to) {
			b.keys[i].last = direction
			return true
		}
	}
	return false
}

// nudgeLeg tries to move the leg from a key sideways as a whole, if it pays a penalty. Moving one end may not lessen that at all.
func (b *band) nudgeLeg(i int) (moved bool) {
	if i+2 >= len(b.keys) || b.keys[i+1].penalty == 0 {
		return false
	}
	first, second := b.keys[i], b.keys[i+1]
	for _, step := range [2]float64{first.step, -first.step} {
		by := second.Sub(first.Point).Normalize().Ortho().Mul(step)
		a, c := rigid.Pose{Point: first.Add(by), Yaw: first.Yaw}, rigid.Pose{Point: second.Add(by), Yaw: second.Yaw}
		if b.replace(i, 2, b.worthwhile(i), a, c) {
			return true
		}
	}
	return false
}

// shifted returns a key after its turn has been shifted. The key stays in the middle of that, as the legs change their directions.
func (b *band) shifted(i int, by r2.Point) rigid.Pose {
	at, turn := b.keys[i].Pose, 0.0
	for _, other := range [2]int{i - 1, i + 1} {
		side := at.Sub(b.keys[other].Point)
		turn += math.Atan2(side.Cross(by), side.Dot(side.Add(by))) / 2
	}
	at.Point = at.Add(by)
	if in, out := b.turnsAt(i); in.Turn*out.Turn > 0 && in.Length*out.Length > 0 {
		return at.Drive(turn*in.Length/in.Turn, turn)
	}
	return at.Drive(0, turn)
}

// straightenKeys lets a robot that turns on the spot arrive at each key without a turn, so that it turns there only once.
func (b *band) straightenKeys() {
	for i := 1; b.Radius == 0 && i+1 < len(b.keys); i++ {
		way := b.Way([]rigid.Pose{b.keys[i-1].Pose, b.keys[i].Pose})
		arrival := slices.IndexFunc(way, func(p rigid.Pose) bool { return p.Point == b.keys[i].Point })
		b.replace(i, 1, -b.precision, way[arrival])
	}
}
