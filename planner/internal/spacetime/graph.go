package spacetime

import (
	"context"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/search"
)

// Graph is a world's problem. Its obstacles are the still ones, and then the movers.
type Graph struct {
	search.RiskProblem
	*places

	times    []float64 // of the layers
	steps    [][]step  // from each layer but the last, by the place that they leave
	tails    []step
	ends     [][2]int32
	timed    int // how many edges come before the tails
	vertices int32
}

const (
	startVertex = iota
	goalVertex
)

// step is a move at one time. A steady robot has an edge for each heading from which it can turn into it.
type step struct {
	*move
	firstEdge, edges int32
}

// layer holds the vertices of one time.
type layer struct {
	places []int
	states [][]state // by place
}

// state is a vertex. If the next move depends on the last, it has that one's velocity, in strides a step.
type state struct {
	vertex   int32
	velocity r2.Point
	// change is the most by which the next move's velocity may differ.
	change  float64
	onGuide bool
	// unmoved says that a steady robot has not set off yet. Its velocity is then the way that it faces.
	unmoved bool
}

func (s *state) allows(m *move, velocity r2.Point) bool {
	difference := velocity.Sub(s.velocity)
	return s.onGuide && m.onGuide || difference.Dot(difference) <= s.change*s.change
}

// NewGraph builds the problem.
func NewGraph(w *World) (*Graph, error) {
	span, steps := w.steps()
	g := &Graph{places: newPlaces(w, span/float64(steps), steps), times: []float64{0}, vertices: 2}
	expected := min(100*steps*steps*steps, 6000*steps) // edges
	g.ends, g.Length = make([][2]int32, 0, expected), make([]float64, 0, expected)
	g.Start, g.Goal = startVertex, goalVertex
	for _, l := range w.Still {
		g.Obstacles = append(g.Obstacles, search.Obstacle{Risks: l.steering()})
	}

	first := state{vertex: startVertex, unmoved: w.Steady}
	first.velocity, first.change = w.firstVelocity()
	now := &layer{places: []int{start}, states: [][]state{start: {first}}}
	for i := 1; i <= steps; i++ {
		g.times = append(g.times, span*(float64(i)/float64(steps)))
		now = g.addLayer(now, g.changeAfter(i))
	}
	g.timed = len(g.ends)
	g.addTails(now)

	movers := make([]search.Obstacle, len(w.Movers))
	var err error
	_ = parallel.For(context.Background(), len(movers)+1, func(i int) { // Background never ends.
		if i == 0 {
			g.Graph, err = search.NewDigraph(int(g.vertices), g.ends)
		} else {
			movers[i-1] = g.follow(&w.Movers[i-1])
		}
	})
	g.Obstacles = append(g.Obstacles, movers...)
	return g, err
}

// addLayer adds the edges from a layer, and returns the next. Unless the velocity may change by any amount there, each
// move gets a vertex of its own.
func (g *Graph) addLayer(now *layer, change float64) *layer {
	next := &layer{}
	reach := func(m *move, velocity r2.Point) int32 {
		for m.to >= len(next.states) {
			next.states = append(next.states, nil)
		}
		states := next.states[m.to]
		switch {
		case m.to == goal:
			return goalVertex
		case states == nil:
			next.places = append(next.places, m.to)
		case math.IsInf(change, 1):
			return states[0].vertex
		}
		next.states[m.to] = append(states, state{vertex: g.vertices, velocity: velocity, change: change, onGuide: m.onGuide && g.Steady})
		g.vertices++
		return g.vertices - 1
	}
	steps := make([]step, 0, len(now.places)*(len(g.offsets)+3))
	for _, index := range now.places {
		states, moves := now.states[index], g.movesFrom(index)
		for i := range moves {
			m := &moves[i]
			if g.all[m.to].lastStep <= len(g.steps) {
				continue
			}
			s, to, velocity := step{move: m, firstEdge: int32(len(g.ends))}, int32(-1), g.velocity(m)
			waits := g.Steady && m.length == 0 && m.to == start
			for k := range states {
				from := &states[k]
				if waits && !from.unmoved || !waits && !from.allows(m, velocity) {
					continue
				}
				if to < 0 {
					to = reach(m, velocity)
				}
				cost := g.duration(m)
				if waits {
					next.states[start][len(next.states[start])-1] = state{to, from.velocity, afterTurning(from.change, g.step), false, true}
				} else if g.Steady && !from.unmoved && !(from.onGuide && m.onGuide) {
					cost += turningCost * g.step * plane.Norm(velocity.Sub(from.velocity))
				}
				g.addEdge(m, from.vertex, to, cost)
				s.edges++
			}
			if s.edges > 0 {
				steps = append(steps, s)
			}
		}
	}
	g.steps = append(g.steps, steps)
	return next
}

