package pedestrians

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
	"github.com/shadowplan/shadowplan/tracking"
)

// The simulation ticks five times for each array of detections, and the robot plans at every second array.
const (
	ticksPerDetection = 5
	ticksPerPlan      = 10
	tick              = detectorPeriod / ticksPerDetection
	timeLimit         = 100 * time.Millisecond
)

// trip is how one rule did on one crossing.
type trip struct {
	seconds float64
	arrived bool
	// nearest is the least gap to a person. It is 0 or less if they have collided.
	nearest   float64
	claims    []claim
	planTimes []float64 // seconds
}

// claim is a plan's stated risk up to the horizon, and whether driving exactly that would have touched someone.
type claim struct {
	stated   float64
	collides bool
}

// driver is a robot on its crossing.
type driver struct {
	*crossing
	rule
	trip
	planner *planner.Planner[*shadows.Field]
	tracker tracking.Tracker

	at, velocity r2.Point
	plan         timedPath // its times are the recording's
	history      planner.History
}

// timedPath is a way with a time for each point.
type timedPath struct{ person }

// where returns the place at a time. Before and after its times the robot stands.
func (p *timedPath) where(time float64) r2.Point {
	at, _ := p.at(min(max(time, p.first()), p.last()))
	return at
}

// drive takes a rule through a crossing.
func (c *crossing) drive(ctx context.Context, r rule) (trip, error) {
	d := &driver{crossing: c, rule: r, trip: trip{nearest: math.Inf(1)}, at: c.start}
	if err := d.setUp(ctx); err != nil {
		return trip{}, err
	}
	detector := newDetector(c)
	for i := -int(math.Round(warmUp / tick)); !d.arrived && d.seconds < longestTrip && ctx.Err() == nil; i++ {
		now := c.begins + float64(i)*tick
		if i%ticksPerDetection == 0 {
			if err := d.tracker.Detections(now, detector.detect(now)); err != nil {
				return trip{}, err
			}
		}
		if i < 0 {
			continue
		}
		if i%ticksPerPlan == 0 {
			if err := d.replan(ctx, now); err != nil {
				return trip{}, err
			}
		}
		d.move(now)
		d.seconds += tick
		d.arrived = plane.Norm(d.at.Sub(c.goal)) <= arrivedWithin
		d.nearest = min(d.nearest, gap(c.people, d.at, now+tick, 0))
	}
	return d.trip, nil
}

// setUp makes a planner for an open floor round the trip.
func (d *driver) setUp(ctx context.Context) error {
	const aside = 10 // metres
	disc, err := robot.NewDisc(robotRadius, r2.RectFromPoints(d.start, d.goal).ExpandedByMargin(aside), nil)
	if err == nil && d.maxRisk > 0 {
		disc, err = disc.WithTrackingError(trackingError)
	}
	if err == nil {
		disc, err = disc.WithModel(model)
	}
	if err != nil {
		return err
	}
	r, err := roadmap.Build(ctx, disc, roadmap.Options{Samples: 60, Seed: defaults.Seed})
	if err == nil {
		d.planner = planner.NewPlanar[*shadows.Field](disc, r)
	}
	return err
}

// move steers for where the plan is a moment later, within the robot's limits.
func (d *driver) move(now float64) {
	const ahead = 0.3 // seconds
	wanted := plane.AtMost(d.plan.where(now+ahead).Sub(d.at).Mul(1/ahead), topSpeed)
	d.velocity = d.velocity.Add(plane.AtMost(wanted.Sub(d.velocity), acceleration*tick))
	d.at = d.at.Add(d.velocity.Mul(tick))
}

// replan takes the selected path, or the safest if none is selected. If there is none at all, the robot stops.
func (d *driver) replan(ctx context.Context, now float64) error {
	began := time.Now()
	obstacles, err := d.obstacles(d.tracker.Tracks())
	if err == nil {
		d.planner, err = d.planner.With(context.WithoutCancel(ctx), obstacles, nil)
	}
	if err != nil {
		return err
	}
	r := planner.Request{Start: plane.Config(d.at), Goal: plane.Config(d.goal), LeaveShadows: true, History: d.history, KeepRoute: defaults.KeepRoute}
	r.Options = planner.Options{EpsRisk: defaults.Eps, EpsLength: defaults.Eps, MaxRisk: max(d.maxRisk, 0.01), Shortcut: true}
	r.Timing = planner.Timing{Speed: topSpeed, PredictionHorizon: horizon, ConstantSpeed: d.constantSpeed}
	r.Acceleration, r.Velocity = acceleration, [2]float64{d.velocity.X, d.velocity.Y}
	limited, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	choice, _ := d.planner.Choose(limited, r)
	d.planTimes = append(d.planTimes, time.Since(began).Seconds())

	d.history = choice.History()
	if len(choice.Paths) == 0 || d.constantSpeed && choice.Selected < 0 { // Nav2 stops when it is refused
		d.plan = timedPath{person{[]float64{now}, []r2.Point{d.at}}}
		return nil
	}
	path := choice.Paths[len(choice.Paths)-1]
	if choice.Selected >= 0 {
		path = choice.Paths[choice.Selected]
	}
	d.follow(path, now)
	if d.maxRisk > 0 {
		d.claims = append(d.claims, d.check(now))
	}
	return nil
}

// follow makes a path the plan. One without times is driven at full speed.
func (d *driver) follow(path planner.Path, now float64) {
	d.plan = timedPath{person{places: plane.Points(path.Waypoints)}}
	for i := range path.Waypoints {
		after := plane.Length(d.plan.places[:i+1]) / topSpeed
		if path.Times != nil {
			after = path.Times[i]
		}
		d.plan.times = append(d.plan.times, now+after)
	}
}

// check returns the plan's claim, for a robot without a tracking error, against the people who are in view now.
func (d *driver) check(now float64) (c claim) {
	until := min(now+horizon, d.plan.last())
	var way []shadows.Pose
	var times []float64
	for _, t := range append(slices.DeleteFunc(slices.Clone(d.plan.times), func(t float64) bool { return t >= until }), until) {
		way, times = append(way, shadows.Pose{Point: d.plan.where(t)}), append(times, min(t-now, horizon))
	}
	var risks []float64
	for _, o := range d.planner.Obstacles() {
		risks = append(risks, o.Forecast(robotRadius, horizon).Risk(way, times))
	}
	c.stated = planner.TotalRisk(d.planner.Obstacles(), risks)

	inView := slices.DeleteFunc(slices.Clone(d.people), func(p *person) bool { return p.first() > now || p.last() < now })
	for t := now; t <= until && !c.collides; t += tick {
		c.collides = gap(inView, d.plan.where(t), t, 0) <= 0
	}
	return c
}
