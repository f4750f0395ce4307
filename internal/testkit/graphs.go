package testkit

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Graph is a query on a list of edges.
type Graph struct {
	Vertices    int
	Edges       [][2]int32
	Directed    bool
	Start, Goal int
}

// RandomGraph returns a tiny graph that may have loops, parallel edges, a goal out of reach or a
// goal at the start.
func RandomGraph(rng *rand.Rand) Graph {
	n := 1 + rng.IntN(8)
	g := Graph{Vertices: n, Directed: rng.IntN(3) == 0, Start: rng.IntN(n), Goal: rng.IntN(n)}
	for range n + rng.IntN(2*n) {
		g.Edges = append(g.Edges, [2]int32{rng.Int32N(int32(n)), rng.Int32N(int32(n))})
	}
	return g
}

// Steps calls visit for each edge that can be taken from v.
func (g Graph) Steps(v int, visit func(edge, to int)) {
	for e, ends := range g.Edges {
		if int(ends[0]) == v {
			visit(e, int(ends[1]))
		} else if int(ends[1]) == v && !g.Directed {
			visit(e, int(ends[0]))
		}
	}
}

// BruteForce returns the front over every simple path. A path whose cost is nil does not count.
func (g Graph) BruteForce(cost func(edges []int) []float64) (front [][]float64) {
	var walk func(v int, edges, seen []int)
	walk = func(v int, edges, seen []int) {
		if v == g.Goal {
			if c := cost(edges); c != nil {
				Minimal(&front, c)
			}
			return
		}
		g.Steps(v, func(edge, to int) {
			if !slices.Contains(seen, to) {
				walk(to, append(edges, edge), append(seen, to))
			}
		})
	}
	walk(g.Start, nil, []int{g.Start})
	return front
}

// Fixpoint returns for each vertex the undominated vectors over all walks from the start, by plain
// label correcting. It serves where there are too many paths to list. extend may return nil.
func (g Graph) Fixpoint(initial []float64, extend func(v []float64, edge int) []float64) [][][]float64 {
	type label struct {
		vertex int
		vector []float64
	}
	sets := make([][][]float64, g.Vertices)
	sets[g.Start] = [][]float64{initial}
	for queue := []label{{g.Start, initial}}; len(queue) > 0; queue = queue[1:] {
		l := queue[0]
		g.Steps(l.vertex, func(edge, to int) {
			if next := extend(slices.Clone(l.vector), edge); next != nil && Minimal(&sets[to], next) {
				queue = append(queue, label{to, next})
			}
		})
	}
	return sets
}

// Obstacle has the fields of search.Obstacle.
type Obstacle struct {
	Risks  []float64
	Edges  []int32
	Levels []uint16
}

// World is a risk problem with dense edge risks.
type World struct {
	Graph
	Length []float64
	Risk   [][]float64 // per obstacle and edge
}

// RandomWorld returns a tiny world full of ties, with edges of length 0 and risks of 0 and 1.
func RandomWorld(rng *rand.Rand) World {
	w := World{Graph: RandomGraph(rng)}
	ties := rng.IntN(2) == 0
	for range w.Edges {
		if ties {
			w.Length = append(w.Length, float64(rng.IntN(4)))
		} else {
			w.Length = append(w.Length, rng.Float64()*5)
		}
	}
	palette := []float64{0, 0, 0, 0, 0, 0, 1e-12, 0.01, 0.1, 0.1, 0.11, 0.2, 0.3, 0.5, 0.9, 1}
	for range rng.IntN(5) {
		risks := make([]float64, len(w.Edges))
		for e := range risks {
			risks[e] = palette[rng.IntN(len(palette))]
		}
		w.Risk = append(w.Risk, risks)
	}
	return w
}

// PlanarWorld returns a small roadmap among round obstacles, where floors, forgetting and shortcuts
// all come into play.
func PlanarWorld(rng *rand.Rand, vertices, obstacles int) World {
	w := World{Graph: Graph{Vertices: vertices, Goal: 1, Directed: rng.IntN(4) == 0}}
	points := [][2]float64{{0.1, rng.Float64()}, {1.9, rng.Float64()}}
	for len(points) < vertices {
		points = append(points, [2]float64{2 * rng.Float64(), rng.Float64()})
	}
	for u, p := range points {
		for v, q := range points {
			d := math.Hypot(p[0]-q[0], p[1]-q[1])
			if d*d*float64(vertices) < 7 && (u < v || w.Directed && rng.IntN(5) > 0) {
				w.Edges, w.Length = append(w.Edges, [2]int32{int32(u), int32(v)}), append(w.Length, d)
			}
		}
	}
	for range obstacles {
		x, y, radius := 2*rng.Float64(), rng.Float64(), 0.1+rng.Float64()/math.Sqrt(float64(obstacles))
		risks := make([]float64, len(w.Edges))
		for e, ends := range w.Edges {
			p, q := points[ends[0]], points[ends[1]]
			depth := 1 - math.Hypot((p[0]+q[0])/2-x, (p[1]+q[1])/2-y)/radius
			risks[e] = []float64{0, 0.02, 0.1, 0.3, 0.8, 1}[int(max(0, math.Ceil(depth*4.3)))]
		}
		w.Risk = append(w.Risk, risks)
	}
	return w
}

// Obstacles returns the sparse form of the risks.
func (w World) Obstacles() []Obstacle {
	obstacles := make([]Obstacle, len(w.Risk))
	for i, risks := range w.Risk {
		levels := slices.Compact(slices.Sorted(slices.Values(append([]float64{0}, risks...))))
		o := Obstacle{Risks: levels[1:]}
		for e, r := range risks {
			if r > 0 {
				o.Edges, o.Levels = append(o.Edges, int32(e)), append(o.Levels, uint16(slices.Index(levels, r)))
			}
		}
		obstacles[i] = o
	}
	return obstacles
}

func (w World) extend(hidden []float64, edge int) []float64 {
	for i, risks := range w.Risk {
		if hidden[i] = max(hidden[i], risks[edge]); hidden[i] == 1 {
			return nil
		}
	}
	hidden[len(w.Risk)] += w.Length[edge]
	return hidden
}

func aggregate(hidden []float64) []float64 {
	safe := 1.0
	for _, r := range hidden[:len(hidden)-1] {
		safe *= 1 - r
	}
	return []float64{1 - safe, hidden[len(hidden)-1]}
}

// Cost returns a path's risk and length, or nil if it crosses a wall.
func (w World) Cost(edges []int) []float64 {
	hidden := make([]float64, len(w.Risk)+1)
	for _, e := range edges {
		if hidden = w.extend(hidden, e); hidden == nil {
			return nil
		}
	}
	return aggregate(hidden)
}

// Front returns the exact front without any pruning on the aggregate.
func (w World) Front() (front [][]float64) {
	if w.Vertices <= 8 {
		return w.BruteForce(w.Cost)
	}
	for _, hidden := range w.Fixpoint(make([]float64, len(w.Risk)+1), w.extend)[w.Goal] {
		Minimal(&front, aggregate(hidden))
	}
	return front
}
