package scene

import (
	"errors"
	"fmt"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/shadows"
)

// obstacleKeys has shadows, a footprint with its covariance, or for CRISP a cloud with its distances.
type obstacleKeys struct {
	Line       int          `yaml:"-"`
	ID         string       `yaml:"id"`
	Shadows    []shadowKeys `yaml:"shadows,omitempty"`
	Footprint  [][2]float64 `yaml:"footprint,flow,omitempty"`
	Covariance *[4]float64  `yaml:"covariance,flow,omitempty"`
	Cloud      *cloudKeys   `yaml:"cloud,omitempty"`

	Margin             float64     `yaml:"margin,omitempty"`
	Velocity           *[2]float64 `yaml:"velocity,flow,omitempty"`
	VelocityCovariance *[4]float64 `yaml:"velocity_covariance,flow,omitempty"`
	Age                float64     `yaml:"age,omitempty"`
}

// hasMotion reports whether any key is given that only a disc can use.
func (o *obstacleKeys) hasMotion() bool {
	return o.Velocity != nil || o.VelocityCovariance != nil || o.Age != 0
}

// shadowKeys is a polygon grown by a margin, or all within the margin of a cloud's points.
type shadowKeys struct {
	Polygon [][2]float64 `yaml:"polygon,flow"`
	Margin  float64      `yaml:"margin"`
	Risk    float64      `yaml:"risk" need:"true"`
}

func pairs(points []r2.Point) (out [][2]float64) {
	for _, p := range points {
		out = append(out, [2]float64{p.X, p.Y})
	}
	return out
}

// obstacleKeysOf returns an obstacle as a scene writes it.
func obstacleKeysOf(o shadows.Obstacle) obstacleKeys {
	out := obstacleKeys{ID: o.ID, Footprint: pairs(o.Footprint), Margin: o.Margin, Age: o.Age}
	if o.Velocity != (r2.Point{}) {
		out.Velocity = &[2]float64{o.Velocity.X, o.Velocity.Y}
	}
	if o.VelocityCovariance != [4]float64{} {
		out.VelocityCovariance = &o.VelocityCovariance
	}
	if len(o.Footprint) > 0 {
		out.Covariance = &o.Covariance
	}
	for _, s := range o.Shadows {
		out.Shadows = append(out.Shadows, shadowKeys{pairs(s.Polygon), s.Margin, s.Risk})
	}
	return out
}

// fields compiles the obstacles of a planar robot.
func (f *file) fields() ([]*shadows.Field, error) {
	obstacles := make([]shadows.Obstacle, len(f.Obstacles))
	for i, o := range f.Obstacles {
		if o.Cloud != nil {
			return nil, f.at(o.Line, fmt.Errorf("obstacle %q: a cloud is for a robot of type crisp", o.ID))
		}
		obstacles[i] = shadows.Obstacle{ID: o.ID, Footprint: plane.FromPairs(o.Footprint), Margin: o.Margin, Age: o.Age}
		if o.Velocity != nil {
			obstacles[i].Velocity = plane.Point(o.Velocity[:])
		}
		if o.VelocityCovariance != nil {
			obstacles[i].VelocityCovariance = *o.VelocityCovariance
		}
		if o.Covariance != nil {
			obstacles[i].Covariance = *o.Covariance
		}
		for _, s := range o.Shadows {
			shadow := shadows.Shadow{Polygon: plane.FromPairs(s.Polygon), Margin: s.Margin, Risk: s.Risk}
			obstacles[i].Shadows = append(obstacles[i].Shadows, shadow)
		}
	}
	fields, err := shadows.Compile(obstacles...)
	if bad, ok := errors.AsType[*shadows.Error](err); ok {
		return nil, f.at(f.Obstacles[bad.Index].Line, err)
	}
	return fields, f.at(0, err)
}
