package maneuver

import (
	"cmp"
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/search"
)

// Terrain is the roadmap of the disc within the body. It tells an exploration how far each place is from either end.
type Terrain struct {
	search.RiskProblem
	Points []r2.Point // of its vertices
	Index  *plane.Index
	// Centre is the disc's, about the robot's origin, and Sees reports whether no wall lies between two places.
	Centre r2.Point
	Sees   func(a, b r2.Point) bool
}

// costs returns the length of each edge with its tolls.
func (t *Terrain) costs(aim Aim) []float64 {
	costs := slices.Clone(t.Length)
	for i, o := range t.Obstacles {
		for k, e := range o.Edges {
			if costs[e] += aim.toll(o.Risks, i, int(o.Levels[k])); o.Risks[o.Levels[k]-1] == 1 {
				costs[e] = math.Inf(1)
			}
		}
	}
	return costs
}

// field estimates the distance from any place to one end.
type field struct {
	*Terrain
	distances search.Distances
	side      float64
	anchors   map[[2]int32]int32 // per square of that side, the vertex through which its places are measured
}

// unreachable is the distance of a place from which the disc has no way.
const unreachable = 1e6

func (f *field) from(p r2.Point) float64 {
	square := [2]int32{int32(int64(math.Floor(p.X / f.side))), int32(int64(math.Floor(p.Y / f.side)))}
	anchor, known := f.anchors[square]
	if !known {
		anchor = f.anchorOf(p)
		f.anchors[square] = anchor
	}
	return f.through(p, anchor)
}

func (f *field) through(p r2.Point, vertex int32) float64 {
	return plane.Norm(f.Points[vertex].Sub(p)) + min(f.distances.From(int(vertex)), unreachable)
}

// anchorOf returns the best of the nearest vertices that a place sees, or else the nearest.
func (f *field) anchorOf(p r2.Point) int32 {
	near := f.Index.Nearest(p, 12)
	nearest := near[0]
	slices.SortFunc(near, func(u, v int32) int { return cmp.Compare(f.through(p, u), f.through(p, v)) })
	if i := slices.IndexFunc(near, func(v int32) bool { return f.Sees(p, f.Points[v]) }); i >= 0 {
		return near[i]
	}
	return nearest
}
