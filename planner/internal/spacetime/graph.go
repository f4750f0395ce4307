package spacetime

import (
	"context"
	"math"
	"sort"
	"sync/atomic"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/parallel"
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

// NewGraph builds the problem, all but the levels of its movers. If ctx ends first it leaves out the later layers, and says so. If
// cutoff does, it returns that one's error.
func NewGraph(ctx, cutoff context.Context, w *World) (g *Graph, whole bool, err error) {
	span, steps := w.steps()
	g = &Graph{places: newPlaces(w, span/float64(steps), steps), times: []float64{0}, vertices: 2}
	expected := min(100*steps*steps*steps, 6000*steps) // edges
	g.ends, g.Length = make([][2]int32, 0, expected), make([]float64, 0, expected)
	g.Start, g.Goal = startVertex, goalVertex
	for _, l := range w.Still {
		g.Obstacles = append(g.Obstacles, search.Obstacle{Risks: l.steering()})
	}

	first := state{vertex: startVertex, unmoved: w.ConstantSpeed}
	first.velocity, first.change = w.firstVelocity()
	now := &layer{places: []int{start}, states: [][]state{start: {first}}}
	for last := false; !last; {
		i, change := len(g.times), math.Inf(1)
		if last = i == steps || ctx.Err() != nil; !last {
			change = g.changeAfter(i)
		}
		g.times = append(g.times, span*(float64(i)/float64(steps)))
		now = g.addLayer(cutoff, now, change)
	}
	g.timed = len(g.ends)
	g.addTails(cutoff, now)
	return g, len(g.steps) == steps, cutoff.Err()
}

// Measure completes the problem with the movers. If ctx ends first it leaves out the later ones, and says so.
func (g *Graph) Measure(ctx context.Context) (whole bool, err error) {
	movers := make([]search.Obstacle, len(g.Movers))
	var missed atomic.Bool
	_ = parallel.For(context.Background(), len(movers)+1, func(i int) { // Background never ends.
		switch {
		case i == 0:
			g.Graph, err = search.NewDigraph(int(g.vertices), g.ends)
		case ctx.Err() != nil:
			missed.Store(true)
		default:
			movers[i-1] = g.touchesOf(&g.Movers[i-1])
		}
	})
	g.Obstacles = append(g.Obstacles, movers...)
	return !missed.Load(), err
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

// follow goes on along a move at an even share of the robot's speed, so as to end at a time.
func (p *Path) follow(m *move, speed, until float64) {
	pace := (until - p.Arrival()) / m.length
	for _, corner := range m.corners {
		if corner != m.b && corner != p.End() {
			p.Add(corner, p.Arrival()+pace*travel(p.End(), corner, speed))
		}
	}
	p.Add(m.b, max(until, p.Arrival()))
}

// moveOf returns the move of an edge, which is among some steps.
func moveOf(steps []step, edge int) *move {
	return steps[sort.Search(len(steps), func(i int) bool { return int(steps[i].firstEdge) > edge })-1].move
}

// Path returns the path along some edges from the start to the goal.
func (g *Graph) Path(edges []int) Path {
	p := Path{Trajectory: motion.Standing(g.all[start].at)}
	for i, e := range edges {
		if e < g.timed {
			m := moveOf(g.steps[i], e)
			p.follow(m, g.Speed, min(g.times[i]+g.duration(m), g.times[i+1]))
		} else {
			p.Drive(g.Speed, moveOf(g.tails, e).b)
		}
	}
	if g.ConstantSpeed {
		p = p.steadied(g.Speed)
	}
	p.Loose = g.countLoose(p)
	return p.merged()
}
