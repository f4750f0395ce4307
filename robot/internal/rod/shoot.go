package rod

import (
	"math"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/num/quat"
)

// Tubes is what the actuators set: for the camera and then the snare, a base and an inserted length.
type Tubes struct {
	Base   [2]Pose
	Length [2]float64
}

// Wrench is the moment and then the force at the camera's base. The snare's follow from equilibrium,
// so these six are all that shooting must find.
type Wrench [6]float64

// Moment returns the first three values.
func (w *Wrench) Moment() r3.Vector { return r3.Vector{X: w[0], Y: w[1], Z: w[2]} }

// Force returns the last three values.
func (w *Wrench) Force() r3.Vector { return r3.Vector{X: w[3], Y: w[4], Z: w[5]} }

// Shape is the two tubes up to the grasp, and the camera's tip beyond it.
type Shape struct {
	Curves [2]Curve
	Tip    r3.Vector
}

// unturn undoes the grasp's quarter turn: the snare's frame is the camera's turned -90° about y.
var unturn = quat.Number{Real: math.Sqrt2 / 2, Jmag: math.Sqrt2 / 2}

// lever makes an angle at the grasp comparable to a distance, in metres per radian.
const lever = 0.02

// Shoot integrates both tubes, and returns by how much they miss the grasp, in metres.
func (t *Tubes) Shoot(w Wrench, s *Shape) (miss [6]float64) {
	m, n := w.Moment(), w.Force()
	camera := integrate(t.Base[0], m, n, t.Length[0]-TipLength, &s.Curves[0])
	snareMoment := m.Add(n.Cross(t.Base[1].P.Sub(t.Base[0].P))).Mul(-1)
	snare := integrate(t.Base[1], snareMoment, n.Mul(-1), t.Length[1], &s.Curves[1])
	s.Tip = camera.P.Add(Tangent(camera.Q).Mul(TipLength))
	gap := snare.P.Sub(camera.P)
	turn := quat.Mul(quat.Mul(snare.Q, unturn), quat.Conj(camera.Q))
	k := math.Copysign(2*lever, turn.Real)
	return [6]float64{gap.X, gap.Y, gap.Z, k * turn.Imag, k * turn.Jmag, k * turn.Kmag}
}

// Tolerance is the miss at which a shape counts as solved.
const Tolerance = 1e-8

// Miss returns the size of Shoot's result. It is NaN if the integration blew up.
func Miss(miss [6]float64) float64 { return math.Sqrt(floats.Dot(miss[:], miss[:])) }

// Solver holds the memory of Newton's method. The zero value is ready; it serves one goroutine.
type Solver struct {
	// Sign is that of the last Jacobian's determinant. It changes where a branch of solutions folds
	// or buckles.
	Sign float64

	jacobian, rhs [36]float64
	lu            mat.LU
	step          mat.VecDense
	trial         Shape
}

// linearise factorises the Jacobian at w, by forward differences.
func (s *Solver) linearise(t *Tubes, w Wrench, miss [6]float64) {
	for j := range w {
		h := 1e-8 // N·m
		if j >= 3 {
			h = 1e-6 // N
		}
		nudged := w
		nudged[j] += h
		for i, x := range t.Shoot(nudged, &s.trial) {
			s.jacobian[6*i+j] = (x - miss[i]) / h
		}
	}
	s.lu.Factorize(mat.NewDense(6, 6, s.jacobian[:]))
	_, s.Sign = s.lu.LogDet()
}

// Solve corrects w by damped Newton steps, with at most so many Jacobians, each kept while it makes
// quick progress. It reports whether the shape converged; otherwise neither result means anything.
func (s *Solver) Solve(t *Tubes, w *Wrench, shape *Shape, jacobians int) bool {
	miss := t.Shoot(*w, shape)
	for range jacobians {
		if !(Miss(miss) < 1) {
			return false
		}
		s.linearise(t, *w, miss)
		for fresh := true; ; fresh = false {
			before := Miss(miss)
			if before <= Tolerance {
				return true
			}
			moved := s.descend(t, w, shape, &miss, fresh)
			if !moved && fresh {
				return false
			}
			if Miss(miss) > before/3 {
				break
			}
		}
	}
	return Miss(miss) <= Tolerance
}

// descend takes one Newton step if it lowers the miss, halving it first if damped.
func (s *Solver) descend(t *Tubes, w *Wrench, shape *Shape, miss *[6]float64, damped bool) bool {
	copy(s.rhs[:], miss[:])
	if s.lu.SolveVecTo(&s.step, false, mat.NewVecDense(6, s.rhs[:6])) != nil {
		return false
	}
	for share := 1.0; share == 1 || damped && share > 1e-3; share /= 2 {
		next := *w
		floats.AddScaled(next[:], -share, s.step.RawVector().Data)
		if after := t.Shoot(next, &s.trial); Miss(after) < Miss(*miss) {
			*w = next
			*miss = after
			*shape = s.trial
			return true
		}
	}
	return false
}
