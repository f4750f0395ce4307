// Package motion has a robot's trajectory in time, and the limits within which a vehicle can drive one.
package motion

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Trajectory is a way with a time for each pose. The robot moves evenly from one to the next.
type Trajectory struct {
	Poses []rigid.Pose
	Times []float64
}

// Standing returns the trajectory that has not yet left a pose.
func Standing(at rigid.Pose) Trajectory { return Trajectory{[]rigid.Pose{at}, []float64{0}} }

// AtSpeed returns the trajectory that drives through some poses without a pause.
func AtSpeed(poses []rigid.Pose, speed float64) Trajectory {
	t := Standing(poses[0])
	t.Drive(speed, poses[1:]...)
	return t
}

// Arrival returns the time at the end.
func (t Trajectory) Arrival() float64 { return t.Times[len(t.Times)-1] }

// End returns the last pose.
func (t Trajectory) End() rigid.Pose { return t.Poses[len(t.Poses)-1] }

// Clone returns a copy that shares no memory.
func (t Trajectory) Clone() Trajectory {
	return Trajectory{slices.Clone(t.Poses), slices.Clone(t.Times)}
}

// Add goes on to a pose, so as to be there at a time.
func (t *Trajectory) Add(at rigid.Pose, time float64) {
	t.Poses = append(t.Poses, at)
	t.Times = append(t.Times, time)
}

// Drive goes on through some poses at a speed. It skips one at which it is already.
func (t *Trajectory) Drive(speed float64, poses ...rigid.Pose) {
	for _, to := range poses {
		if to != t.End() {
			t.Add(to, t.Arrival()+rigid.Between(t.End(), to).Span(speed)/speed)
		}
	}
}

// From returns the rest from a time on.
func (t Trajectory) From(time float64) Trajectory {
	next := slices.IndexFunc(t.Times, func(at float64) bool { return at > time })
	switch next {
	case 0:
		return t
	case -1:
		return Trajectory{[]rigid.Pose{t.End()}, []float64{t.Arrival()}}
	}
	at := rigid.Between(t.Poses[next-1], t.Poses[next]).At((time - t.Times[next-1]) / (t.Times[next] - t.Times[next-1]))
	return Trajectory{slices.Concat([]rigid.Pose{at}, t.Poses[next:]), slices.Concat([]float64{time}, t.Times[next:])}
}

// Until returns the part up to a time.
func (t Trajectory) Until(time float64) Trajectory {
	next := slices.IndexFunc(t.Times, func(at float64) bool { return at >= time })
	if next <= 0 {
		return t
	}
	part := Trajectory{t.Poses[:next:next], t.Times[:next:next]}
	part.Add(t.From(time).Poses[0], time)
	return part
}
