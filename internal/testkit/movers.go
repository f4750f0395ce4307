package testkit

import (
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/mat"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Mover is a footprint that moves, for sampling worlds. It shares no method with the planner's bounds.
type Mover struct {
	Footprint                      []r2.Point
	Margin, Age, DOF               float64
	Velocity                       r2.Point
	Covariance, VelocityCovariance [4]float64
}

// root returns the symmetric root of a covariance.
func root(c mat.Matrix) *mat.Dense {
	det := math.Sqrt(max(0, mat.Det(c)))
	r := mat.NewDense(2, 2, []float64{c.At(0, 0) + det, c.At(0, 1), c.At(1, 0), c.At(1, 1) + det})
	r.Scale(1/math.Sqrt(mat.Trace(c)+2*det), r)
	return r
}

// spread returns the matrix that turns a whitened error into metres at a time: P^½·(I + t²·P^-½·Q·P^-½)^½.
func (m Mover) spread(t float64) *mat.Dense {
	p := root(mat.NewDense(2, 2, m.Covariance[:]))
	var inverse, grown, spread mat.Dense
	if err := inverse.Inverse(p); err != nil {
		panic(err)
	}
	grown.Product(&inverse, mat.NewDense(2, 2, m.VelocityCovariance[:]), &inverse)
	grown.Scale((m.Age+t)*(m.Age+t), &grown)
	grown.Add(&grown, mat.NewDiagDense(2, []float64{1, 1}))
	spread.Mul(p, root(&grown))
	return &spread
}

// Meeting returns a test of whether the mover, with a whitened error, touches a disc on its way up to a time.
// It takes the mover to go straight for each 20 ms.
func (m Mover) Meeting(path []r2.Point, times []float64, radius, until float64) func(z r2.Point) bool {
	type instant struct {
		relative r2.Point
		spread   [4]float64
	}
	var instants []instant
	add := func(at r2.Point, t float64) {
		instants = append(instants, instant{at.Sub(m.Velocity.Mul(m.Age + t)), [4]float64(m.spread(t).RawMatrix().Data)})
	}
	add(path[0], times[0])
	for i := 1; i < len(path) && times[i-1] < until; i++ {
		duration := min(times[i], until) - times[i-1]
		steps := math.Ceil(duration / 0.02)
		for k := 1.0; k <= steps; k++ {
			add(plane.Lerp(path[i-1], path[i], duration*k/steps/(times[i]-times[i-1])), times[i-1]+duration*k/steps)
		}
	}
	reach := radius + m.Margin
	box := r2.RectFromPoints(m.Footprint...)
	return func(z r2.Point) bool {
		var before r2.Point
		for i, now := range instants {
			at := now.relative.Sub(r2.Point{X: now.spread[0]*z.X + now.spread[1]*z.Y, Y: now.spread[2]*z.X + now.spread[3]*z.Y})
			if i == 0 {
				before = at
			}
			if !plane.Apart(&box, before, at, reach) && plane.ToPolygon2(before, at, m.Footprint) <= reach*reach {
				return true
			}
			before = at
		}
		return false
	}
}

// Draw samples a whitened error.
func (m Mover) Draw(rng *rand.Rand) r2.Point {
	return Shift{Covariance: [4]float64{1, 0, 0, 1}, DOF: m.DOF}.Draw(rng)
}

// Overexertion returns by how much a timed path changes its velocity more than an acceleration can, between any two motions that
// begin before a time. The velocity at the start counts as a motion of no duration. Half of the later motion counts too, up to
// half a tick.
func Overexertion(path []r2.Point, times []float64, initial r2.Point, acceleration, tick, until float64) (excess float64) {
	velocities, ends := []r2.Point{initial}, []float64{0}
	for i := 0; i+1 < len(path) && times[i] < until; i++ {
		velocity := path[i+1].Sub(path[i]).Mul(1 / (times[i+1] - times[i]))
		for k, before := range velocities {
			seconds := times[i] - ends[k] + min(times[i+1]-times[i], tick)/2
			excess = max(excess, velocity.Sub(before).Norm()-acceleration*seconds)
		}
		velocities, ends = append(velocities, velocity), append(ends, times[i+1])
	}
	return excess
}
