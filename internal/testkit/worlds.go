package testkit

import (
	"math"
	"math/rand/v2"
	"slices"
)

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

// PlanarWorld returns a small roadmap among round obstacles, where every pruning rule of the tuned
// solver comes into play.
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
				w.Edges = append(w.Edges, [2]int32{int32(u), int32(v)})
				w.Length = append(w.Length, d)
			}
		}
	}
	for range obstacles {
		x := 2 * rng.Float64()
		y := rng.Float64()
		radius := 0.1 + rng.Float64()/math.Sqrt(float64(obstacles))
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
				o.Edges = append(o.Edges, int32(e))
				o.Levels = append(o.Levels, uint16(slices.Index(levels, r)))
			}
		}
		obstacles[i] = o
	}
	return obstacles
}

func (w World) extend(hidden []float64, edge int) []float64 {
	for i, risks := range w.Risk {
		hidden[i] = max(hidden[i], risks[edge])
		if hidden[i] == 1 {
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
		hidden = w.extend(hidden, e)
		if hidden == nil {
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
