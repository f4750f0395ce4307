package maneuver

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/parallel"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/search"
)

// Graph is the roadmap of one trip. It is directed, an edge is a curve, and its length is that curve's cost as a route.
type Graph struct {
	search.RiskProblem
	poses    []rigid.Pose
	newWorld func() *World
	heads    []int32   // the start, and its exits
	chains   [][]int32 // of vertices, each in its order from the start to the goal
	ends     [][2]int32
	tried    map[[2]int32]bool
	pending  [][2]int32 // edges that have not been measured yet
}

const (
	startVertex = iota
	goalVertex
)

// NewGraph returns a graph that holds only the ends of the trip. newWorld gives each goroutine a world.
func NewGraph(newWorld func() *World) *Graph {
	w := newWorld()
	g := &Graph{poses: []rigid.Pose{w.Start, w.Goal}, newWorld: newWorld, tried: map[[2]int32]bool{}}
	g.Start, g.Goal = startVertex, goalVertex
	for _, risks := range w.Risks {
		g.Obstacles = append(g.Obstacles, search.Obstacle{Risks: risks})
	}
	g.heads = append([]int32{startVertex}, g.addVertices(w.Exits)...)
	for _, exit := range g.heads[1:] {
		g.link(startVertex, exit)
	}
	return g
}

func (g *Graph) addVertices(poses []rigid.Pose) (vertices []int32) {
	for _, p := range poses {
		vertices = append(vertices, int32(len(g.poses)))
		g.poses = append(g.poses, p)
	}
	return vertices
}

func (g *Graph) link(from, to int32) {
	if pair := [2]int32{from, to}; !g.tried[pair] {
		g.tried[pair] = true
		g.pending = append(g.pending, pair)
	}
}

// nearEnd is how many poses at each end of a chain are all joined to that end of the trip.
const nearEnd = 6

// AddChain adds some poses between the start and the goal. Each is joined to the next, and to ever fewer of those after it.
func (g *Graph) AddChain(poses []rigid.Pose) {
	chain := append(g.addVertices(poses), goalVertex)
	g.chains = append(g.chains, chain)
	linkAhead := func(from int32, ahead []int32, all int) {
		for skip := 0; skip < len(ahead); skip += max(1, (skip+2-all)/2) {
			g.link(from, ahead[skip])
		}
		if len(ahead) <= nearEnd {
			g.link(from, goalVertex)
		}
	}
	for _, head := range g.heads {
		linkAhead(head, chain, nearEnd)
	}
	for i, v := range chain[:len(poses)] {
		linkAhead(v, chain[i+1:], 0)
	}
}

// AddTwins adds two chains that run side by side, and joins each to the other.
func (g *Graph) AddTwins(first, second []rigid.Pose) {
	g.AddChain(first)
	g.AddChain(second)
	g.crossLast(g.chains[len(g.chains)-2:][:1])
}

// AddWay is AddChain for the poses of a way that the robot can drive. It also joins them to the other chains, so that
// each of those can use its manoeuvres.
func (g *Graph) AddWay(way []rigid.Pose) {
	g.AddChain(way[min(1, len(way)-1) : len(way)-1])
	g.crossLast(g.chains[:len(g.chains)-1])
}

func (g *Graph) crossLast(others [][]int32) {
	last := g.chains[len(g.chains)-1]
	for _, other := range others {
		g.cross(last, other)
		g.cross(other, last)
	}
}

// cross joins each vertex of a chain to the two after its nearest in another.
func (g *Graph) cross(from, to []int32) {
	for _, v := range from[:len(from)-1] {
		nearest, least := 0, math.Inf(1)
		for i, u := range to {
			if distance := plane.Norm(g.poses[u].Sub(g.poses[v].Point)); distance < least {
				nearest, least = i, distance
			}
		}
		for _, u := range to[nearest+1 : min(nearest+3, len(to))] {
			g.link(v, u)
		}
	}
}

// edge is what a curve costs and touches.
type edge struct {
	ends    [2]int32
	cost    float64
	touches [][2]int // an obstacle and its level
}

// Measure completes the problem with the edges that have been added, as far as the robot can drive them.
func (g *Graph) Measure(ctx context.Context) (err error) {
	batches := slices.Collect(slices.Chunk(g.pending, 32))
	measured := make([][]edge, len(batches))
	if err := parallel.For(ctx, len(batches), func(i int) { measured[i] = g.measure(batches[i]) }); err != nil {
		return err
	}
	for _, e := range slices.Concat(measured...) {
		for _, touch := range e.touches {
			o := &g.Obstacles[touch[0]]
			o.Edges, o.Levels = append(o.Edges, int32(len(g.ends))), append(o.Levels, uint16(touch[1]))
		}
		g.ends, g.Length = append(g.ends, e.ends), append(g.Length, e.cost)
	}
	g.pending = nil
	g.Graph, err = search.NewDigraph(len(g.poses), g.ends)
	return err
}

func (g *Graph) measure(pairs [][2]int32) (edges []edge) {
	w := g.newWorld()
	levels := make([]int, len(w.Risks))
	for _, ends := range pairs {
		way := w.Way([]rigid.Pose{g.poses[ends[0]], g.poses[ends[1]]})
		if g.isNeedlessLoop(ends, way) || !w.connectsAll(way) {
			continue
		}
		if w.levelsOn(way, nil, levels); w.isWall(levels) {
			continue
		}
		e := edge{ends: ends, cost: w.Cost(way)}
		for i, level := range levels {
			if level > 0 {
				e.touches = append(e.touches, [2]int{i, level})
			}
		}
		edges = append(edges, e)
	}
	return edges
}

// isNeedlessLoop reports whether the curve between two poses on the way is longer than half a circle. The one that skips either
// of them is then better.
func (g *Graph) isNeedlessLoop(ends [2]int32, way []rigid.Pose) bool {
	onTheWay := int(ends[0]) > len(g.heads) && ends[1] != goalVertex
	return onTheWay && rigid.Length(way) > 1.6*plane.Norm(way[0].Sub(way[len(way)-1].Point))
}

// Poses returns those of some vertices.
func (g *Graph) Poses(vertices []int) []rigid.Pose {
	poses := make([]rigid.Pose, len(vertices))
	for i, v := range vertices {
		poses[i] = g.poses[v]
	}
	return poses
}
