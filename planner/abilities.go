package planner

import (
	"fmt"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// abilities is a robot, with each of its optional interfaces resolved once. One that it lacks is nil.
type abilities[O Obstacle[O]] struct {
	trip.Robot
	robot     Robot[O]
	modeller  Modeller[O]
	pricer    Pricer[O]
	leaver    Leaver[O]
	predictor Predictor[O]
	planar    Planar[O]
	steered   Steered[O]
	deepen    func(a, b []float64, obstacles []O, levels []int)
	measurer  EdgeMeasurer[O]
	edgesOf   func(O) ([]int32, []uint16)
	core      *abilities[O] // of the disc within a robot on wheels
}

func abilitiesOf[O Obstacle[O]](robot Robot[O]) *abilities[O] {
	a := &abilities[O]{Robot: trip.Robot{Space: robot}, robot: robot}
	a.Escaper, _ = robot.(roadmap.Escaper)
	a.Disc, _ = robot.(roadmap.Round)
	if walled, ok := robot.(interface{ Walls() *roadmap.Grid }); ok {
		a.Walls = walled.Walls()
	}
	a.modeller, _ = robot.(Modeller[O])
	a.pricer, _ = robot.(Pricer[O])
	a.leaver, _ = robot.(Leaver[O])
	a.predictor, _ = robot.(Predictor[O])
	a.planar, _ = robot.(Planar[O])
	a.measurer, _ = robot.(EdgeMeasurer[O])
	a.deepen = deepenOf(robot)
	if a.steered, _ = robot.(Steered[O]); a.steered != nil {
		a.Wheels = wheelsOf(a.steered)
	}
	return a
}

func wheelsOf[O any](robot Steered[O]) *trip.Wheels {
	w := &trip.Wheels{Body: r2.RectFromPoints(robot.Footprint()...), CoreCentre: robot.CoreCentre(), Gap: robot.Gap}
	for _, corner := range robot.Footprint() {
		w.Reach = max(w.Reach, plane.Norm(corner))
	}
	radius, forwardOnly := robot.Steering()
	w.Steering = maneuver.NewSteering(radius, forwardOnly, w.Reach)
	return w
}

// on adds the robot's index of a roadmap.
func (a *abilities[O]) on(r *roadmap.Roadmap) *abilities[O] {
	if indexer, ok := a.robot.(Indexer[O]); ok {
		a.edgesOf = indexer.Index(r)
	}
	return a
}

// obstacles is a list as it was given, and its two kinds.
type obstacles[O any] struct{ all, still, movers []O }

func moves[O any](o O) bool {
	m, ok := any(o).(interface{ Moves() bool })
	return ok && m.Moves()
}

// sort returns a list as the robot sees it.
func (a *abilities[O]) sort(all []O) (list obstacles[O], err error) {
	if a.modeller != nil {
		all = a.modeller.Modelled(all)
	}
	list.all = slices.Clone(all)
	seen := make(map[string]bool, len(all))
	for _, o := range all {
		switch {
		case seen[o.ID()]:
			return list, fmt.Errorf("obstacle %q: the id is repeated", o.ID())
		case !moves(o):
			list.still = append(list.still, o)
		case a.predictor == nil:
			return list, fmt.Errorf("obstacle %q moves, and only a disc or a polygon can plan among moving obstacles", o.ID())
		default:
			list.movers = append(list.movers, o)
		}
		seen[o.ID()] = true
	}
	return list, nil
}

// among returns the robot among some obstacles. The rest of the planner then need not know their type.
func (a *abilities[O]) among(list obstacles[O]) *trip.World {
	w := &trip.World{Robot: &a.Robot, SharedError: sharesError(list.all), Imagine: a.imagine}
	w.Obstacles = slices.Grow(w.Obstacles, len(list.still))
	for _, o := range list.all {
		if w.Moves = append(w.Moves, moves(o)); moves(o) {
			forecast := func(horizon float64) *shadows.Forecast { return a.predictor.Forecast(o, horizon) }
			w.Movers = append(w.Movers, trip.Mover{ID: o.ID(), Forecast: forecast, Source: sourceOf(o)})
		} else {
			w.Obstacles = append(w.Obstacles, describe(o))
		}
	}
	if a.core != nil {
		w.Core = a.core.among(obstacles[O]{all: list.still, still: list.still})
	}
	a.measure(w, list.still)
	return w
}

func describe[O Obstacle[O]](o O) trip.Obstacle {
	described := trip.Obstacle{ID: o.ID(), Risks: o.Risks(), Source: sourceOf(o)}
	if a, ok := any(o).(Approximator); ok && a.Approximate() {
		described.Bound = a.Bound
	}
	if d, ok := any(o).(interface{ Deviation() float64 }); ok {
		described.Deviation = d.Deviation()
	}
	return described
}

func sourceOf[O any](o O) func() shadows.Obstacle {
	if f, ok := any(o).(*shadows.Field); ok {
		return f.Obstacle
	}
	return nil
}

// imagine is trip.World.Imagine.
func (a *abilities[O]) imagine(source shadows.Obstacle) func(horizon float64) *shadows.Forecast {
	fields, err := shadows.Compile(source)
	imagined, ok := any(fields).([]O)
	if err != nil || !ok || a.predictor == nil {
		return nil
	}
	if a.modeller != nil {
		imagined = a.modeller.Modelled(imagined)
	}
	return func(horizon float64) *shadows.Forecast { return a.predictor.Forecast(imagined[0], horizon) }
}

func sharesError[O any](obstacles []O) bool {
	return slices.ContainsFunc(obstacles, func(o O) bool {
		a, ok := any(o).(Approximator)
		return ok && a.SharesError()
	})
}
