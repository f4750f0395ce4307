package shadows

import (
	"errors"
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
)

func (o *Obstacle) checkMotion() error {
	switch speed := o.Velocity.Norm(); {
	case !(speed <= limits.Speed):
		return fmt.Errorf("velocity is [%v, %v]; want finite values, and at most %v m/s", o.Velocity.X, o.Velocity.Y, limits.Speed)
	case o.VelocityCovariance == [4]float64{}:
	case len(o.Footprint) == 0:
		return errors.New("it has a velocity_covariance beside its shadows; that goes with a footprint")
	case max(o.VelocityCovariance[0], o.VelocityCovariance[3]) > limits.Speed*limits.Speed:
		return fmt.Errorf("velocity_covariance is %v; want a standard deviation of at most %v m/s", o.VelocityCovariance, limits.Speed)
	default:
		if err := checkCovariance("velocity_covariance", o.VelocityCovariance); err != nil {
			return err
		}
	}
	return limits.Within("age", o.Age, 0, limits.Age)
}

// Moves reports whether the obstacle has a velocity, or may have one.
func (f *Field) Moves() bool {
	return f.source.Velocity != r2.Point{} || f.source.VelocityCovariance != [4]float64{}
}

// After returns the obstacle when its sighting is so many seconds older.
func (f *Field) After(seconds float64) *Field {
	if !f.Moves() {
		return f
	}
	older := *f
	older.source.Age += seconds
	return &older
}

// At returns the shadows that the obstacle has so many seconds from now, as one that stands still.
func (f *Field) At(seconds float64) *Field { return f.frozen(seconds, seconds) }

// frozen returns a still obstacle with the place of one time and the covariance of another.
func (f *Field) frozen(placeTime, covarianceTime float64) *Field {
	if !f.Moves() {
		return f
	}
	moving := f.source
	shifted := func(polygon []r2.Point) []r2.Point {
		polygon = slices.Clone(polygon)
		for i := range polygon {
			polygon[i] = polygon[i].Add(moving.Velocity.Mul(moving.Age + placeTime))
		}
		return polygon
	}
	o := Obstacle{ID: moving.ID, Footprint: shifted(moving.Footprint), Margin: moving.Margin}
	t := moving.Age + covarianceTime
	for i := range o.Covariance {
		o.Covariance[i] = moving.Covariance[i] + t*t*moving.VelocityCovariance[i]
	}
	for _, s := range moving.Shadows {
		o.Shadows = append(o.Shadows, Shadow{shifted(s.Polygon), s.Margin, s.Risk})
	}
	return newField(o, f.model, f.radius)
}

// lingeringSpeed is the speed, in metres a second, up to which an obstacle is not expected to go away.
const lingeringSpeed = 0.2

func (f *Field) lingers() bool { return f.source.Velocity.Norm() <= lingeringSpeed }

// Lingering returns what a moving obstacle counts as beyond a horizon. One that is no faster than 0.2 m/s stays
// where it has come to by then, with the covariance that it has now. For any other it returns nil.
func (f *Field) Lingering(horizon float64) *Field {
	if !f.lingers() {
		return nil
	}
	return f.frozen(horizon, 0)
}
