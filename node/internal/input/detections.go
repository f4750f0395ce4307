package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// Detection is a vision_msgs/Detection3D with only its likeliest hypothesis.
type Detection struct {
	tf.Header
	ID         string
	Centre     tf.Transform
	Size       r3.Vector
	Hypothesis tf.Transform
	Covariance [3][3]float64
}

// DetectionRules holds the parameters under detections.
type DetectionRules struct{ FallbackSigma, MaxSize float64 }

// Detected is what a Detection3DArray or a TrackArray holds.
type Detected struct {
	Fields []*shadows.Field
	// StandIns hold the places of the tracks that are in doubt.
	StandIns []*shadows.Field
	// Faults has one entry for each one that was dropped, was used without its covariance, or has a stand-in.
	Faults []*shadows.Error
}

// Lost returns the ids that have a fault and no field. The value is false for an id that was made up.
func (d Detected) Lost() map[string]bool {
	lost := map[string]bool{}
	for _, fault := range d.Faults {
		lost[fault.ID] = !strings.Contains(fault.ID, "#")
	}
	for _, field := range d.Fields {
		delete(lost, field.ID())
	}
	return lost
}

// uniqueID numbers an id that is empty or taken. Detectors leave ids empty, or use them for the class.
func uniqueID(id, kind string, index int, taken map[string]bool) string {
	for id == "" || taken[id] {
		id = fmt.Sprint(cmp.Or(id, kind), "#", index)
	}
	taken[id] = true
	return id
}

var errNoDepth = errors.New("it has no depth: its position is NaN, or it is all zeros")

// Detections converts a Detection3DArray. A bad detection does not cost the good ones. But a message in which
// none is good fails, since it does not show that there is nothing, unless they only lack depth.
func Detections(h tf.Header, detections []Detection, rules DetectionRules, lookup Lookup) (found Detected, err error) {
	if err := limits.Check("detections", len(detections), limits.Obstacles); err != nil {
		return found, err
	}
	var malformed error
	taken := map[string]bool{}
	for i, d := range detections {
		d.ID = uniqueID(d.ID, "detection", i, taken)
		d.Header = tf.Header{Frame: cmp.Or(d.Frame, h.Frame), Stamp: cmp.Or(d.Stamp, h.Stamp)}
		field, err := d.field(rules, lookup)
		if errcode.Of(err) == errcode.TFError {
			return Detected{}, err // the transform may yet come
		}
		if field != nil {
			found.Fields = append(found.Fields, field)
		}
		if err == nil {
			continue
		}
		fault := &shadows.Error{Index: i, ID: d.ID, Err: err}
		found.Faults = append(found.Faults, fault)
		if malformed == nil && !errors.Is(err, errNoDepth) {
			malformed = fault
		}
	}
	if len(found.Fields) == 0 {
		return found, malformed
	}
	return found, nil
}

// field returns the outline of the box on the ground, with the covariance of its position. If only the
// covariance is bad, it returns the box with the fallback, and the error too.
func (d Detection) field(rules DetectionRules, lookup Lookup) (*shadows.Field, error) {
	poses, err := d.poses()
	if err != nil {
		return nil, err
	}
	for _, side := range []float64{d.Size.X, d.Size.Y, d.Size.Z} {
		if !(side >= 0 && side <= rules.MaxSize) {
			return nil, fmt.Errorf("bbox.size holds %v; want 0 to detections.max_size, %v m (is it in pixels?)", side, rules.MaxSize)
		}
	}
	t, err := lookup(d.Header)
	if err != nil {
		return nil, err
	}
	outline := func(pose tf.Transform) []r2.Point { return plane.ConvexHull(onGround(t.Mul(pose), boxCorners(d.Size))) }
	o := shadows.Obstacle{ID: d.ID, Footprint: outline(poses[0])}
	if len(poses) > 1 {
		o.Footprint = plane.Union(o.Footprint, outline(poses[1]), t.Mul(poses[0]).OnGround().Point)
	}
	field, fault := withCovariance(o, t, d.Covariance, rules.FallbackSigma)
	if fault == nil {
		return field, nil
	}
	if field, err = withCovariance(o, t, [3][3]float64{}, rules.FallbackSigma); err != nil {
		return nil, err
	}
	return field, fmt.Errorf("%w; it is used with detections.fallback_sigma", fault)
}

// poses returns where the box is. What bbox.center leaves unset comes from the hypothesis. A box with a place
// but no rotation of its own may be meant either way, so both poses are returned.
func (d Detection) poses() ([]tf.Transform, error) {
	pose, placed := d.Centre, d.Centre.Translation != r3.Vector{}
	if !placed {
		pose.Translation = d.Hypothesis.Translation
	}
	if distance := pose.Translation.Norm(); math.IsNaN(distance) || math.IsInf(distance, 0) || distance == 0 && d.Size == (r3.Vector{}) {
		return nil, errNoDepth
	}
	own, err := pose.Checked()
	if err != nil {
		return nil, fmt.Errorf("bbox.center.%w", err)
	}
	pose.Rotation = d.Hypothesis.Rotation
	turned, err := pose.Checked()
	switch {
	case own.Turns() || err == nil && !turned.Turns():
		return []tf.Transform{own}, nil
	case err != nil && placed: // the box does without the hypothesis
		return []tf.Transform{own}, nil
	case err != nil:
		return nil, fmt.Errorf("results.pose.pose.%w", err)
	case placed:
		return []tf.Transform{own, turned}, nil
	}
	return []tf.Transform{turned}, nil
}

// withCovariance compiles a footprint. Each axis whose variance is not given gets the fallback.
func withCovariance(o shadows.Obstacle, t tf.Transform, c [3][3]float64, fallbackSigma float64) (*shadows.Field, error) {
	if c[0][0] == -1 { // ROS's mark for "unknown"
		c = [3][3]float64{}
	}
	for axis := range c {
		if c[axis][axis] < 0 {
			return nil, fmt.Errorf("covariance holds the variance %v", c[axis][axis])
		}
		c[axis][axis] = cmp.Or(c[axis][axis], fallbackSigma*fallbackSigma)
	}
	o.Covariance = t.GroundCovariance(c)
	fields, err := shadows.Compile(o)
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the detection
	}
	return fields[0], nil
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
