package spacetime

import (
	"math"
	"slices"
	"sync"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/search"
)

// touchesOf returns the edges that touch a mover.
func (g *Graph) touchesOf(m *Mover) search.Obstacle {
	if m.Ladder.isFaint() {
		return search.Obstacle{}
	}
	scratch := touchLists.Get().(*search.Obstacle)
	defer touchLists.Put(scratch)
	o := search.Obstacle{Edges: scratch.Edges[:0], Levels: scratch.Levels[:0]}
	faint := m.Ladder.Faint
	for i, steps := range g.steps {
		from, to := g.times[i], g.times[i+1]
		during := m.During(from, to)
		if !during.Within(g.all[start].at.Point, to*g.Speed, faint) {
			continue
		}
		at, near := rigid.Pose{Yaw: math.NaN()}, false
		for _, s := range steps {
			if s.a != at {
				at = s.a
				near = during.Within(at.Point, g.stride, faint)
			}
			switch {
			case !near:
			case len(s.corners) > 0 || s.to == goal:
				s.touch(&o, m.levelAlong(s.move, g.Speed, from, min(from+g.duration(s.move), to))-faint)
			case !m.Forgives(&during, from, at, s.b):
				s.touch(&o, during.Level(at, s.b, faint)-faint)
			}
		}
	}
	beyond := m.During(g.Horizon+1, g.Horizon+2)
	for _, s := range g.tails {
		s.touch(&o, beyond.Level(s.a, s.b, faint)-faint)
	}
	*scratch = o
	return search.Obstacle{Risks: m.Ladder.steering(), Edges: slices.Clone(o.Edges), Levels: slices.Clone(o.Levels)}
}

// touchLists spares each mover's lists from growing step by step.
var touchLists = sync.Pool{New: func() any { return new(search.Obstacle) }}

// levelAlong returns the level of a move that has corners, between two times.
func (m *Mover) levelAlong(along *move, speed, from, to float64) int {
	p := Path{Trajectory: motion.Trajectory{Poses: []rigid.Pose{along.a}, Times: []float64{from}}}
	p.follow(along, speed, to)
	return m.Level(m.Charged(p.Trajectory))
}