func (g *Graph) duration(m *move) float64 {
	if m.to == goal {
		return min(m.length/g.Speed, g.step)
	}
	return g.step
}

func (g *Graph) addEdge(m *move, from, to int32, duration float64) {
	for _, t := range m.touches {
		step{firstEdge: int32(len(g.ends)), edges: 1}.touch(&g.Obstacles[t.obstacle], t.level)
	}
	g.ends = append(g.ends, [2]int32{from, to})
	g.Length = append(g.Length, duration+m.cost)
}

// touch gives the step's edges a level of an obstacle, if that is above 0.
func (s step) touch(o *search.Obstacle, level int) {
	for e := s.firstEdge; level > 0 && e < s.firstEdge+s.edges; e++ {
		o.Edges = append(o.Edges, e)
		o.Levels = append(o.Levels, uint16(level))
	}
}

// follow returns the edges that touch a mover.
func (g *Graph) follow(m *Mover) search.Obstacle {
	scratch := touchLists.Get().(*search.Obstacle)
	defer touchLists.Put(scratch)
	o := search.Obstacle{Edges: scratch.Edges[:0], Levels: scratch.Levels[:0]}
	faint := m.Ladder.Faint
	for i, steps := range g.steps {
		from, to := g.times[i], g.times[i+1]
		during := m.During(from, to)
		if !during.Within(g.all[start].at, to*g.Speed, faint) {
			continue
		}
		at, near := r2.Point{X: math.NaN()}, false
		for _, s := range steps {
			if s.a != at {
				at = s.a
				near = during.Within(at, g.stride, faint)
			}
			switch {
			case !near:
			case len(s.corners) > 0 || s.to == goal:
				s.touch(&o, m.levelAlong(s.move, from, min(from+g.duration(s.move), to))-faint)
			case !m.excuses(&during, from, at, s.b):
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
func (m *Mover) levelAlong(along *move, from, to float64) int {
	p := Path{Points: []r2.Point{along.a}, Times: []float64{from}}
	p.follow(along, to)
	return m.Level(m.Charged(p))
}

// follow goes on along a move at an even speed, so as to end at a time.
func (p *Path) follow(m *move, until float64) {
	speed := m.length / (until - p.Arrival())
	for _, corner := range m.corners {
		if corner != m.b {
			p.drive(corner, speed)
		}
	}
	p.add(m.b, max(until, p.Arrival()))
}

// moveOf returns the move of an edge, which is among some steps.
func moveOf(steps []step, edge int) *move {
	return steps[sort.Search(len(steps), func(i int) bool { return int(steps[i].firstEdge) > edge })-1].move
}

// Path returns the path along some edges from the start to the goal.
func (g *Graph) Path(edges []int) Path {
	p := Path{Points: []r2.Point{g.all[start].at}, Times: []float64{0}}
	for i, e := range edges {
		if e < g.timed {
			m := moveOf(g.steps[i], e)
			p.follow(m, min(g.times[i]+g.duration(m), g.times[i+1]))
		} else {
			p.drive(moveOf(g.tails, e).b, g.Speed)
		}
	}
	if g.Steady {
		p = p.steadied(g.Speed)
	}
	p.Loose = g.countLoose(p)
	return p.merged()
}
