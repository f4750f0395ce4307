package planner

import (
	"context"
	"errors"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/choice"
	"github.com/shadowplan/shadowplan/planner/internal/prm"
	"github.com/shadowplan/shadowplan/planner/internal/timed"
	"github.com/shadowplan/shadowplan/planner/internal/wheeled"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Planner is a roadmap with its edge risks. It is immutable and safe for concurrent use.
type Planner[O Obstacle[O]] struct {
	roadmap   *roadmap.Roadmap
	abilities *abilities[O]
	obstacles obstacles[O]
	still     backend.Still
	// refusal says why the robot and the constructor cannot work together. Every query then fails with it.
	refusal error
}

// New returns a planner without obstacles. The roadmap must lie in the robot's space.
func New[O Obstacle[O]](robot Robot[O], r *roadmap.Roadmap) *Planner[O] {
	p := &Planner[O]{roadmap: r, abilities: abilitiesOf(robot).on(r)}
	if p.abilities.steered != nil {
		p.refusal = errors.New("a robot that steers needs a planner from NewSteered")
		return p
	}
	p.still = prm.NewFixed(r, p.abilities.among(p.obstacles))
	return p
}

// NewPlanar is [New] for a roadmap that is to fit its obstacles. Each obstacle gets vertices of its own,
// which come and go with it. A query looks only at the part of the roadmap that its trip can use, and
// [Options.Shortcut] pulls its paths taut.
func NewPlanar[O Obstacle[O]](robot Planar[O], r *roadmap.Roadmap) *Planner[O] {
	p := New[O](robot, r)
	p.still = prm.NewPlanar(r, p.abilities.among(p.obstacles))
	return p
}

// NewSteered is [New] for a robot on wheels. core is a planner from [NewPlanar] for the disc within its body. With any other,
// each query fails. A query gets a roadmap of poses along that disc's paths, and wherever else the body needs them.
//
// Of two ways, it prefers the one that drives forwards. Its waypoints are so close that a robot which moves straight
// between them is within 0.25 mm of the path. Their yaws run on from the start's, without a jump at ±π.
func NewSteered[O Obstacle[O]](robot Steered[O], core *Planner[O]) *Planner[O] {
	p := &Planner[O]{roadmap: core.roadmap, abilities: abilitiesOf(robot)}
	planar, ok := core.still.(*prm.Planar)
	if !ok {
		p.refusal = errors.New("NewSteered needs a planner from NewPlanar, for the disc within the body")
		return p
	}
	p.abilities.core, p.abilities.Disc = core.abilities, core.abilities.Disc
	p.still = wheeled.New(planar, p.abilities.among(p.obstacles))
	p.still = p.open() // the core may have had obstacles
	return p
}

// Roadmap returns the roadmap. For a planner from [NewSteered] it is that of the disc within the body.
func (p *Planner[O]) Roadmap() *roadmap.Roadmap { return p.roadmap }

// Obstacles returns the obstacles, in the order of [Path.Risks]. Callers must not change the slice.
func (p *Planner[O]) Obstacles() []O { return p.obstacles.all }

// With returns a planner for exactly these obstacles, as a [Modeller] sees them. It shares p's edge risks for
// those that p has too, and their vertices unless a neighbour has changed. progress, which may be nil, is called
// by one goroutine at a time. Obstacles that move need a [Predictor], and cost nothing until a query.
func (p *Planner[O]) With(ctx context.Context, obstacles []O, progress func(done, total int)) (_ *Planner[O], err error) {
	next := *p
	if next.obstacles, err = p.abilities.sort(obstacles); err != nil {
		return nil, err
	}
	if p.refusal == nil {
		next.still, err = p.builderFor(ctx, next.obstacles, progress)
	}
	if err != nil {
		return nil, err
	}
	return &next, nil
}

// builderFor returns the graph builder among other obstacles.
func (p *Planner[O]) builderFor(ctx context.Context, next obstacles[O], progress func(done, total int)) (backend.Still, error) {
	before := make(map[string]int, len(p.obstacles.still))
	for i, o := range p.obstacles.still {
		before[o.ID()] = i
	}
	same := slices.Repeat([]int{-1}, len(next.still))
	for i, o := range next.still {
		if j, ok := before[o.ID()]; ok && o.Equal(p.obstacles.still[j]) {
			same[i] = j
		}
	}
	return p.still.With(ctx, p.abilities.among(next), same, progress)
}

// open returns the graph builder without obstacles.
func (p *Planner[O]) open() backend.Still {
	empty, _ := p.builderFor(context.Background(), obstacles[O]{}, nil) // it has nothing to fail on
	return empty
}

// builders returns those that a request may use.
func (p *Planner[O]) builders() choice.Planner {
	_, confined := p.still.(*prm.Fixed)
	inTime := timed.Builder{Confined: confined, Follows: p.follows(), OffRoadmap: p.vertices() + 2}
	return choice.Planner{Still: p.still, InTime: inTime, Lingering: p.lingering}
}

// approached returns the builders among the obstacles as they will be known from the request's horizon. It reports false if those are
// the same, or if ctx ends first.
func (p *Planner[O]) approached(ctx context.Context, r *Request) (choice.Planner, bool) {
	type approacher interface {
		Approached(from r2.Point, within, growth float64) O
	}
	all, changed := slices.Clone(p.obstacles.all), false
	for i, o := range all {
		if far, ok := any(o).(approacher); ok {
			all[i] = far.Approached(plane.Point(r.Start), r.Horizon, r.ErrorGrowth)
			changed = changed || !all[i].Equal(o)
		}
	}
	if !changed {
		return choice.Planner{}, false
	}
	nearby, err := p.With(ctx, all, nil)
	if err != nil {
		return choice.Planner{}, false
	}
	return nearby.builders(), true
}

// lingering returns the graph builder in which some of the movers stand still, if they linger. It returns nil if none does, or if ctx
// ends first.
func (p *Planner[O]) lingering(ctx context.Context, movers []int, horizon float64) backend.Still {
	still := slices.Clip(p.obstacles.still)
	for _, i := range movers {
		if o, ok := p.abilities.predictor.Lingering(p.obstacles.movers[i], horizon); ok {
			still = append(still, o)
		}
	}
	if len(still) == len(p.obstacles.still) {
		return nil
	}
	wary, err := p.builderFor(ctx, obstacles[O]{all: still, still: still}, nil)
	if err != nil {
		return nil
	}
	return wary
}
