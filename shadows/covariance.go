package shadows

import (
	"fmt"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// checkCovariance returns an error unless xx, xy, yx and yy are a covariance.
func checkCovariance(name string, c [4]float64) error {
	if err := limits.Position(name, c[:]...); err != nil {
		return err
	}
	const tolerance = 1e-6 // a covariance may have been through float32
	if math.Abs(c[1]-c[2]) > tolerance*math.Abs(c[0]+c[3]) {
		return fmt.Errorf("%s %v is not symmetric", name, c)
	}
	if _, major, minor := principalAxes(c); !(minor >= -tolerance*major) {
		return fmt.Errorf("%s %v is not positive semi-definite", name, c)
	}
	return nil
}

// principalAxes returns the direction in which a covariance is greatest, and its variances along and across that.
func principalAxes(c [4]float64) (axis r2.Point, major, minor float64) {
	xx, xy, yy := c[0], c[1], c[3]
	switch {
	case xy == 0 && xx > yy:
		return r2.Point{X: 1}, xx, yy
	case xy == 0:
		return r2.Point{Y: 1}, yy, xx
	}
	half := (xx - yy) / 2
	spread := math.Hypot(half, xy)
	// Of the two forms of the axis, this takes the one in which nothing cancels.
	if axis = (r2.Point{X: half + spread, Y: xy}); half < 0 {
		axis = r2.Point{X: xy, Y: spread - half}
	}
	length := axis.Norm()
	return r2.Point{X: axis.X / length, Y: axis.Y / length}, (xx+yy)/2 + spread, (xx+yy)/2 - spread
}

// covariance returns uᵀCv, which is the covariance of an error's products with u and with v.
func covariance(c [4]float64, u, v r2.Point) float64 {
	return u.X*(c[0]*v.X+c[1]*v.Y) + u.Y*(c[1]*v.X+c[3]*v.Y)
}
