package input

import (
	"fmt"
	"math"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// Shadow is shadow_planner/Shadow.
type Shadow struct {
	Polygon      []r3.Vector
	Margin, Risk float64
}

// Obstacle is shadow_planner/Obstacle.
type Obstacle struct {
	ID         string
	Shadows    []Shadow
	Footprint  []r3.Vector
	Covariance [4]float64
}

// minCosTilt is the cosine of the tilt, 15°, up to which a frame's x and y stand for the ground.
const minCosTilt = 0.966

// checkLevel returns an error unless a covariance in x and y of a frame is one on the ground.
func checkLevel(t tf.Transform, frame string) error {
	if math.Abs(t.CosTilt()) < minCosTilt {
		return fmt.Errorf("covariance is in frame %q, whose x and y are not the ground's", frame)
	}
	return nil
}

func groundCovariance(t tf.Transform, c [4]float64) [4]float64 {
	if t == tf.Identity {
		return c
	}
	return t.GroundCovariance([3][3]float64{{c[0], c[1]}, {c[2], c[3]}})
}

// Obstacles converts an ObstacleArray.
func Obstacles(h tf.Header, obstacles []Obstacle, lookup Lookup) ([]*shadows.Field, error) {
	if len(obstacles) == 0 {
		return nil, nil // no obstacles are none in every frame
	}
	t, err := lookup(h)
	if err != nil {
		return nil, err
	}
	converted := make([]shadows.Obstacle, len(obstacles))
	for i, o := range obstacles {
		if err := checkLevel(t, h.Frame); len(o.Footprint) > 0 && err != nil {
			return nil, &shadows.Error{Index: i, ID: o.ID, Err: err}
		}
		converted[i] = o.transformed(t)
	}
	return shadows.Compile(converted...)
}

func (o Obstacle) transformed(t tf.Transform) shadows.Obstacle {
	out := shadows.Obstacle{ID: o.ID, Footprint: onGround(t, o.Footprint), Covariance: o.Covariance}
	if len(o.Footprint) > 0 {
		out.Covariance = groundCovariance(t, o.Covariance)
	}
	for _, s := range o.Shadows {
		out.Shadows = append(out.Shadows, shadows.Shadow{Polygon: onGround(t, s.Polygon), Margin: s.Margin, Risk: s.Risk})
	}
	return out
}
