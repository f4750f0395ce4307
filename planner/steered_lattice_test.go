package planner_test

import (
	"math"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/pq"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/steer"
	"github.com/shadowplan/shadowplan/planner/internal/maneuver"
)

// poseLattice is the reference for a polygon: plain A* over cells of 10 cm and 5°, with the planner's own effort. It has
// no guide, no greed and no smoothing. A node keeps its exact pose, and a curve closes the last 1.5 m.
type poseLattice struct {
	*wheeled
	steering steer.Steering
	// maxRisk makes a wall of each shadow above it.
	maxRisk float64

	box           r2.Rect
	columns, rows int
	open          []bool // per cell: the disc within the body fits somewhere in it
}

const (
	latticeSide     = 0.1
	latticeHeadings = 72
)

func newPoseLattice(w *wheeled, maxRisk float64) *poseLattice {
	core := w.body.Core()
	l := &poseLattice{wheeled: w, maxRisk: maxRisk, box: core.Bounds()}
	radius, forwardOnly := w.body.Steering()
	l.steering = maneuver.NewSteering(radius, forwardOnly, plane.Norm(r2.RectFromPoints(w.body.Footprint()...).Hi()))
	l.columns, l.rows = int(l.box.Size().X/latticeSide)+1, int(l.box.Size().Y/latticeSide)+1
	for i := range l.columns * l.rows {
		centre := r2.Point{X: float64(i%l.columns) + 0.5, Y: float64(i/l.columns) + 0.5}.Mul(latticeSide).Add(l.box.Lo())
		l.open = append(l.open, core.Walls().Clear(centre, centre, core.Radius()-latticeSide*math.Sqrt2/2))
	}
	return l
}

func (l *poseLattice) cellAt(p r2.Point) int {
	p = l.box.ClampPoint(p).Sub(l.box.Lo())
	return int(p.Y/latticeSide)*l.columns + int(p.X/latticeSide)
}

// distancesTo runs Dijkstra's algorithm over the cells, with the moves of a king and of a knight.
func (l *poseLattice) distancesTo(end rigid.Pose) []float64 {
	distances := slices.Repeat([]float64{math.Inf(1)}, len(l.open))
	var queue pq.Heap[float64]
	first := l.cellAt(end.Place(l.body.CoreCentre()))
	distances[first] = 0
	for queue.Push(0, int32(first)); queue.Len() > 0; {
		distance, cell := queue.Pop()
		for i := 0; i < 25 && distance == distances[cell]; i++ {
			dx, dy := i%5-2, i/5-2
			x, y := int(cell)%l.columns+dx, int(cell)/l.columns+dy
			if dx%2 == 0 && dy%2 == 0 || x < 0 || y < 0 || x >= l.columns || y >= l.rows || !l.open[y*l.columns+x] {
				continue
			}
			if further := distance + latticeSide*math.Sqrt(float64(dx*dx+dy*dy)); further < distances[y*l.columns+x] {
				distances[y*l.columns+x] = further
				queue.Push(further, int32(y*l.columns+x))
			}
		}
	}
	return distances
}

// moves returns the moves of a search that runs forwards in time, or with a direction of -1 backwards.
func (l *poseLattice) moves(direction float64) (moves []steer.Move) {
	const step, angle = 1.5 * latticeSide, 2 * math.Pi / latticeHeadings
	if l.steering.Radius == 0 {
		moves = []steer.Move{{Turn: angle}, {Turn: -angle}}
	}
	for _, gear := range []float64{direction, -direction} {
		moves = append(moves, steer.Move{Length: gear * step})
		if radius := l.steering.Radius; radius > 0 {
			turn := angle * math.Ceil(step/radius/angle)
			moves = append(moves, steer.Move{Length: gear * turn * radius, Turn: turn}, steer.Move{Length: gear * turn * radius, Turn: -turn})
		}
		if l.steering.ForwardOnly {
			break
		}
	}
	return moves
}

func (l *poseLattice) allows(way ...rigid.Pose) bool {
	obstacles := l.Obstacles()
	levels := make([]int, len(obstacles))
	for arc := range rigid.Arcs(way) {
		a, b := arc.From.Config(3), arc.To.Config(3)
		if !l.body.Connects(a, b) {
			return false
		}
		l.body.Levels(a, b, obstacles, levels)
		for i, level := range levels {
			if level > 0 && obstacles[i].Risks()[level-1] > l.maxRisk {
				return false
			}
		}
	}
	return true
}

// plan returns the poses of the way of least effort, or nil. A short search from the goal first sees whether that is shut in.
func (l *poseLattice) plan(start, goal []float64) []rigid.Pose {
	a, b := rigid.PoseOf(start), rigid.PoseOf(goal)
	if way, exhausted := l.search(b, a, -1, 30_000, nil); way == nil && exhausted {
		return nil
	}
	way, _ := l.search(a, b, 1, 20_000_000, l.distancesTo(b))
	return way
}

type latticeNode struct {
	rigid.Pose
	effort float64
	parent int32
	gear   int8
}

func (l *poseLattice) search(from, to rigid.Pose, direction float64, maxNodes int, rest []float64) (way []rigid.Pose, exhausted bool) {
	keyOf := func(p rigid.Pose) int {
		heading := int(math.Round(rigid.Wrap(p.Yaw-from.Yaw)/(2*math.Pi)*latticeHeadings)) + latticeHeadings
		return l.cellAt(p.Point)*latticeHeadings + heading%latticeHeadings
	}
	nodes, best, moves := []latticeNode{{Pose: from, parent: -1}}, map[int]int32{keyOf(from): 0}, l.moves(direction)
	var queue pq.Heap[float64]
	least := math.Inf(1)
	for queue.Push(0, 0); queue.Len() > 0 && len(nodes) < maxNodes; {
		bound, index := queue.Pop()
		n := nodes[index]
		if bound >= least {
			break
		}
		if best[keyOf(n.Pose)] != index {
			continue
		}
		if effort, last := l.close(n, to, direction, least); last != nil {
			least, way = effort, last
			for i := n.parent; i >= 0; i = nodes[i].parent {
				way = slices.Insert(way, 0, nodes[i].Pose)
			}
		}
		for _, m := range moves {
			next := latticeNode{Pose: n.Drive(m.Length, m.Turn), parent: index, gear: int8(m.Gear(int(n.gear)))}
			next.effort = n.effort + l.steering.Effort(int(n.gear), m)
			estimate := next.effort
			if rest != nil {
				estimate += rest[l.cellAt(next.Place(l.body.CoreCentre()))]
			}
			other, known := best[keyOf(next.Pose)]
			if estimate < least && (!known || next.effort < nodes[other].effort-0.01) && l.allows(n.Pose, next.Pose) {
				best[keyOf(next.Pose)] = int32(len(nodes))
				queue.Push(estimate, int32(len(nodes)))
				nodes = append(nodes, next)
			}
		}
	}
	return way, queue.Len() == 0
}

// close returns the curve from a node to the end, if that is near and the whole effort is below a bound.
func (l *poseLattice) close(n latticeNode, end rigid.Pose, direction, bound float64) (effort float64, way []rigid.Pose) {
	a, b := n.Pose, end
	if direction < 0 {
		a, b = b, a
	}
	if plane.Norm(a.Sub(b.Point)) > 1.5 {
		return 0, nil
	}
	curve := l.steering.Between(a, b)
	if effort, way = n.effort+curve.Effort, curve.AppendPoses([]rigid.Pose{a}, a, b); effort >= bound || !l.allows(way...) {
		return 0, nil
	}
	return effort, way
}
