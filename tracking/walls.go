package tracking

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/mat"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// walls knows the map, and how far off the robot's pose is on it.
type walls struct {
	grid *roadmap.Grid // nil without a map
	last correction

	// poseError is where the robot is said to be, less where it is. It changes in steps, so that a track that stands
	// still is mostly sent unchanged. poseVariance is its mean square, on each axis.
	poseError    r2.Point
	poseVariance float64
}

// correction turns a scan about the laser, and then shifts it.
type correction struct {
	shift r2.Point
	turn  float64
}

// How far off a localiser usually is.
const (
	usualShift = 0.1  // metres
	usualTurn  = 0.04 // radians
)

// align returns the correction with which a view fits the map best.
func (w *walls) align(v *view) correction {
	if w.grid == nil {
		return correction{}
	}
	const samples = 90
	laser, sample := v.laser(), v.echoes(&v.sweep, samples)
	c := w.last
	if _, fit := w.improve(correction{}, laser, sample, 0.1); c != (correction{}) {
		if _, lastFit := w.improve(c, laser, sample, 0.1); fit > lastFit {
			c = correction{}
		}
	}
	for _, scale := range []float64{0.3, 0.15, 0.07, 0.05} {
		c, _ = w.improve(c, laser, sample, scale)
	}
	return c
}

// bestFit returns a rough correction for some echoes, and about how many of them then lie on walls. A turn counts against
// them, since it may only make up for a wrong time.
func (w *walls) bestFit(laser r2.Point, sample []point) (c correction, fit float64) {
	if w.grid == nil {
		return c, 0
	}
	c.shift = w.last.shift
	for _, scale := range []float64{0.3, 0.12, 0.05} {
		c, fit = w.improve(c, laser, sample, scale)
	}
	return c, fit - math.Abs(c.turn)/usualTurn
}

// improve takes one step of Gauss and Newton on the distances from the points to the walls' faces. A point that is
// further off than scale counts for little. It also returns how well the points fitted before the step.
func (w *walls) improve(c correction, laser r2.Point, sample []point, scale float64) (better correction, fit float64) {
	const noise, stepBack = 0.1, 0.2 // metres; the noise is large because neighbouring points err together
	prior := [3]float64{1 / (usualShift * usualShift), 1 / (usualShift * usualShift), 1 / (usualTurn * usualTurn)}
	normal := []float64{prior[0], 0, 0, 0, prior[1], 0, 0, 0, prior[2]}
	gradient := []float64{prior[0] * c.shift.X, prior[1] * c.shift.Y, prior[2] * c.turn}
	heading := plane.Heading(c.turn)
	for _, p := range sample {
		arm := plane.Turn(p.at.Sub(laser), heading)
		at := laser.Add(c.shift).Add(arm)
		// The face is looked for from in front, so that a point inside a wall is pulled out of it.
		inFront := at.Sub(arm.Normalize().Mul(stepBack))
		wall, found := w.grid.Nearest(inFront, stepBack+2*scale)
		if !found || plane.Norm(inFront.Sub(wall)) < 1e-6 {
			continue
		}
		n := inFront.Sub(wall).Normalize()
		residual := n.Dot(at.Sub(wall))
		weight := 1 / (1 + residual*residual/(scale*scale))
		fit += weight
		weight *= weight / (noise * noise)
		slope := [3]float64{n.X, n.Y, arm.Cross(n)}
		for i, a := range slope {
			gradient[i] += weight * a * residual
			for k, b := range slope {
				normal[3*i+k] += weight * a * b
			}
		}
	}
	var step mat.VecDense
	if step.SolveVec(mat.NewSymDense(3, normal), mat.NewVecDense(3, gradient)) != nil {
		return c, fit
	}
	return correction{c.shift.Sub(r2.Point{X: step.AtVec(0), Y: step.AtVec(1)}), c.turn - step.AtVec(2)}, fit
}

// accept takes the correction of a view in which the laser could see.
func (w *walls) accept(c correction) {
	const leastChange = 0.04 // metres; a map's cells show no less
	w.last = c
	if now := c.shift.Mul(-1); plane.Norm(now.Sub(w.poseError)) > leastChange {
		w.poseError = now
	}
	w.poseVariance += (w.poseError.Dot(w.poseError)/2 - w.poseVariance) / 10
}

// poseSigma returns the root of poseVariance, to a centimetre.
func (w *walls) poseSigma() float64 { return math.Round(100*math.Sqrt(w.poseVariance)) / 100 }

// onWall is how near to a wall, in metres, a point is part of it. A hundredth of the point's range is added.
const onWall = 0.1

// dropExplained returns the points that are no part of a wall.
func (w *walls) dropExplained(points []point) []point {
	const aloof = 0.06 // metres more
	kept := points[:0]
	for _, p := range points {
		tolerance := onWall + p.distance/100
		if p.aloof = !w.isNear(p.at, tolerance+aloof); p.aloof || !w.isNear(p.at, tolerance) {
			kept = append(kept, p)
		}
	}
	return slices.Clip(kept)
}

func (w *walls) isNear(at r2.Point, distance float64) bool {
	return w.grid != nil && !w.grid.Clear(at, at, distance)
}
