package account

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/sight"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Prediction holds the settings of planner.Timing that say what people do.
type Prediction struct {
	Horizon, Fade, Hidden float64
	Walls                 bool
}

// Foresight returns for how many seconds the choice follows the movers. What fades is then under a fiftieth.
func (p Prediction) Foresight() float64 { return p.Horizon + 4*p.Fade }

// Forecast is a moving obstacle. Its first mode goes straight on. If that meets a wall, a second goes on along it.
type Forecast struct {
	Modes   []Mode
	leaving bool // the start is in its shadows, and the way out is forgiven
}

// Mode is one thing that a mover may do.
type Mode struct {
	*shadows.Forecast
	// UpTo returns its forecast for another horizon.
	UpTo func(horizon float64) *shadows.Forecast
	// It counts between these times.
	From, Until float64

	view *sight.View // from where it sets off; nil if no wall stops it
	// It touches the robot only within touch of a point of cover. walker is its own radius.
	cover         []r2.Point
	touch, walker float64
}

// Predicting returns the account with its movers predicted, for a vehicle. It must forgive nothing yet. Once late says so, it prices
// most of them by a quick and higher bound.
func (a *Account) Predicting(p Prediction, v motion.Vehicle, late func() bool) *Account {
	next := *a
	next.Prediction, next.vehicle, next.late = p, v, late
	next.Forecasts = make([]Forecast, len(a.Movers))
	for i, m := range a.Movers {
		next.Forecasts[i].Modes = next.modesOf(m)
	}
	return &next
}

// Solid returns the walls that people neither walk nor see through, or nil.
func (a *Account) Solid() *roadmap.Grid {
	if a.Walls == nil {
		return nil
	}
	return a.Walls.Solid()
}

func (a *Account) modeOf(upTo func(horizon float64) *shadows.Forecast) Mode {
	m := Mode{UpTo: upTo, Until: math.Inf(1)}
	if stray := a.vehicle.Stray(); a.vehicle.Smooth && stray > 0 { // the bounds are for even motion
		m.UpTo = func(horizon float64) *shadows.Forecast { return upTo(horizon).Grown(stray) }
	}
	m.Forecast = m.UpTo(a.Prediction.Horizon)
	return m
}

// imagined returns the mode of an obstacle that the world does not have.
func (a *Account) imagined(o shadows.Obstacle) (m Mode, ok bool) {
	upTo := a.Imagine(o)
	if upTo == nil {
		return m, false
	}
	return a.modeOf(upTo), true
}

func (a *Account) modesOf(m trip.Mover) []Mode {
	straight := a.modeOf(m.Forecast)
	if !a.Prediction.Walls || a.Solid() == nil || m.Source == nil {
		return []Mode{straight}
	}
	walls, o := a.Solid(), m.Source()
	if len(o.Footprint) == 0 {
		return []Mode{straight}
	}
	// Only someone who is surely on one side of every wall is kept to it.
	const surely, least = 3, 0.05 // standard deviations, and metres
	seen := plane.Centroid(o.Footprint)
	doubt := max(surely*math.Sqrt(max(o.Covariance[0], o.Covariance[3])), least)
	if !walls.Contains(seen) || !walls.Clear(seen, seen, doubt) {
		return []Mode{straight}
	}
	a.keepToFloor(&straight, seen, o)
	if along, ok := a.alongWall(walls, seen, o); ok {
		return []Mode{straight, along}
	}
	return []Mode{straight}
}

func (a *Account) keepToFloor(m *Mode, from r2.Point, o shadows.Obstacle) {
	now := m.During(0, 0)
	_, m.touch = now.Extent(1)
	m.view, m.walker, m.cover = sight.From(a.Solid(), from), o.Margin, []r2.Point{{}}
	if a.Wheels != nil {
		var radius float64
		m.cover, radius = a.Wheels.Cover()
		m.touch += radius - a.Wheels.Reach
	}
}

