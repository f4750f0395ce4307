package input

import (
	"cmp"
	"fmt"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// Detection is a vision_msgs/Detection3D with only its likeliest hypothesis.
type Detection struct {
	tf.Header
	ID         string
	Centre     tf.Transform
	Size       r3.Vector
	Position   r3.Vector // the hypothesis's
	Covariance [3][3]float64
}

// DetectionRules holds the parameters under detections.
type DetectionRules struct{ FallbackSigma, MaxSize float64 }

// Detections converts a Detection3DArray.
func Detections(h tf.Header, detections []Detection, rules DetectionRules, lookup Lookup) ([]*shadows.Field, error) {
	if err := limits.Check("detections", len(detections), limits.Obstacles); err != nil {
		return nil, err
	}
	obstacles := make([]shadows.Obstacle, len(detections))
	taken := map[string]bool{}
	for i, d := range detections {
		t, err := lookup(tf.Header{Frame: cmp.Or(d.Frame, h.Frame), Stamp: cmp.Or(d.Stamp, h.Stamp)})
		if err != nil {
			return nil, err
		}
		id := d.ID
		for id == "" || taken[id] { // detectors leave ids empty, or use them for the class
			id = fmt.Sprint(cmp.Or(id, "detection"), "#", i)
		}
		taken[id] = true
		obstacles[i], err = d.obstacle(t, rules)
		if err != nil {
			return nil, &shadows.Error{Index: i, ID: id, Err: err}
		}
		obstacles[i].ID = id
	}
	return shadows.Compile(obstacles...)
}

// obstacle returns the outline of the box on the ground, with the covariance of its position.
func (d Detection) obstacle(t tf.Transform, rules DetectionRules) (o shadows.Obstacle, err error) {
	for _, side := range []float64{d.Size.X, d.Size.Y, d.Size.Z} {
		if !(side >= 0 && side <= rules.MaxSize) {
			return o, fmt.Errorf("bbox.size holds %v; want 0 to detections.max_size, %v m (is it in pixels?)", side, rules.MaxSize)
		}
	}
	if d.Centre.Translation == (r3.Vector{}) { // the box gives only the size
		d.Centre.Translation = d.Position
	}
	centre, err := d.Centre.Checked()
	if err != nil {
		return o, fmt.Errorf("bbox.center.%w", err)
	}
	covariance, err := d.covarianceOr(rules.FallbackSigma)
	if err != nil {
		return o, err
	}
	o.Footprint = plane.ConvexHull(onGround(t.Mul(centre), boxCorners(d.Size)))
	o.Covariance = t.GroundCovariance(covariance)
	return o, nil
}

// covarianceOr returns the covariance, with the fallback on each axis whose variance is not given.
func (d Detection) covarianceOr(fallbackSigma float64) ([3][3]float64, error) {
	c := d.Covariance
	if c[0][0] == -1 { // ROS's mark for "unknown"
		c = [3][3]float64{}
	}
	for axis := range c {
		if c[axis][axis] < 0 {
			return c, fmt.Errorf("covariance holds the variance %v", c[axis][axis])
		}
		c[axis][axis] = cmp.Or(c[axis][axis], fallbackSigma*fallbackSigma)
	}
	return c, nil
}

// boxCorners returns the corners of a box about the origin.
func boxCorners(size r3.Vector) (corners []r3.Vector) {
	halves := []float64{-0.5, 0.5}
	for _, x := range halves {
		for _, y := range halves {
			for _, z := range halves {
				corners = append(corners, r3.Vector{X: x * size.X, Y: y * size.Y, Z: z * size.Z})
			}
		}
	}
	return corners
}
