package motion

import (
	"math"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Way is an arc and those that follow it, with the paces at which a vehicle can drive them. A pace is in metres a second, or in radians
// a second for a turn on the spot. Ways share their ends, and do not change.
type Way struct {
	rigid.Arc
	Next *Way
	// Gear is 1 forwards, -1 backwards, and 0 for a turn on the spot.
	Gear float64
	// Label is the caller's.
	Label int

	extent      float64 // in metres, or in radians
	top, gain   float64 // the greatest pace, and the most by which it changes in a second
	entry, exit float64 // the greatest paces from which the rest can be driven
}

// rounding is a length, an angle or a pace that counts as none.
const rounding = 1e-9

// Before returns the way that begins with an arc and goes on as another, which may be nil. It leaves out an arc that takes no time.
func (v *Vehicle) Before(arc rigid.Arc, label int, next *Way) *Way {
	w := &Way{Arc: arc, Next: next, Label: label, extent: arc.Length, gain: math.Inf(1)}
	switch ahead, _ := arc.Slip(); {
	case arc.Length > rounding:
		w.Gear, w.top = math.Copysign(1, ahead), v.TopSpeed(ahead)
	case !v.Wheeled || math.Abs(arc.Turn) <= rounding:
		return next
	default:
		w.extent, w.top = math.Abs(arc.Turn), v.TurnRate
	}
	curvature := math.Abs(w.curvature())
	if v.HasInertia() && w.Gear != 0 {
		w.top = min(w.top, math.Sqrt(lateralShare*v.Acceleration/curvature))
	}
	if v.Wheeled {
		w.top = min(w.top, v.TurnRate/curvature)
	}
	if lateral := w.top * w.top * curvature; v.HasInertia() && w.Gear != 0 {
		w.gain = math.Sqrt(v.Acceleration*v.Acceleration - lateral*lateral)
	}
	switch {
	case v.limitsSpin() && w.Gear == 0:
		w.gain = v.TurnAcceleration
	case v.limitsSpin():
		w.gain = min(w.gain, (1-jointShare)*v.TurnAcceleration/curvature)
	}
	w.exit = min(w.top, v.paceBetween(w, next))
	w.entry = min(w.top, math.Sqrt(w.exit*w.exit+2*w.gain*w.extent))
	return w
}

// jointShare is how much of its turn acceleration a vehicle uses, for a tick, to get from the curvature of one arc to that of the next.
// The rest is for changing its pace in a bend.
const jointShare = 0.8

func (v *Vehicle) limitsSpin() bool { return v.Wheeled && v.TurnAcceleration > 0 && !v.ConstantSpeed }

// curvature returns the spin at a pace of 1.
func (w *Way) curvature() float64 { return w.Turn / w.extent }

// paceBetween returns the greatest pace at which one arc can give way to the next.
func (v *Vehicle) paceBetween(w, next *Way) float64 {
	switch {
	case next == nil && !v.Smooth:
		return math.Inf(1)
	case next == nil || next.Gear != w.Gear || w.Gear == 0:
		return 0
	case v.limitsSpin():
		change := next.curvature() - w.curvature()
		if after := next.Next; after != nil && after.Gear == w.Gear && next.extent < next.top*Tick && change*(after.curvature()-next.curvature()) > 0 {
			change = after.curvature() - w.curvature() // two that follow within a tick add up
		}
		return min(next.entry, jointShare*v.TurnAcceleration*Tick/math.Abs(change))
	}
	// A holonomic robot may meet a corner.
	switch bend := 2 * math.Abs(math.Sin((next.From.Yaw-w.To.Yaw)/2)); {
	case bend < 1e-6 || !v.HasInertia():
		return next.entry
	case v.Smooth:
		return 0
	default: // it takes a tick over each, or the time to the next
		return min(next.entry, v.Acceleration*Tick/bend, math.Sqrt(v.Acceleration*(w.extent+next.extent)/2/bend))
	}
}

// Progress is a vehicle on a way.
type Progress struct {
	// Way is the part that is left, which is nil once it has arrived.
	Way        *Way
	done, pace float64
}

// Begin returns the progress of a vehicle at the beginning of a way, if it can take that up as it is moving.
func (v *Vehicle) Begin(s State, w *Way) (p Progress, ok bool) {
	p = Progress{Way: w, pace: w.Gear * s.Speed}
	if w.Gear == 0 {
		p.pace = s.Spin * w.curvature()
	}
	off := math.Abs(rigid.Wrap(w.From.Yaw - s.Yaw))
	switch {
	case s.AnyYaw:
		return Progress{Way: w}, true
	case !v.Wheeled && v.ConstantSpeed:
		return p, off <= v.steadyTurn(Tick)
	case !v.Wheeled && (v.Acceleration == 0 || s.Speed == 0):
		return p, true
	case off > 1e-6:
		return p, false
	case v.Acceleration > 0 && (w.Gear == 0 && s.Speed != 0 || w.Gear*s.Speed < 0):
		return p, false
	case v.limitsSpin() && p.pace < 0 && w.Gear == 0:
		return p, false
	case v.limitsSpin() && math.Abs(s.Spin-max(p.pace, 0)*w.curvature()) > v.TurnAcceleration*Tick/2:
		return p, false
	}
	p.pace = max(p.pace, 0)
	return p, p.pace <= w.entry+rounding || math.IsInf(w.gain, 1)
}

// State returns that of a vehicle which has not arrived.
func (p *Progress) State() State {
	w := p.Way
	return State{Pose: w.At(p.done / w.extent), Speed: w.Gear * p.pace, Spin: w.curvature() * p.pace}
}

// Drive goes on for some seconds, or to the end, at no more than a share of each arc's top pace. It returns how long that took. It adds
// the motions to a trajectory, if it is given one. None that bends or changes its pace is longer than a tick.
func (p *Progress) Drive(share, seconds float64, t *Trajectory) (taken float64) {
	for p.Way != nil && taken < seconds-rounding {
		w := p.Way
		gain, duration := p.phase(share * w.top)
		duration = min(duration, seconds-taken)
		parts := 1.0
		if t != nil && (gain != 0 || w.Turn != 0 && w.Gear != 0 && p.pace != 0) {
			parts = math.Ceil(duration/Tick - rounding)
		}
		for range int(max(parts, 1)) {
			p.roll(gain, duration/max(parts, 1), t)
		}
		if taken += duration; p.done >= w.extent-rounding {
			*p = Progress{Way: w.Next, pace: min(p.pace, w.exit)}
		}
	}
	return taken
}

func (p *Progress) roll(gain, seconds float64, t *Trajectory) {
	p.done += (p.pace + gain*seconds/2) * seconds
	if p.pace += gain * seconds; p.pace < rounding {
		p.pace = 0
	}
	if t == nil {
		return
	}
	at := p.Way.To
	if p.done < p.Way.extent-rounding {
		at = p.State().Pose
	}
	t.Add(at, t.Arrival()+seconds)
}

// phase returns by how much the pace now changes in a second, on the way to one that is wanted, and for how long it does so.
func (p *Progress) phase(wanted float64) (gain, duration float64) {
	w := p.Way
	left := w.extent - p.done
	if math.IsInf(w.gain, 1) {
		p.pace = wanted
		return 0, left / wanted
	}
	// until returns the phase that ends at another pace, or at the end of the arc.
	until := func(pace, gain float64) (float64, float64) {
		if atEnd2 := p.pace*p.pace + 2*gain*left; (atEnd2-pace*pace)*gain < 0 {
			pace = math.Sqrt(max(atEnd2, 0))
		}
		return gain, (pace - p.pace) / gain
	}
	braking := (p.pace*p.pace - w.exit*w.exit) / (2 * w.gain)
	peak := min(wanted, math.Sqrt((p.pace*p.pace+w.exit*w.exit)/2+w.gain*left))
	switch {
	case braking >= left-rounding && p.pace > 0:
		duration = 2 * left / (p.pace + w.exit)
		return (w.exit - p.pace) / duration, duration
	case p.pace < peak-rounding:
		return until(peak, w.gain)
	case p.pace > wanted+rounding:
		return until(wanted, -w.gain)
	}
	return 0, (left - max(braking, 0)) / p.pace
}
