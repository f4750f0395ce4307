// Package route is the graph builder of a controller. Its graph is one route that another planner has found, as far as that is open.
package route

import (
	"context"
	"fmt"
	"math"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
)

// Builder has a route of two poses or more, which passes near a query's start. It ignores the query's goal.
type Builder struct {
	route []rigid.Pose
	world *trip.World
}

// New returns one.
func New(route []rigid.Pose, w *trip.World) *Builder { return &Builder{route, w} }

// Roadmap implements backend.Still. There is none.
func (*Builder) Roadmap() *roadmap.Roadmap { return nil }

// World implements backend.Still.
func (b *Builder) World() *trip.World { return b.world }

// With implements backend.Still.
func (b *Builder) With(_ context.Context, w *trip.World, _ []int, _ func(done, total int)) (backend.Still, error) {
	return New(b.route, w), nil
}

// Grain implements backend.Still.
func (*Builder) Grain() float64 { return 0 }

// Build implements backend.Builder.
func (b *Builder) Build(q backend.Query) (*backend.Graph, error) {
	search := func(context.Context, func([]trip.Path)) (trip.Front, error) {
		open, blocked := openPart(&q, b.route)
		return trip.Front{Paths: []trip.Path{q.Account.Estimate(rigid.Configs(open, q.Account.Dim()))}, Blocked: blocked}, nil
	}
	return &backend.Graph{Start: 0, Goal: 1, Next: func() int { return 2 }, Search: search}, nil
}

// openPart returns a route up to the first thing that blocks it, and what that is. If the very beginning is blocked, the part is a
// token step from the start.
func openPart(q *backend.Query, route []rigid.Pose) (open []rigid.Pose, blocked string) {
	const step, token = 0.05, 1e-3 // metres
	blockerOf := blockerTest(q)
	open = route[:1:1]
	for arc := range rigid.Arcs(route) {
		passed, steps := 0.0, math.Ceil(arc.Travel(q.Account.Reach())/step)
		if blockerOf(arc) == "" {
			passed = steps
		}
		for passed < steps && blocked == "" {
			if blocked = blockerOf(arc.Part(passed/steps, (passed+1)/steps)); blocked == "" {
				passed++
			}
		}
		if blocked == "" {
			open = append(open, arc.To)
			continue
		}
		if passed > 0 {
			open = append(open, arc.At(passed/steps))
		}
		break
	}
	if len(open) == 1 {
		start := rigid.PoseOf(q.Start)
		open = []rigid.Pose{start, start.Drive(token, 0)}
	}
	return open, blocked
}

// blockerTest returns the function that names what a motion must not be driven for, or nothing. An obstacle blocks only at twice the
// limit, since the route may use all of that, and each sighting is a little different.
func blockerTest(q *backend.Query) func(rigid.Arc) string {
	a, most := q.Account, min(2*q.Limit, 0.5)
	configs, levels := rigid.ConfigPair(a.Dim()), make([]int, len(a.Obstacles))
	return func(arc rigid.Arc) string {
		from, to := configs(arc.From, arc.To)
		if a.Check(to) != nil || !a.Connects(from, to) && (a.Escaper == nil || a.Check(from) == nil || !a.Escaper.Escapes(from, to)) {
			return "a wall, a keepout zone or the edge of the map"
		}
		a.EstimateStep(from, to, levels)
		for i, level := range levels {
			if o := a.Obstacles[i]; rung.Risk(o.Risks, level) > most {
				return fmt.Sprintf("obstacle %.80q", o.ID)
			}
		}
		return ""
	}
}
