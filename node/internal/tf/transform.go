// Package tf keeps the tree of coordinate frames over time, as tf2 does.
package tf

import (
	"errors"
	"math"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Transform takes points from a child frame to its parent. It is also the pose of the child.
type Transform struct {
	Shift r3.Vector
	Turn  quat.Number
}

// Identity changes nothing.
var Identity = Transform{Turn: quat.Number{Real: 1}}

// Checked returns t with a unit quaternion, or an error that names the bad part. A quaternion of
// zeros, which is what an unset one often is, means no turn.
func (t Transform) Checked() (Transform, error) {
	if err := limits.Position("position", t.Shift.X, t.Shift.Y, t.Shift.Z); err != nil {
		return t, err
	}
	switch norm := quat.Abs(t.Turn); {
	case norm == 0:
		t.Turn.Real = 1
	case !(norm > 1e-6 && norm < 1e6):
		return t, errors.New("orientation is not a finite quaternion")
	default:
		t.Turn = quat.Scale(1/norm, t.Turn)
	}
	return t, nil
}

// Rotate applies only the turn.
func (t Transform) Rotate(v r3.Vector) r3.Vector {
	u := r3.Vector{X: t.Turn.Imag, Y: t.Turn.Jmag, Z: t.Turn.Kmag}
	c := u.Cross(v).Mul(2)
	return v.Add(c.Mul(t.Turn.Real)).Add(u.Cross(c))
}

// Apply moves a point.
func (t Transform) Apply(p r3.Vector) r3.Vector { return t.Rotate(p).Add(t.Shift) }

// After returns the transform that applies u and then t.
func (t Transform) After(u Transform) Transform {
	return Transform{t.Apply(u.Shift), quat.Mul(t.Turn, u.Turn)}
}

// Inverse undoes t.
func (t Transform) Inverse() Transform {
	back := Transform{Turn: quat.Conj(t.Turn)}
	back.Shift = back.Rotate(t.Shift.Mul(-1))
	return back
}

// Yaw returns the heading of the x axis.
func (t Transform) Yaw() float64 {
	x := t.Rotate(r3.Vector{X: 1})
	return math.Atan2(x.Y, x.X)
}

// Upright returns the cosine of the z axis's tilt.
func (t Transform) Upright() float64 { return t.Rotate(r3.Vector{Z: 1}).Z }

// Spread returns the covariance on the ground (xx, xy, yx, yy) of a position whose covariance in the
// child frame is c.
func (t Transform) Spread(c [3][3]float64) (ground [4]float64) {
	axes := [3]r3.Vector{t.Rotate(r3.Vector{X: 1}), t.Rotate(r3.Vector{Y: 1}), t.Rotate(r3.Vector{Z: 1})}
	for i, a := range axes {
		for j, b := range axes {
			for k, part := range [4]float64{a.X * b.X, a.X * b.Y, a.Y * b.X, a.Y * b.Y} {
				ground[k] += part * c[i][j]
			}
		}
	}
	return ground
}

// towards returns the transform a share of the way from t to u, turning the short way round.
func (t Transform) towards(u Transform, share float64) Transform {
	between := quat.Mul(quat.Conj(t.Turn), u.Turn)
	part := quat.PowReal(quat.Scale(math.Copysign(1, between.Real), between), share)
	return Transform{t.Shift.Add(u.Shift.Sub(t.Shift).Mul(share)), quat.Mul(t.Turn, part)}
}
