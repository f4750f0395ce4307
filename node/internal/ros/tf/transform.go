// Package tf keeps the tree of coordinate frames over time, as tf2 does.
package tf

import (
	"errors"
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"
	spatial "gonum.org/v1/gonum/spatial/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

// Header is std_msgs/Header.
type Header struct {
	Frame string
	Stamp clock.Time
}

// Pose is geometry_msgs/PoseStamped.
type Pose struct {
	Header
	Transform
}

// Pose2D is a pose on the ground.
type Pose2D struct {
	r2.Point
	Yaw float64
}

// Transform takes points from a child frame to its parent. It is also the pose of the child. One that
// comes from a message must be [Transform.Checked] before its other methods are used.
type Transform struct {
	Translation r3.Vector
	Rotation    quat.Number
}

// Identity changes nothing.
var Identity = Transform{Rotation: quat.Number{Real: 1}}

// Checked returns t with a unit quaternion, or an error that names the bad part. A quaternion of
// zeros, which is what an unset one often is, means no rotation.
func (t Transform) Checked() (Transform, error) {
	if err := limits.Position("position", t.Translation.X, t.Translation.Y, t.Translation.Z); err != nil {
		return t, err
	}
	switch norm := quat.Abs(t.Rotation); {
	case norm == 0:
		t.Rotation = Identity.Rotation
	case !(norm > 1e-6 && norm < 1e6):
		return t, errors.New("orientation is not a finite quaternion")
	default:
		t.Rotation = quat.Scale(1/norm, t.Rotation)
	}
	return t, nil
}

func (t Transform) rotate(v r3.Vector) r3.Vector {
	return r3.Vector(spatial.Rotation(t.Rotation).Rotate(spatial.Vec(v)))
}

// Apply moves a point.
func (t Transform) Apply(p r3.Vector) r3.Vector { return t.rotate(p).Add(t.Translation) }

// Mul returns the transform that applies u and then t.
func (t Transform) Mul(u Transform) Transform {
	return Transform{t.Apply(u.Translation), quat.Mul(t.Rotation, u.Rotation)}
}

// Inverse undoes t.
func (t Transform) Inverse() Transform {
	inverse := Transform{Rotation: quat.Conj(t.Rotation)}
	inverse.Translation = inverse.rotate(t.Translation.Mul(-1))
	return inverse
}

// OnGround returns the position without its height, and the heading of the x axis.
func (t Transform) OnGround() Pose2D {
	x := t.rotate(r3.Vector{X: 1})
	return Pose2D{r2.Point{X: t.Translation.X, Y: t.Translation.Y}, math.Atan2(x.Y, x.X)}
}

// Turns reports whether there is any rotation.
func (t Transform) Turns() bool { return math.Abs(t.Rotation.Real) < 1 }

// CosTilt returns the cosine of the angle between the two frames' z axes.
func (t Transform) CosTilt() float64 { return t.rotate(r3.Vector{Z: 1}).Z }

// GroundCovariance returns the covariance on the ground (xx, xy, yx, yy) of a position whose covariance
// in the child frame is c. That is the upper left of R·c·Rᵀ.
func (t Transform) GroundCovariance(c [3][3]float64) [4]float64 {
	rotation := spatial.Rotation(t.Rotation).Mat()
	var left, rotated spatial.Mat
	left.Mul(rotation, spatial.NewMat(slices.Concat(c[0][:], c[1][:], c[2][:])))
	rotated.Mul(&left, rotation.T())
	return [4]float64{rotated.At(0, 0), rotated.At(0, 1), rotated.At(1, 0), rotated.At(1, 1)}
}

// interpolate returns the transform a share of the way from t to u, turning the short way round.
func (t Transform) interpolate(u Transform, share float64) Transform {
	turn := quat.Mul(quat.Conj(t.Rotation), u.Rotation)
	turn = quat.Scale(math.Copysign(1, turn.Real), turn)
	return Transform{
		Translation: t.Translation.Add(u.Translation.Sub(t.Translation).Mul(share)),
		Rotation:    quat.Mul(t.Rotation, quat.PowReal(turn, share)),
	}
}
