package maneuver

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/pq"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/steer"
)

// tree is a Hybrid A* (Dolgov, Thrun, Montemerlo and Diebel) from one end of the trip. A node is an exact pose, and each
// cell of place and heading keeps only its cheapest. There are several grids, each twice as fine as the one before. A
// node is also given to the next finer grid if one of its moves is blocked. So the fine ones work only where room is short.
type tree struct {
	*exploration
	// direction is 1 for the tree from the start, and -1 for that from the goal, which grows back in time.
	direction float64
	toEnd     field
	nodes     []node
	grids     [grids]grid
	turns     int            // that it has had
	meetings  map[cell]int32 // the cheapest node in each cell of the meeting grid
}

const grids = 4

type node struct {
	rigid.Pose
	cost, rest float32 // from the root, and about that to the other end
	parent     int32
	gear       int8
	// credit is how many more moves it may make on a fine grid, without another being blocked.
	credit int8
}

const fullCredit = 5

type grid struct {
	resolution
	open pq.Heap[float64]
	best map[cell]int32 // a node, or closed once that has been expanded
}

const closed = -1

// resolution is the size of a cell, in metres and in radians.
type resolution struct{ side, angle float64 }

// cell packs 26 bits each of x and y, and 12 of the heading.
type cell uint64

func (r resolution) cellOf(p rigid.Pose) cell {
	const place, heading = 1<<26 - 1, 1<<12 - 1
	x, y := int64(math.Floor(p.X/r.side)), int64(math.Floor(p.Y/r.side))
	yaw := int64(math.Round(rigid.Wrap(p.Yaw-r.angle/4)/r.angle + 0.25))
	return cell(x&place<<38 | y&place<<12 | yaw&heading)
}

// coarsest returns the resolution of the first grid. A move at full lock turns by one cell, so a wide turning circle
// needs more headings.
func (w *World) coarsest() resolution {
	side := max(0.3*w.Reach, min(w.Radius/10, 3*w.Reach))
	quarter := math.Round(w.Radius * math.Pi / 2 / (2 * side))
	return resolution{side, math.Pi / 2 / min(max(quarter, 4), 32)}
}

// greed is the weight of the estimate. It is below that of reversing, so a tree turns round where it can.
const greed = 1.5

func (e *exploration) newTree(root rigid.Pose, direction float64, toEnd field) *tree {
	t := &tree{exploration: e, direction: direction, toEnd: toEnd, meetings: map[cell]int32{}}
	r := e.coarsest()
	for i := range t.grids {
		t.grids[i] = grid{resolution: r, best: map[cell]int32{}}
		r = resolution{r.side / 2, r.angle / 2}
	}
	t.add(node{Pose: root, parent: -1}, 0)
	return t
}

// add keeps a node in a grid, and in each coarser one that has no node in its cell.
func (t *tree) add(n node, level int) {
	n.rest = float32(t.toEnd.from(n.Place(t.toEnd.Centre)))
	index := int32(len(t.nodes))
	t.nodes = append(t.nodes, n)
	t.open(index, level)
	for coarser := level - 1; coarser >= 0 && !t.isTaken(n.Pose, coarser, math.Inf(1)); coarser-- {
		t.open(index, coarser)
	}
	at := t.meeting.cellOf(n.Pose)
	if other, known := t.meetings[at]; !known || n.cost < t.nodes[other].cost {
		t.meetings[at] = index
	}
}

func (t *tree) open(index int32, level int) {
	n, g := &t.nodes[index], &t.grids[level]
	g.best[g.cellOf(n.Pose)] = index
	g.open.Push(float64(n.cost+greed*n.rest), index)
}

// isTaken reports whether a pose's cell is closed, or has a node that costs hardly more than an amount.
func (t *tree) isTaken(p rigid.Pose, level int, cost float64) bool {
	g := &t.grids[level]
	other, known := g.best[g.cellOf(p)]
	return known && (other == closed || float64(t.nodes[other].cost) <= cost+g.side)
}

// schedule gives each grid its share of the turns.
var schedule = [...]int{0, 1, 0, 2, 0, 1, 0, 3}