// alongWall returns the mode of a mover whose expected walk meets a wall. From then on it keeps the part of its velocity that runs
// along the wall, which is none if it comes square on.
func (a *Account) alongWall(walls *roadmap.Grid, seen r2.Point, o shadows.Obstacle) (m Mode, ok bool) {
	speed, heading := plane.Norm(o.Velocity), o.Velocity.Normalize()
	radius := max(o.Margin, 0.05)
	if wall, near := walls.Nearest(seen, radius/0.9); near {
		radius = 0.9 * plane.Norm(wall.Sub(seen))
	}
	walked := sight.Cast(walls, seen, heading, radius, speed*(o.Age+a.Prediction.Foresight()))
	if math.IsInf(walked, 1) {
		return m, false
	}
	meeting, age := seen.Add(heading.Mul(walked)), walked/speed
	wall, _ := walls.Nearest(meeting, 2*radius)
	normal := meeting.Sub(wall).Normalize()
	stopped := normal.Mul(-o.Velocity.Dot(normal))
	o.Velocity, o.Footprint = o.Velocity.Add(stopped), slices.Clone(o.Footprint)
	for i := range o.Footprint { // so that it is at the meeting place at that age
		o.Footprint[i] = o.Footprint[i].Sub(stopped.Mul(age))
	}
	if m, ok = a.imagined(o); ok {
		m.From, m.Until = max(age-o.Age, 0), a.Prediction.Horizon
		a.keepToFloor(&m, meeting, o)
	}
	return m, ok
}

// IsWalledOff reports whether the mover cannot touch a robot whose every point stays within a distance of where it is at a pose.
func (m *Mode) IsWalledOff(at rigid.Pose, distance float64) bool {
	for _, point := range m.cover {
		centre := at.Point
		if point != (r2.Point{}) {
			centre = at.Place(point)
		}
		if !m.view.Hides(centre, m.touch+distance, m.walker) {
			return false
		}
	}
	return m.view != nil
}

// bound is one of those that a shadows.Forecast has.
type bound func(f *shadows.Forecast, path []rigid.Pose, times []float64) float64

// risk returns a bound for a trajectory on which no point of the robot is faster than some speed. The modes exclude each other, so it is no more than the sum of theirs.
func (f *Forecast) risk(t motion.Trajectory, fastest float64, by bound) (sum float64) {
	for i := range f.Modes {
		if part, ok := f.Modes[i].exposed(t, fastest); ok {
			sum += by(f.Modes[i].Forecast, part.Poses, part.Times)
		}
	}
	return min(sum, 1)
}

// exposed returns the part of a trajectory from the first moment to the last at which the mode may touch it.
func (m *Mode) exposed(t motion.Trajectory, fastest float64) (part motion.Trajectory, ok bool) {
	if m.view == nil {
		return t, true
	}
	from, until := max(m.From, t.Times[0]), min(m.Until, t.Arrival())
	if beyond := m.During(m.Horizon()+1, m.Horizon()+1); !isThere(&beyond) {
		until = min(until, m.Horizon())
	}
	ends, step := until, max(motion.Tick, (until-from)/1000)
	isWalledOff := func(from float64) bool { return m.IsWalledOff(t.At(from+step/2), fastest*step/2) }
	for from <= until && isWalledOff(from) {
		from += step
	}
	for until-step > from && isWalledOff(until-step) {
		until -= step
	}
	if from > until {
		return part, false
	}
	if from == t.Times[0] && until == ends && math.IsInf(m.Until, 1) {
		return t, true
	}
	if part = t.From(from); until == from {
		return motion.Trajectory{Poses: part.Poses[:1], Times: part.Times[:1]}, true
	}
	return part.Until(until), true
}

func isThere(v *shadows.Interval) bool {
	_, radius := v.Extent(1)
	return radius >= 0
}

// SettingOff returns the mode of a still obstacle that may be someone who stands: one with a margin, and no larger than a person. It
// leaves out one that is far from a trajectory.
func (a *Account) SettingOff(obstacle int, near motion.Trajectory) (m Mode, ok bool) {
	const leastMargin, greatestReach, sigma = 0.1, 0.6, 0.1 // metres, and metres a second
	if a.Obstacles[obstacle].Source == nil {
		return m, false
	}
	o := a.Obstacles[obstacle].Source()
	box := r2.RectFromPoints(o.Footprint...)
	reach := box.Size().Norm()/2 + o.Margin
	if len(o.Footprint) == 0 || o.Margin < leastMargin || reach > greatestReach {
		return m, false
	}
	const aside = 3 // metres
	isNear := false
	for arc := range rigid.Arcs(near.Until(a.Prediction.Foresight()).Poses) {
		isNear = isNear || plane.ToSegment2(box.Center(), arc.From.Point, arc.To.Point) < aside*aside
	}
	if !isNear {
		return m, false
	}
	o.Footprint, o.Margin = []r2.Point{box.Center()}, reach
	o.VelocityCovariance = [4]float64{sigma * sigma, 0, 0, sigma * sigma}
	if m, ok = a.imagined(o); ok && a.Prediction.Walls && a.Solid() != nil && a.Solid().Clear(box.Center(), box.Center(), 0.05) {
		a.keepToFloor(&m, box.Center(), o)
	}
	return m, ok
}
