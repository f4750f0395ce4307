package shadows

import (
	"iter"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// Pose is a robot's place, with its yaw. A disc's yaw is 0. Between two poses a robot turns evenly about one point.
type Pose = rigid.Pose

// Forecast is a moving obstacle as a robot meets it. Times are in seconds from now. Beyond the horizon the obstacle
// is what [Field.Lingering] says. It is immutable.
type Forecast struct {
	field           *Field
	shape           *rigid.Shape // the robot's, which the radius grows
	radius, horizon float64
	spreading       *spreading // nil for explicit shadows
}

// Forecast returns the obstacle's forecast for a disc, up to a horizon.
func (f *Field) Forecast(radius, horizon float64) *Forecast {
	return f.SweptForecast(rigid.Dot, radius, horizon)
}

// SweptForecast is Forecast for any shape, grown by a radius.
func (f *Field) SweptForecast(shape *rigid.Shape, radius, horizon float64) *Forecast {
	forecast := &Forecast{field: f, shape: shape, radius: radius, horizon: horizon}
	if f.elliptical != nil {
		forecast.spreading = newSpreading(f.elliptical, f.source, radius)
	}
	return forecast
}

// Grown returns the forecast for a robot that reaches so many metres further.
func (f *Forecast) Grown(metres float64) *Forecast {
	return f.field.SweptForecast(f.shape, f.radius+metres, f.horizon)
}

// Horizon returns the time up to which the obstacle is followed.
func (f *Forecast) Horizon() float64 { return f.horizon }

// Risks returns the risk of each level from 1 up, for a path that meets the obstacle at about a time. They guide a
// search, and [Forecast.Risk] gives a path's bound. Callers must not change them.
//
// A footprint has some levels more than its field, which say how near a motion that touches it comes to its middle.
// So a robot that cannot keep clear still makes for the edge.
func (f *Forecast) Risks(meeting float64) []float64 {
	risks := f.field.risks
	if f.spreading == nil {
		return risks
	}
	if model := f.field.model; model.Tight {
		risks = f.field.elliptical.estimates(model.law(), f.spreading.width(f.field.source.Age+meeting, f.shape.HalfWidth()))
	}
	outer, middle := risks[len(risks)-2], risks[len(risks)-1]
	risks = slices.Clone(risks[:len(risks)-1])
	for _, rest := range coreRests {
		risks = append(risks, middle-(middle-outer)*rest)
	}
	return risks
}

// coreRests holds, for each level of a footprint's core, how far its risk is from that of the middle.
var coreRests = [...]float64{0.6, 0.2, 0.04, 0.005}

// Interval is a forecast between two times.
type Interval struct {
	*Forecast
	gone   bool
	shifts [2]r2.Point // of the obstacle since it was seen, at each end
	ages   [2]float64  // that its covariance has at each end
	scales [2]float64  // one over its greatest standard deviation at each end
}

// During returns the forecast between two times, which must not lie on both sides of the horizon.
func (f *Forecast) During(from, to float64) Interval {
	o := &f.field.source
	v := Interval{Forecast: f}
	beyond := to > f.horizon
	if v.gone = beyond && !f.field.lingers(); v.gone {
		return v
	}
	for end, t := range [2]float64{from, to} {
		v.shifts[end] = o.Velocity.Mul(o.Age + min(t, f.horizon))
		if v.ages[end] = o.Age + t; beyond {
			v.ages[end] = o.Age
		}
		if f.spreading != nil {
			v.scales[end] = 1 / f.spreading.greatestDeviation(v.ages[end])
		}
	}
	return v
}

// Level returns no less than the deepest level that the robot touches, while it moves evenly from one pose to another. It
// looks at the whole motion, and samples nothing. A level that is no deeper than known may be given as any up to known.
func (v *Interval) Level(from, to Pose, known int) int {
	if v.gone {
		return 0
	}
	a, b := from.Sub(v.shifts[0]), to.Sub(v.shifts[1])
	switch {
	case v.spreading == nil && v.shape == rigid.Dot:
		return v.field.Level(a, b, v.radius)
	case v.spreading == nil:
		return v.field.SweptLevel(rigid.Sweep{Shape: v.shape, Path: []Pose{from, to}, Drift: []r2.Point{v.shifts[0], v.shifts[1]}}, v.radius, known)
	}
	g := v.field.elliptical
	distance := v.distance(from, to, math.Sqrt(g.radii2[min(known, len(g.radii2)-1)]))
	level := g.levelAt(distance * distance)
	if level < len(g.radii2) {
		return level
	}
	return level + min(int(v.depth(from, to)*6), len(coreRests)-1)
}

// fromCentre returns the ends of a motion as a footprint's middle sees them.
func (v *Interval) fromCentre(from, to Pose) (a, b r2.Point) {
	return from.Sub(v.shifts[0]).Sub(v.spreading.centre), to.Sub(v.shifts[1]).Sub(v.spreading.centre)
}

// distance bounds from below the Mahalanobis distance of a motion from a footprint. It is +Inf if that is beyond a bound.
func (v *Interval) distance(from, to Pose, beyond float64) (distance float64) {
	s := v.spreading
	a, b := v.fromCentre(from, to)
	if v.shape == rigid.Dot {
		distance = toTwoDiscs(a, b, s.outerRadius, v.scales)
	} else {
		distance = v.polygonDistance(from, to, beyond)
	}
	switch {
	case distance > beyond:
		return math.Inf(1)
	case !s.round && v.shape == rigid.Dot:
		return max(distance, s.nearest(passage{ends: [2]r2.Point{a, b}, ages: v.ages}, 0.02))
	}
	return distance
}

// depth returns how near a motion that touches a footprint comes to its middle, from 0 to 1.
func (v *Interval) depth(from, to Pose) float64 {
	a, b := v.fromCentre(from, to)
	return max(1-math.Sqrt(plane.ToSegment2(r2.Point{}, a, b))/(v.spreading.outerRadius+v.shape.Reach+1e-9), 0)
}

// Within reports whether a robot that stays within a distance of a point may go deeper than a level.
func (v *Interval) Within(at r2.Point, distance float64, level int) bool {
	s := v.spreading
	if v.gone || s == nil {
		return !v.gone
	}
	at = at.Sub(s.centre)
	least := toTwoDiscs(at.Sub(v.shifts[0]), at.Sub(v.shifts[1]), s.outerRadius+v.shape.Reach+distance, v.scales)
	radii2 := v.field.elliptical.radii2
	return least*least <= radii2[min(level, len(radii2)-1)]
}

// Recedes reports whether a motion from a to b comes no nearer to the obstacle's middle.
func (v *Interval) Recedes(a, b r2.Point) bool {
	a, b = a.Sub(v.shifts[0]), b.Sub(v.shifts[1])
	return b.Sub(a).Dot(a.Sub(v.field.bounds.Center())) >= 0
}

// Intervals yields the forecast for each even motion of a path, with the motion's ends. It cuts a motion at the horizon,
// and leaves out those for which the obstacle has gone. There is a time for each point, and they do not fall.
func (f *Forecast) Intervals(path []Pose, times []float64) iter.Seq2[Interval, [2]Pose] {
	return func(yield func(Interval, [2]Pose) bool) {
		for i := min(1, len(path)-1); i < len(path); i++ { // a lone pose is a motion to itself
			a, from, b, to := path[max(i-1, 0)], times[max(i-1, 0)], path[i], times[i]
			if from < f.horizon && f.horizon < to {
				cut := rigid.Between(a, b).At((f.horizon - from) / (to - from))
				if !yield(f.During(from, f.horizon), [2]Pose{a, cut}) {
					return
				}
				a, from = cut, f.horizon
			}
			if v := f.During(from, to); v.gone || !yield(v, [2]Pose{a, b}) {
				return
			}
		}
	}
}

// Risk bounds the chance that the robot collides on its way through one pose or more, under the field's model.
func (f *Forecast) Risk(path []Pose, times []float64) float64 {
	return f.risk(path, times, rays.New, tightGrowth)
}

// RoughRisk is Risk for an obstacle that matters little. Under the tight bound it is quicker, and may be twice as high.
func (f *Forecast) RoughRisk(path []Pose, times []float64) float64 {
	return f.risk(path, times, rays.NewRough, searchGrowth)
}

// QuickRisk is Risk for when there is no time. It takes the robot and the obstacle to be round, and may be far higher.
func (f *Forecast) QuickRisk(path []Pose, times []float64) float64 {
	s, g := f.spreading, f.field.elliptical
	if s == nil {
		return f.RoughRisk(path, times)
	}
	least := math.Inf(1)
	for v, ends := range f.Intervals(path, times) {
		radius := s.outerRadius + f.shape.Reach + rigid.Between(ends[0], ends[1]).Bulge(0) + rigid.ChordError
		least = min(least, toTwoDiscs(ends[0].Sub(v.shifts[0]).Sub(s.centre), ends[1].Sub(v.shifts[1]).Sub(s.centre), radius, v.scales))
	}
	least = min(least, f.furthest())
	if !f.field.Approximate() {
		return rung.Risk(f.field.risks, g.levelAt(least*least))
	}
	return g.riskAt(f.field.model, least*least, func() float64 { return 1 })
}

func (f *Forecast) risk(path []Pose, times []float64, newSet func(rays.Law, r2.Point, float64, float64) *rays.Set, growth float64) float64 {
	if f.spreading == nil || f.spreading.knownVelocity {
		return f.relativeRisk(path, times)
	}
	model, g := f.field.model, f.field.elliptical
	if !model.Tight {
		growth = shadowGrowth
	}
	passages, meets := make([]passage, 0, 16), false
	for v, ends := range f.Intervals(path, times) {
		passages, meets = v.appendPassages(passages, ends[0], ends[1], growth, f.furthest()), true
	}
	if !meets {
		return 0
	}
	least, age := f.spreading.nearestOf(passages)
	least = min(least, f.furthest())
	if !f.field.Approximate() {
		return rung.Risk(f.field.risks, g.levelAt(least*least))
	}
	return g.riskAt(model, least*least, func() float64 {
		set := newSet(model.law(), r2.Point{X: 1, Y: 1}, least, f.spreading.width(age, f.shape.HalfWidth()))
		return f.spreading.chance(set, passages) + model.law().Beyond(f.furthest()*f.furthest())
	})
}

// furthest returns the Mahalanobis distance beyond which a polygon's strokes are not made. Every longer error then counts
// as colliding.
func (f *Forecast) furthest() float64 {
	if f.shape == rigid.Dot {
		return math.Inf(1)
	}
	return math.Sqrt(1.01 * f.field.model.law().Radius2(GaussianRest))
}

// relativeRisk is the risk of an obstacle whose shadows keep their size. It is that of the path as the obstacle sees it.
func (f *Forecast) relativeRisk(path []Pose, times []float64) float64 {
	ground := rigid.Sweep{Shape: f.shape}
	for v, ends := range f.Intervals(path, times) {
		if ground.Path == nil {
			ground.Path, ground.Drift = append(ground.Path, ends[0]), append(ground.Drift, v.shifts[0])
		}
		ground.Path, ground.Drift = append(ground.Path, ends[1]), append(ground.Drift, v.shifts[1])
	}
	if ground.Path == nil {
		return 0
	}
	return f.field.SweptRisk(ground, f.radius)
}
