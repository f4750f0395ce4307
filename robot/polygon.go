package robot

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// PolygonSpec describes a wheeled robot that is not round.
type PolygonSpec struct {
	// Footprint holds the corners, convex or not, in either winding. x is forwards, and the origin is the point that
	// never slides sideways, such as the middle of the driven or the rear axle.
	Footprint []r2.Point
	// MinTurningRadius is the origin's. With 0 the robot turns on the spot.
	MinTurningRadius float64
	ForwardOnly      bool
	// TrackingError and Model are as in [Disc.WithTrackingError] and [Disc.WithModel].
	TrackingError float64
	Model         shadows.Model
}

// Check returns an error that names the first bad field.
func (s PolygonSpec) Check() error {
	_, err := s.checkedShape()
	return err
}

func (s PolygonSpec) checkedShape() (*rigid.Shape, error) {
	shape, err := rigid.NewShape(s.Footprint)
	if err != nil {
		return nil, fmt.Errorf("robot.footprint %w", err)
	}
	return shape, cmp.Or(
		limits.Within("robot.min_turning_radius", s.MinTurningRadius, 0, limits.TurningRadius),
		limits.Within("robot.tracking_error", s.TrackingError, 0, limits.Clearance),
		s.Model.Check(),
	)
}

// Polygon is a wheeled robot with a footprint. Its configuration is x, y, yaw. Between two of those it turns evenly
// about one point, which makes a straight line, an arc or a turn on the spot. planner.NewSteered finds the ones that
// it can drive.
type Polygon struct {
	spec   PolygonSpec
	shape  *rigid.Shape
	origin *Disc // a point, which has the bounds and the walls
	core   *Disc
	centre r2.Point // of the core
	insets func() []*rigid.Shape
}

// NewPolygon returns a robot whose origin keeps to a workspace's bounds, and whose body touches none of its walls.
func NewPolygon(w roadmap.Workspace, spec PolygonSpec) (*Polygon, error) {
	shape, err := spec.checkedShape()
	if err != nil {
		return nil, err
	}
	origin, err := NewDiscIn(w, 0)
	if err != nil {
		return nil, err
	}
	p := &Polygon{spec: spec, shape: shape, origin: origin}
	p.insets = sync.OnceValue(p.findInsets)

	var radius float64
	p.centre, radius = p.shape.Core()
	radius *= 1 - 1e-6 // so that rounding keeps it inside
	p.core, err = NewDisc(radius, origin.bounds.ExpandedByMargin(plane.Norm(p.centre)), origin.walls)
	if err != nil {
		return nil, err
	}
	p.core.reach += spec.TrackingError
	p.core.model = &p.spec.Model
	return p, nil
}

// Core returns the largest disc within the body. It fits wherever the body does, so its roadmap and its paths guide
// the robot.
func (p *Polygon) Core() *Disc { return p.core }

// CoreCentre returns where that disc is, about the origin.
func (p *Polygon) CoreCentre() r2.Point { return p.centre }

// Footprint returns the corners, anticlockwise. Callers must not change them.
func (p *Polygon) Footprint() []r2.Point { return p.shape.Outline }

// Outline returns the corners at a configuration.
func (p *Polygon) Outline(q []float64) []r2.Point { return p.shape.At(rigid.PoseOf(q)) }

// Steering returns the least turning radius, and whether the robot cannot reverse.
func (p *Polygon) Steering() (radius float64, forwardOnly bool) {
	return p.spec.MinTurningRadius, p.spec.ForwardOnly
}

// Dim returns 3.
func (*Polygon) Dim() int { return 3 }

// Sample returns a uniform pose within the bounds.
func (p *Polygon) Sample(rng *rand.Rand) []float64 {
	return append(p.origin.Sample(rng), between(rng, -math.Pi, math.Pi))
}

// Distance returns how far the origin travels.
func (*Polygon) Distance(a, b []float64) float64 { return arcOf(a, b).Length }

func arcOf(a, b []float64) rigid.Arc { return rigid.Between(rigid.PoseOf(a), rigid.PoseOf(b)) }

// Levels bounds the whole swept body, turns included. Each level is at most one above the true one.
func (p *Polygon) Levels(a, b []float64, obstacles []*shadows.Field, levels []int) {
	clear(levels)
	p.Deepen(a, b, obstacles, levels)
}

// Deepen is Levels, except that it only raises the levels. The deeper they are already, the quicker it is.
func (p *Polygon) Deepen(a, b []float64, obstacles []*shadows.Field, levels []int) {
	arc := arcOf(a, b)
	reach := p.shape.Reach + p.spec.TrackingError + 2*arc.Bulge(0)
	ground := rigid.Sweep{Shape: p.shape}
	for i, o := range obstacles {
		if !o.Within(arc.From.Point, arc.To.Point, reach, levels[i]) {
			continue
		}
		if ground.Path == nil {
			ground.Path = []rigid.Pose{arc.From, arc.To}
		}
		levels[i] = o.SweptLevel(ground, p.spec.TrackingError, levels[i])
	}
}

// Modelled implements planner.Modeller, as [Disc.Modelled] does.
func (p *Polygon) Modelled(obstacles []*shadows.Field) []*shadows.Field {
	return p.core.Modelled(obstacles)
}

// Risk implements planner.Pricer.
func (p *Polygon) Risk(waypoints [][]float64, o *shadows.Field) float64 {
	return riskOf(p.shape, p.Dim(), p.spec.TrackingError, waypoints, o)
}

// Forecast implements planner.Predictor.
func (p *Polygon) Forecast(o *shadows.Field, horizon float64) *shadows.Forecast {
	return o.SweptForecast(p.shape, p.spec.TrackingError, horizon)
}

// Lingering implements planner.Predictor.
func (p *Polygon) Lingering(o *shadows.Field, horizon float64) (*shadows.Field, bool) {
	return p.core.Lingering(o, horizon)
}
