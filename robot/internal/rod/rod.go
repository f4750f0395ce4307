// Package rod solves the statics of CRISP: two Kirchhoff rods, one rigidly grasping the other.
package rod

import (
	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"
)

// The tubes: Nitinol with diameters of 1.016 and 0.8382 mm, E = 50 GPa and ν = 0.33.
const (
	Radius    = 0.508e-3
	Bending   = 1.40374e-3 // EI, in N·m²
	torsion   = 1.05544e-3 // GJ
	TipLength = 1.076e-3   // from the grasp to the camera's tip, which is straight
	Steps     = 30         // of RK4 along a tube
)

// Pose is a place and a frame, whose z axis runs along the tube.
type Pose struct {
	P r3.Vector
	Q quat.Number
}

// Tangent returns the z axis of a unit quaternion.
func Tangent(q quat.Number) r3.Vector {
	return r3.Vector{
		X: 2 * (q.Imag*q.Kmag + q.Real*q.Jmag),
		Y: 2 * (q.Jmag*q.Kmag - q.Real*q.Imag),
		Z: q.Real*q.Real - q.Imag*q.Imag - q.Jmag*q.Jmag + q.Kmag*q.Kmag,
	}
}

// load is a rod's constant force n, and the moment at the origin of its frame of reference. Since
// m' = n × p', the moment anywhere is m + n × p.
type load struct{ m, n r3.Vector }

// slope returns p' = R e₃ and q' = ½ q ⊗ (0, K⁻¹ Rᵀ m). For a round tube the same rotation is
// ½ (0, ω) ⊗ q with ω = m/EI + (1/GJ - 1/EI)(m·t) t, which needs no rotation matrix.
func (l *load) slope(s Pose) Pose {
	t := Tangent(s.Q)
	m := l.m.Add(l.n.Cross(s.P))
	w := m.Mul(0.5 / Bending).Add(t.Mul(0.5 * (1/torsion - 1/Bending) * m.Dot(t)))
	q := s.Q
	return Pose{t, quat.Number{
		Real: -w.X*q.Imag - w.Y*q.Jmag - w.Z*q.Kmag,
		Imag: w.X*q.Real + w.Y*q.Kmag - w.Z*q.Jmag,
		Jmag: w.Y*q.Real + w.Z*q.Imag - w.X*q.Kmag,
		Kmag: w.Z*q.Real + w.X*q.Jmag - w.Y*q.Imag,
	}}
}

func (s Pose) plus(h float64, d Pose) Pose {
	return Pose{s.P.Add(d.P.Mul(h)), quat.Add(s.Q, quat.Scale(h, d.Q))}
}

// Curve is a tube's centre line at equal steps.
type Curve [Steps + 1]r3.Vector

// integrate follows a rod from its base, where it carries moment m and force n, to its end.
func integrate(base Pose, m, n r3.Vector, length float64, curve *Curve) Pose {
	l := load{m, n}
	h := length / Steps
	s := Pose{Q: base.Q}
	curve[0] = base.P
	for i := range Steps {
		k1 := l.slope(s)
		k2 := l.slope(s.plus(h/2, k1))
		k3 := l.slope(s.plus(h/2, k2))
		k4 := l.slope(s.plus(h, k3))
		s = s.plus(h/6, k1.plus(2, k2).plus(2, k3).plus(1, k4))
		// One Newton step towards unit length, from which q hardly strays.
		s.Q = quat.Scale(1.5-0.5*Dot(s.Q, s.Q), s.Q)
		curve[i+1] = base.P.Add(s.P)
	}
	return Pose{curve[Steps], s.Q}
}

// Dot is the inner product of two quaternions.
func Dot(a, b quat.Number) float64 {
	return a.Real*b.Real + a.Imag*b.Imag + a.Jmag*b.Jmag + a.Kmag*b.Kmag
}
