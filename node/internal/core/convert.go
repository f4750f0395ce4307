package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/golang/geo/r2"
	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/params"
	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// locator returns the transform from a header's frame to the global one. Its errors have TFError.
type locator func(Header) (tf.Transform, error)

// unmoved lets a message be checked before its transform is known.
func unmoved(Header) (tf.Transform, error) { return tf.Identity, nil }

func ground(t tf.Transform, points []r3.Vector) []r2.Point {
	flat := make([]r2.Point, len(points))
	for i, p := range points {
		if t != tf.Identity { // z is then of no account, even if it is NaN
			p = t.Apply(p)
		}
		flat[i] = r2.Point{X: p.X, Y: p.Y}
	}
	return flat
}

// level is the cosine of the tilt, 15°, up to which a frame's x and y stand for the ground.
const level = 0.966

func convertObstacles(h Header, obstacles []Obstacle, locate locator) ([]*shadows.Field, error) {
	if len(obstacles) == 0 {
		return nil, nil // no obstacles are none in every frame
	}
	t, err := locate(h)
	if err != nil {
		return nil, err
	}
	flat := make([]shadows.Obstacle, len(obstacles))
	for i, o := range obstacles {
		flat[i] = shadows.Obstacle{ID: o.ID, Footprint: ground(t, o.Footprint), Covariance: o.Covariance}
		if c := o.Covariance; len(o.Footprint) > 0 && t != tf.Identity {
			if math.Abs(t.Upright()) < level {
				return nil, &shadows.Error{Index: i, ID: o.ID, Err: fmt.Errorf("covariance is in frame %q, whose x and y are not the ground's", h.Frame)}
			}
			flat[i].Covariance = t.Spread([3][3]float64{{c[0], c[1]}, {c[2], c[3]}})
		}
		for _, s := range o.Shadows {
			flat[i].Shadows = append(flat[i].Shadows, shadows.Shadow{Polygon: ground(t, s.Polygon), Margin: s.Margin, Risk: s.Risk})
		}
	}
	return shadows.Compile(flat...)
}

func convertDetections(h Header, detections []Detection, p *params.Values, locate locator) ([]*shadows.Field, error) {
	if err := limits.Check("detections", len(detections), limits.Obstacles); err != nil {
		return nil, err
	}
	obstacles, taken := make([]shadows.Obstacle, len(detections)), map[string]bool{}
	for i, d := range detections {
		t, err := locate(Header{cmp.Or(d.Frame, h.Frame), cmp.Or(d.Stamp, h.Stamp)})
		if err != nil {
			return nil, err
		}
		id := d.ID
		for id == "" || taken[id] { // detectors leave ids empty, or use them for the class
			id = fmt.Sprint(cmp.Or(id, "detection"), "#", i)
		}
		if obstacles[i], err = d.obstacle(t, p); err != nil {
			return nil, &shadows.Error{Index: i, ID: id, Err: err}
		}
		obstacles[i].ID, taken[id] = id, true
	}
	return shadows.Compile(obstacles...)
}

// obstacle returns the outline of the box on the ground, with the covariance of its position.
func (d Detection) obstacle(t tf.Transform, p *params.Values) (o shadows.Obstacle, err error) {
	for _, side := range []float64{d.Size.X, d.Size.Y, d.Size.Z} {
		if !(side >= 0 && side <= p.MaxSize) {
			return o, fmt.Errorf("bbox.size holds %v; want 0 to detections.max_size, %v m (is it in pixels?)", side, p.MaxSize)
		}
	}
	if d.Centre.Shift == (r3.Vector{}) { // the box gives only the size
		d.Centre.Shift = d.Position
	}
	centre, err := d.Centre.Checked()
	if err != nil {
		return o, fmt.Errorf("bbox.center.%w", err)
	}
	var corners []r3.Vector
	for k := range 8 {
		sign := func(bit int) float64 { return float64(k>>bit&1) - 0.5 }
		corners = append(corners, r3.Vector{X: sign(0) * d.Size.X, Y: sign(1) * d.Size.Y, Z: sign(2) * d.Size.Z})
	}
	c := d.Covariance
	if c[0][0] == -1 { // ROS's mark for "unknown"
		c = [3][3]float64{}
	}
	for axis := range c {
		if c[axis][axis] < 0 {
			return o, fmt.Errorf("covariance holds the variance %v", c[axis][axis])
		}
		c[axis][axis] = cmp.Or(c[axis][axis], p.FallbackSigma*p.FallbackSigma)
	}
	return shadows.Obstacle{Footprint: hull(ground(t.After(centre), corners)), Covariance: t.Spread(c)}, nil
}

// hull is Andrew's monotone chain.
func hull(points []r2.Point) (outline []r2.Point) {
	slices.SortFunc(points, func(a, b r2.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	if points = slices.Compact(points); len(points) < 3 {
		return points
	}
	for range 2 {
		first := len(outline)
		for _, p := range points {
			for n := len(outline); n >= first+2 && outline[n-1].Sub(outline[n-2]).Cross(p.Sub(outline[n-2])) <= 0; n-- {
				outline = outline[:n-1]
			}
			outline = append(outline, p)
		}
		outline = outline[:len(outline)-1]
		slices.Reverse(points)
	}
	return outline
}

func convertMap(m Map, locate locator) (*roadmap.Map, error) {
	origin, err := m.Origin.Checked()
	if err != nil {
		return nil, fmt.Errorf("info.origin.%w", err)
	}
	t, err := locate(m.Header)
	if codeOf(err) == TFError { // a latched map is often older than all transforms
		t, err = locate(Header{Frame: m.Frame})
	}
	if err != nil {
		return nil, err
	}
	if origin = t.After(origin); origin.Upright() < 0.9999 {
		return nil, errors.New("info.origin.orientation tilts the map out of the ground plane")
	}
	m.Grid.Origin, m.Grid.Yaw = r2.Point{X: origin.Shift.X, Y: origin.Shift.Y}, origin.Yaw()
	return &m.Grid, m.Grid.Check()
}

// convertPose fails with the given code if the pose is malformed.
func convertPose(name string, p Pose, malformed Code, locate locator) (Placed, error) {
	own, err := p.Checked()
	if err != nil {
		return Placed{}, failure(malformed, "%s.pose.%w", name, err)
	}
	t, err := locate(p.Header)
	if err != nil {
		return Placed{}, fmt.Errorf("%s: %w", name, err)
	}
	own = t.After(own)
	return Placed{r2.Point{X: own.Shift.X, Y: own.Shift.Y}, own.Yaw()}, nil
}
