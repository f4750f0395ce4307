package spacetime

import (
	"context"
	"math"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// addTails adds the part of the graph that has no times. It leads from the last layer to the goal.
func (g *Graph) addTails(cutoff context.Context, last *layer) {
	first := make([]int32, len(g.rails)) // per rail, the vertex of its first mark
	vertexOf := func(guide, mark int) int32 {
		if mark == len(g.rails[guide].marks)-1 {
			return goalVertex
		}
		return first[guide] + int32(mark)
	}
	for guide, r := range g.rails {
		first[guide] = g.vertices
		g.vertices += int32(len(r.marks) - 1)
		for i, to := range r.marks[1:] {
			m := move{a: r.marks[i].at, b: to.at, onGuide: true}
			if i == 0 {
				m.cost = g.Guides[guide].Surcharge
			}
			g.measure(&m)
			if g.Charged > 0 && r.marks[i].distance >= g.Charged {
				m.touches = nil
			}
			g.addTail(m, vertexOf(guide, i), vertexOf(guide, i+1))
		}
	}

	for _, index := range last.places {
		if cutoff.Err() != nil {
			return
		}
		from, vertex := g.all[index], last.states[index][0].vertex
		if from.guide >= 0 {
			g.addTail(move{a: from.at, b: from.at}, vertex, vertexOf(from.guide, from.mark))
			continue
		}
		for guide := range g.rails {
			for _, mark := range g.joins(index, guide) {
				if m := (move{a: from.at, b: g.rails[guide].marks[mark].at, onGuide: mark == 0}); g.measure(&m) {
					g.addTail(m, vertex, vertexOf(guide, mark))
				}
			}
		}
	}
}

// joins returns the marks at which a place of the lattice may join a guide: one a little ahead, and the corner after it.
func (g *Graph) joins(index, guide int) []int {
	if index == start {
		return []int{0}
	}
	r, at := &g.rails[guide], g.all[index].at
	nearest, aside := 0, math.Inf(1)
	for i, m := range r.marks[:r.firstStop+1] {
		if distance := plane.Norm(m.at.Sub(at.Point)); distance < aside && m.place >= 0 {
			nearest, aside = i, distance
		}
	}
	ahead := min(r.markAt(r.marks[nearest].distance+max(g.stride, aside)), r.firstStop)
	corner := ahead
	for !r.marks[corner].isCorner {
		corner++
	}
	if corner == ahead {
		return []int{ahead}
	}
	return []int{ahead, corner}
}

func (g *Graph) addTail(m move, from, to int32) {
	g.tails = append(g.tails, step{move: &m, firstEdge: int32(len(g.ends)), edges: 1})
	g.addEdge(&m, from, to, m.length/g.Speed)
}
