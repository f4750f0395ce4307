package spacetime

import (
	"context"
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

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

// addLayer adds the edges from a layer, and returns the next. change is by how much the velocity may change there.
func (g *Graph) addLayer(cutoff context.Context, now *layer, change float64) *layer {
	next := &layer{}
	steps := make([]step, 0, len(now.places)*(len(g.offsets)+3))
	for _, index := range now.places {
		if cutoff.Err() != nil {
			break
		}
		moves := g.movesFrom(index)
		for i := range moves {
			s := step{move: &moves[i], firstEdge: int32(len(g.ends))}
			switch {
			case g.all[s.to].lastStep <= len(g.steps):
			case g.ConstantSpeed && s.to == start && s.length == 0:
				g.addWait(s.move, now.states[index], next, change)
			default:
				g.addDrive(s.move, now.states[index], next, change)
			}
			if s.edges = int32(len(g.ends)) - s.firstEdge; s.edges > 0 {
				steps = append(steps, s)
			}
		}
	}
	g.steps = append(g.steps, steps)
	return next
}

// addDrive adds an edge along a move from each state that allows it.
func (g *Graph) addDrive(m *move, states []state, next *layer, change float64) {
	to, velocity := int32(-1), g.velocity(m)
	for i := range states {
		from := &states[i]
		if !from.allows(m, velocity) {
			continue
		}
		if to < 0 {
			to = g.reach(next, m.to, state{velocity: velocity, change: change, onGuide: m.onGuide && g.ConstantSpeed}, math.IsInf(change, 1))
		}
		cost := g.duration(m)
		if followsGuide := from.onGuide && m.onGuide; g.ConstantSpeed && !from.unmoved && !followsGuide {
			cost += turningCost * g.step * plane.Norm(velocity.Sub(from.velocity))
		}
		g.addEdge(m, from.vertex, to, cost)
	}
}

// addWait adds the edge on which a steady robot has still not set off.
func (g *Graph) addWait(m *move, states []state, next *layer, change float64) {
	for _, from := range states {
		if from.unmoved {
			later := state{velocity: from.velocity, change: afterTurning(from.change, g.step), unmoved: true}
			g.addEdge(m, from.vertex, g.reach(next, start, later, math.IsInf(change, 1)), g.step)
		}
	}
}

// reach returns the vertex of a state at a place. If shared is set, the place has one vertex for all of its states.
func (g *Graph) reach(l *layer, place int, s state, shared bool) int32 {
	for place >= len(l.states) {
		l.states = append(l.states, nil)
	}
	switch states := l.states[place]; {
	case place == goal:
		return goalVertex
	case states == nil:
		l.places = append(l.places, place)
	case shared:
		return states[0].vertex
	}
	s.vertex = g.vertices
	g.vertices++
	l.states[place] = append(l.states[place], s)
	return s.vertex
}