// grow expands one node, and returns it. It returns -1 if there is none left.
func (t *tree) grow() int32 {
	t.turns++
	for _, level := range [...]int{schedule[t.turns%len(schedule)], 0, 1, 2, 3} {
		for g := &t.grids[level]; g.open.Len() > 0; {
			if _, index := g.open.Pop(); t.isWorthExpanding(index, level) {
				t.expand(index, level)
				return index
			}
		}
	}
	return -1
}

// isWorthExpanding reports whether a node is still the best of its cell, and could lead to a better way than is known.
func (t *tree) isWorthExpanding(index int32, level int) bool {
	n, g := &t.nodes[index], &t.grids[level]
	return (level == 0 || n.credit > 0) && float64(n.cost+n.rest) < t.cost && g.best[g.cellOf(n.Pose)] == index
}

func (t *tree) expand(index int32, level int) {
	from, firstChild, blocked := t.nodes[index], len(t.nodes), false
	g := &t.grids[level]
	g.best[g.cellOf(from.Pose)] = closed
	var moves [6]steer.Move
	for _, m := range t.appendMoves(moves[:0], from.Yaw, g.resolution) {
		if !t.try(index, m, level) {
			blocked = true
		}
	}
	if blocked {
		t.nodes[index].credit = fullCredit
	}
	for i := firstChild; i < len(t.nodes); i++ {
		t.nodes[i].credit = max(t.nodes[index].credit-1, 0)
	}
	if finer := level + 1; blocked && finer < grids && !t.isTaken(from.Pose, finer, float64(from.cost)) {
		t.open(index, finer)
	}
}

// appendMoves appends the moves from a heading, in the tree's direction of time. Each turn ends at a whole number of cells, so
// the robot comes to face exactly along the axes, as most walls do.
func (t *tree) appendMoves(moves []steer.Move, yaw float64, r resolution) []steer.Move {
	turns := [2]float64{r.angle*math.Ceil(yaw/r.angle+0.51) - yaw, r.angle*math.Floor(yaw/r.angle-0.51) - yaw}
	if t.Radius == 0 {
		moves = append(moves, steer.Move{Turn: turns[0]}, steer.Move{Turn: turns[1]})
	}
	for _, gear := range [2]float64{t.direction, -t.direction} {
		moves = append(moves, steer.Move{Length: gear * 1.5 * r.side})
		for i := 0; i < 2 && t.Radius > 0; i++ {
			moves = append(moves, steer.Move{Length: gear * math.Abs(turns[i]) * t.Radius, Turn: turns[i]})
		}
		if t.ForwardOnly {
			break
		}
	}
	return moves
}

// try adds the node that a move leads to, if that is new. It reports false if the move is blocked.
func (t *tree) try(parent int32, m steer.Move, level int) (open bool) {
	from := &t.nodes[parent]
	to := from.Drive(m.Length, m.Turn)
	m.Length *= t.direction
	cost := float64(from.cost) + t.Effort(int(from.gear), m)
	if t.isTaken(to, level, cost) {
		return true
	}
	way := []rigid.Pose{from.Pose, to}
	if t.direction < 0 {
		slices.Reverse(way)
	}
	penalty, open := t.penalty(way)
	if open && !t.isTaken(to, level, cost+penalty) {
		t.add(node{Pose: to, cost: float32(cost + penalty), parent: parent, gear: int8(m.Gear(int(from.gear)))}, level)
	}
	return open
}

// wayTo returns the poses from the root to a node.
func (t *tree) wayTo(index int32) (way []rigid.Pose) {
	for ; index >= 0; index = t.nodes[index].parent {
		way = append(way, t.nodes[index].Pose)
	}
	slices.Reverse(way)
	return way
}

// seesEnd reports whether the estimate from a node is about the straight line to a pose.
func (t *tree) seesEnd(index int32, end rigid.Pose) bool {
	n := &t.nodes[index]
	return float64(n.rest) < 1.05*plane.Norm(end.Sub(n.Point))+t.Reach
}
