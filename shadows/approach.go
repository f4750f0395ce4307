package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Approached returns the obstacle as it will be known once a robot at a place has come within some metres of it. The detector's
// standard deviation is taken to be in proportion to 1 + growth × distance. The result is a guess, and bounds no risk.
//
// Only a still footprint changes, and the robot's own error stays as it is.
func (f *Field) Approached(from r2.Point, within, growth float64) *Field {
	if f.elliptical == nil || f.Moves() {
		return f
	}
	o := f.source
	distance := math.Sqrt(plane.ToPolygon2(from, from, o.Footprint)) - o.Margin
	if distance <= within {
		return f
	}
	share := (1 + growth*within) / (1 + growth*distance)
	for i := range o.Covariance {
		o.Covariance[i] *= share * share
	}
	return newField(o, f.model, f.radius)
}
