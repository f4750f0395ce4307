// Package motion has a robot's trajectory in time, and the motions that a vehicle can make: a step under its limits (vehicle.go), and
// the drive along a way of arcs (way.go), which it can join from where it is (join.go).
package motion

import (
	"slices"
	"sort"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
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

// Fastest returns the greatest speed of a point within some reach of the origin.
func (t Trajectory) Fastest(reach float64) (speed float64) {
	for i, to := range t.Poses[1:] {
		if length := rigid.Between(t.Poses[i], to).Travel(reach); length > 0 {
			speed = max(speed, length/(t.Times[i+1]-t.Times[i]))
		}
	}
	return speed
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

// after returns the index of the first pose that is later than a time.
func (t Trajectory) after(time float64) int {
	return sort.Search(len(t.Times), func(i int) bool { return t.Times[i] > time })
}

// At returns the pose at a time. Before and after its times the robot stands.
func (t Trajectory) At(time float64) rigid.Pose {
	switch next := t.after(time); next {
	case 0:
		return t.Poses[0]
	case len(t.Times):
		return t.End()
	default:
		return rigid.Between(t.Poses[next-1], t.Poses[next]).At((time - t.Times[next-1]) / (t.Times[next] - t.Times[next-1]))
	}
}

// From returns the rest from a time on.
func (t Trajectory) From(time float64) Trajectory {
	next := t.after(time)
	if next == 0 {
		return t
	}
	return Trajectory{slices.Concat([]rigid.Pose{t.At(time)}, t.Poses[next:]), slices.Concat([]float64{min(time, t.Arrival())}, t.Times[next:])}
}

// Until returns the part up to a time.
func (t Trajectory) Until(time float64) Trajectory {
	next := slices.IndexFunc(t.Times, func(at float64) bool { return at >= time })
	if next <= 0 {
		return t
	}
	part := Trajectory{t.Poses[:next:next], t.Times[:next:next]}
	part.Add(t.At(time), time)
	return part
}

// Twist is a robot's motion at one moment.
type Twist struct {
	// Ahead is for a robot on wheels, and Velocity, in the floor's frame, for one that is holonomic.
	Ahead    float64
	Velocity r2.Point
	Turn     float64
}

// Track returns the motion that keeps a robot to the trajectory. It is the trajectory's own at a time that is due, with a pull
// towards where the robot should be now.
func (t Trajectory) Track(robot rigid.Pose, now, due float64) Twist {
	const pull = 2.0 // per second
	here, own := t.At(now), rigid.Between(t.At(due-Tick/2), t.At(due+Tick/2))
	ahead, _ := own.Slip()
	miss := here.Sub(robot.Point)
	seen := plane.Unturn(miss, plane.Heading(robot.Yaw))
	return Twist{
		Ahead:    ahead/Tick + pull*seen.X,
		Velocity: own.To.Sub(own.From.Point).Mul(1 / Tick).Add(miss.Mul(pull)),
		Turn:     own.Turn/Tick + pull*rigid.Wrap(here.Yaw-robot.Yaw) + pull*pull*seen.Y*ahead/Tick,
	}
}
