package spacetime

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Velocities here are shares of the robot's speed, which is strides a step.
const (
	// greatestTurn is the change of a steady robot's velocity at a turn of 40°.
	greatestTurn = 0.685
	// leastChange is a little more than the change from one move of the lattice to the next one like it.
	leastChange = 0.55
)

// inertSteps is for how many steps after the first the acceleration is limited. A robot plans again before it drives
// any later one, and each needs several vertices for a place.
const inertSteps = 3

// steps returns the time that the graph covers, and into how many steps it is cut. It ends at the horizon, or when even a
// slow trip would be over.
func (w *World) steps() (span float64, count int) {
	const most = 24
	span = min(w.Horizon, 1.25*motion.AtSpeed(w.Guides[0].Poses, w.Speed).Arrival()+4)
	return span, min(int(math.Round(4*math.Sqrt(span))), most)
}

// firstVelocity returns the velocity at the start, and by how much that of the first move may differ.
func (w *World) firstVelocity() (velocity r2.Point, change float64) {
	velocity = w.Velocity.Mul(1 / max(w.Speed, plane.Norm(w.Velocity)))
	switch {
	case w.Acceleration == 0 || w.ConstantSpeed && (plane.Norm(velocity) < 0.5 && !w.MayWait || velocity == r2.Point{}):
		return velocity, math.Inf(1)
	case w.ConstantSpeed:
		return velocity.Normalize(), greatestTurn
	}
	return velocity, w.changeAfter(0)
}

// afterTurning returns by how much a steady robot's first move may differ, once it has stood for some seconds more.
func afterTurning(change, seconds float64) float64 {
	if angle := 2*math.Asin(change/2) + rigid.TurningRate*seconds; angle < math.Pi {
		return 2 * math.Sin(angle/2)
	}
	return math.Inf(1)
}

// changeAfter returns by how much the velocity may change after some steps.
func (w *World) changeAfter(done int) float64 {
	switch span, count := w.steps(); {
	case done >= count:
	case w.ConstantSpeed:
		return greatestTurn
	case w.Acceleration > 0 && done <= inertSteps:
		return max(w.Acceleration*span/float64(count)/w.Speed, leastChange)
	}
	return math.Inf(1)
}

// Abruptness returns the greatest change of velocity along the loose part of a path, as a share of what the robot can do.
func (w *World) Abruptness(p Path) float64 {
	span, count := w.steps()
	before, allowed := w.firstVelocity()
	if w.ConstantSpeed && len(p.Poses) > 2 && p.Poses[0] == p.Poses[1] {
		allowed = afterTurning(allowed, p.Times[1])
		p = Path{motion.Trajectory{Poses: p.Poses[1:], Times: p.Times[1:]}, p.Loose - 1}
	}
	most := 0.0
	for i, b := range p.Poses[1:min(max(p.Loose, 1)+1, len(p.Poses))] {
		if i > 0 {
			const slack = 1.4 // a straight stretch stands for several moves, so it may turn further than one
			allowed = slack * w.changeAfter(int(math.Round(p.Times[i]/span*float64(count))))
		}
		velocity := b.Sub(p.Poses[i].Point).Mul(1 / w.Speed / max(p.Times[i+1]-p.Times[i], 1e-9))
		most, before = max(most, plane.Norm(velocity.Sub(before))/allowed), velocity
	}
	return most
}

// ResolvesAcceleration reports whether the robot can change from each move of the lattice to the next one like it, within a step.
func (w *World) ResolvesAcceleration() bool {
	span, count := w.steps()
	return w.ConstantSpeed || w.Acceleration == 0 || w.Acceleration*span/float64(count)/w.Speed >= leastChange
}
