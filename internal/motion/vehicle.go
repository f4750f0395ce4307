package motion

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Vehicle is how a robot can move, and how it is moving at the start.
type Vehicle struct {
	// Speed is its greatest. With an Acceleration of 0 it may change its velocity at once.
	Speed, Acceleration float64
	Velocity            r2.Point
	// ConstantSpeed is for a controller that ignores times, and MayWait lets it stand before it sets off.
	ConstantSpeed, MayWait bool
}

// tick returns for how many seconds a velocity is held. From one tick to the next it changes by what the acceleration gives in one.
func (v Vehicle) tick() float64 {
	const least, mostToStop = 0.2, 16
	return max(least, max(v.Speed, plane.Norm(v.Velocity))/v.Acceleration/mostToStop)
}

// gain returns that change. The first velocity differs from the start's by half of it, as the mean of an even change does.
func (v Vehicle) gain() float64 { return v.Acceleration * v.tick() }

// CanBegin reports whether a trajectory sets off in a way that the robot can take up as it is moving.
func (v Vehicle) CanBegin(t Trajectory) bool {
	if v.Acceleration == 0 {
		return true
	}
	if !v.ConstantSpeed {
		_, slip := v.split(geometryOf(t, v.Speed).firstDirection())
		return slip <= v.gain()/2
	}
	// A controller that keeps its speed may run on for 10 cm, while it is rid of the velocity that it had.
	const runOn = 0.1
	leeway := math.Sqrt(2 * v.Acceleration * runOn)
	for i := 0; i+1 < len(t.Poses) && v.Acceleration*t.Times[i] < plane.Norm(v.Velocity); i++ {
		direction, _ := tangents(rigid.Between(t.Poses[i], t.Poses[i+1]), v.Speed)
		if _, slip := v.split(direction); slip > leeway+v.Acceleration*t.Times[i] {
			return false
		}
	}
	return true
}

// split returns the pace along a direction that is nearest to the velocity at the start, and by how much it misses that.
func (v Vehicle) split(direction r2.Point) (along, slip float64) {
	if size2 := direction.Dot(direction); size2 > 0 {
		along = min(max(v.Velocity.Dot(direction)/size2, 0), max(v.Speed, plane.Norm(v.Velocity)))
	}
	return along, plane.Norm(v.Velocity.Sub(direction.Mul(along)))
}

// Brake returns the trajectory on which the robot comes to a stop, straight on.
func (v Vehicle) Brake(from rigid.Pose) Trajectory {
	t, speed := Standing(from), plane.Norm(v.Velocity)
	ticks := math.Ceil(speed / v.gain())
	for i := 1.0; i <= ticks; i++ {
		seconds := speed / v.Acceleration * i / ticks
		driven := seconds * (speed - v.Acceleration*seconds/2)
		t.Add(rigid.Pose{Point: from.Add(v.Velocity.Mul(driven / speed)), Yaw: from.Yaw}, seconds)
	}
	return t
}

// Veer returns the trajectory on which a robot that moves in any direction bends its way, until it heads for a place that it is to
// reach at a time. It also returns its velocity then. It fails if the place is too near.
func (v Vehicle) Veer(from rigid.Pose, to r2.Point, arrival float64) (t Trajectory, velocity r2.Point, ok bool) {
	const mostTicks = 48
	t, velocity = Standing(from), v.Velocity
	for change := v.gain() / 2; len(t.Poses) <= mostTicks; change = v.gain() {
		rest := to.Sub(t.End().Point)
		if plane.Norm(rest) <= plane.Norm(velocity)*v.tick() {
			break
		}
		if _, slip := (Vehicle{Speed: v.Speed, Velocity: velocity}).split(rest.Normalize()); slip <= v.gain()/2 {
			return t, velocity, true
		}
		wanted := rest.Mul(1 / max(arrival-t.Arrival(), plane.Norm(rest)/v.Speed)).Sub(velocity)
		velocity = velocity.Add(plane.AtMost(wanted, change))
		t.Add(rigid.Pose{Point: t.End().Add(velocity.Mul(v.tick()))}, t.Arrival()+v.tick())
	}
	return t, velocity, false
}

// Track returns the trajectory on which a robot that moves in any direction keeps to a plan's times, and so cuts its corners. It ends
// with the last tick before a time. It also returns the velocity then.
func (v Vehicle) Track(plan Trajectory, until float64) (t Trajectory, velocity r2.Point) {
	ahead := max(2*v.tick(), v.Speed/v.Acceleration/2) // seconds; aiming any nearer, it would overshoot
	t, velocity = Standing(plan.Poses[0]), v.Velocity
	for change := v.gain() / 2; t.Arrival()+v.tick() <= until; change = v.gain() {
		wanted := plan.Until(t.Arrival() + ahead).End().Sub(t.End().Point).Mul(1 / ahead)
		velocity = velocity.Add(plane.AtMost(plane.AtMost(wanted, v.Speed).Sub(velocity), change))
		t.Add(rigid.Pose{Point: t.End().Add(velocity.Mul(v.tick()))}, t.Arrival()+v.tick())
	}
	return t, velocity
}

// Then returns a trajectory that goes on as another does, whose times count from its end.
func (t Trajectory) Then(rest Trajectory) Trajectory {
	whole := Trajectory{slices.Concat(t.Poses, rest.Poses[1:]), slices.Clone(t.Times)}
	for _, time := range rest.Times[1:] {
		whole.Times = append(whole.Times, t.Arrival()+time)
	}
	return whole
}
