package prm

import (
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// joiner finds the edges of one obstacle's bends, and their risks.
type joiner struct {
	*Planar
	own        *part
	neighbours []int32                            // the obstacles in its surroundings, itself included, in rising order
	measure    func(a, b []float64, levels []int) // against those
	levels     []int                              // scratch
	result     partEdges
}

// join returns the edges of a part. occupied holds a box for each obstacle, around it and its bends.
func (f *refit) join(i int, occupied *boxes) *partEdges {
	own := &f.bends.parts[i]
	// The bends must reach the ends of the roadmap's edges that the obstacle cuts.
	reach := max(2*f.edgeLength, min(own.zone.Size().X, own.zone.Size().Y)/2)
	for _, e := range f.edgeRisks[i].Edges {
		reach = max(reach, f.roadmap.Lengths()[e])
	}
	j := joiner{Planar: f.Planar, own: own}
	j.result.surroundings = own.box.ExpandedByMargin(reach)
	j.neighbours = occupied.overlapping(j.result.surroundings)
	for _, k := range j.neighbours {
		j.result.ids = append(j.result.ids, f.world.Obstacles[k].ID)
	}
	j.measure, j.levels = f.world.Among(j.neighbours), make([]int, len(j.neighbours))

	const edgesPerBend = 12 // about
	j.result.edges = make([]bendEdge, 0, edgesPerBend*len(own.bends))
	j.result.touches = make([]bendTouch, 0, 2*edgesPerBend*len(own.bends))

	joined := make(map[[2]int32]bool, edgesPerBend*len(own.bends))
	for v, bend := range own.bends {
		from := own.first + int32(v)
		toBend := func(to int32) bool {
			pair := [2]int32{min(from, to), max(from, to)}
			joined[pair] = joined[pair] || j.toBend(from, to)
			return joined[pair]
		}
		if bend.Next >= 0 {
			toBend(own.first + int32(bend.Next))
		}
		fan := plane.Fan{From: bend.At, Reach: reach, Outward: bend.Outward}
		f.bends.index.Join(fan, toBend)
		f.vertices.Join(fan, func(to int32) bool {
			return j.add(from, bendEdge{neighbour: onRoadmap, to: to}, f.roadmap.Config(int(to)))
		})
	}
	return new(j.result)
}

func (j *joiner) toBend(from, to int32) bool {
	owner := j.bends.owner[to]
	neighbour, _ := slices.BinarySearch(j.neighbours, owner)
	return j.add(from, bendEdge{neighbour: int32(neighbour), to: to - j.bends.parts[owner].first}, j.bends.configs[to])
}

// add keeps an edge from a bend to a configuration, and reports whether the robot can take it.
func (j *joiner) add(from int32, e bendEdge, to []float64) bool {
	at := j.bends.configs[from]
	if !j.world.Connects(at, to) {
		return false
	}
	j.measure(at, to, j.levels)
	touches := j.result.touches
	for k, level := range j.levels {
		if level == 0 {
			continue
		}
		if j.world.Obstacles[j.neighbours[k]].Risks[level-1] == 1 {
			return false
		}
		touches = append(touches, bendTouch{int32(k), uint16(level)})
	}
	e.from = from - j.own.first
	e.length = j.world.Distance(at, to)
	e.touchesEnd = int32(len(touches))
	j.result.touches = touches
	j.result.edges = append(j.result.edges, e)
	return true
}
