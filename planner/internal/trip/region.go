package trip

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// FreeYaw is the tolerance from which any yaw will do.
const FreeYaw = math.Pi

// Region is where the leg of a robot on wheels may end.
type Region struct {
	Centre rigid.Pose
	// Radius is in metres, and Turn in radians to either side.
	Radius, Turn float64
	// Next is where the leg after it leads, or nil.
	Next *r2.Point
	// Toll returns the metres that the risk of standing at a pose is worth. It reports false if the robot may not stand there.
	Toll func(rigid.Pose) (metres float64, ok bool)
}

// Miss returns how far a pose is from the centre, in metres and in radians.
func (r *Region) Miss(p rigid.Pose) (distance, turn float64) {
	return plane.Norm(p.Sub(r.Centre.Point)), math.Abs(rigid.Wrap(p.Yaw - r.Centre.Yaw))
}

// Contains reports whether a pose is within both tolerances.
func (r *Region) Contains(p rigid.Pose) bool {
	distance, turn := r.Miss(p)
	return distance <= r.Radius && turn <= r.Turn
}

// Yaws returns some that are spread over the tolerance, from the centre's on.
func (r *Region) Yaws() []float64 {
	const widestStep = math.Pi / 6
	widest := min(r.Turn, FreeYaw) * (1 - 1e-9) // so that rounding keeps them inside
	yaws, steps := []float64{r.Centre.Yaw}, max(math.Ceil(widest/widestStep), 2)
	for i := 1.0; i <= steps; i++ {
		yaws = append(yaws, r.Centre.Yaw+widest*i/steps, r.Centre.Yaw-widest*i/steps)
	}
	return yaws
}
