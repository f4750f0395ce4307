package maneuver

import (
	"context"
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/steer"
)

// BytesPerPose is about the memory that an exploration takes for each pose that it keeps.
const BytesPerPose = 160

// Budget is how many poses an exploration may keep: so many even if its context has ended, and so many at most.
type Budget struct{ Sure, Most int }

// exploration grows a tree from each end, until a curve joins them. A tree gets out of a tight place far sooner than
// another finds the way in.
type exploration struct {
	*World
	aim     Aim
	trees   [2]*tree
	meeting resolution
	touched []int // scratch

	way  []rigid.Pose // the best so far
	cost float64
}

// Explore returns a way from the start to the goal, or nil. It then says whether it gave up, at the end of ctx or of its
// budget. If it did not, there is no way at its finest resolution.
func (w *World) Explore(ctx context.Context, terrain *Terrain, aim Aim, budget Budget) (way []rigid.Pose, gaveUp bool) {
	modest := *w // a wide clearance is slow to measure, and polishing will see to it
	modest.Clearance = min(w.Clearance, w.Reach/3)
	e := &exploration{World: &modest, aim: aim, touched: make([]int, len(w.Risks)), cost: math.Inf(1)}
	e.meeting = resolution{max(w.Reach, w.Radius/2), math.Pi / 4}
	costs := terrain.costs(aim)
	towards := func(end int) field {
		return field{terrain, terrain.Graph.DistancesTo(end, costs), w.coarsest().side, map[[2]int32]int32{}}
	}
	e.trees = [2]*tree{e.newTree(w.Start, 1, towards(terrain.Goal)), e.newTree(w.Goal, -1, towards(terrain.Start))}
	for _, exit := range w.Exits {
		e.trees[0].try(0, steer.MoveOf(rigid.Between(w.Start, exit)), 0)
	}

	lastTurn := math.MaxInt
	for turn := 0; turn < lastTurn; turn++ {
		poses := len(e.trees[0].nodes) + len(e.trees[1].nodes)
		if poses >= budget.Most || turn%64 == 0 && (poses >= budget.Sure || e.way != nil) && ctx.Err() != nil {
			return e.way, e.way == nil
		}
		side := turn % 2
		index := e.trees[side].grow()
		if index < 0 {
			break
		}
		if e.meet(side, index); e.way != nil {
			lastTurn = min(lastTurn, turn+turn/4+e.patience())
		}
	}
	return e.way, false
}

// patience returns for how many turns more to look for a better way. The further the best is above its estimate, the likelier
// there is one.
func (e *exploration) patience() int {
	excess := e.cost/max(float64(e.trees[0].nodes[0].rest), e.Between(e.Start, e.Goal).Effort) - 1
	return int(min(100+4000*excess, 3000))
}

// penalty returns what a way costs beyond its effort, if the robot can drive it.
func (e *exploration) penalty(way []rigid.Pose) (penalty float64, open bool) {
	if !e.connectsAll(way) {
		return 0, false
	}
	for i, to := range way[1:] {
		if e.levelsOn(way[i:i+2], e.aim.Allowed, e.touched); e.isWall(e.touched) {
			return 0, false
		}
		// A way pays a whole toll in the time that its body takes to pass.
		share := min(rigid.Between(way[i], to).Travel(e.Reach)/(2*e.Reach), 1)
		for i, level := range e.touched {
			penalty += share * e.aim.toll(e.Risks[i], i, level)
		}
	}
	return penalty + e.clearanceCost(way, exploringWeights), true
}

// meet tries to join a node to the other tree: to its nodes a little way on, and now and then to its root.
func (e *exploration) meet(side int, index int32) {
	own, other := e.trees[side], e.trees[1-side]
	join := func(to int32) {
		if side == 0 {
			e.join(index, to)
		} else {
			e.join(to, index)
		}
	}
	if own.turns%4 == 1 && own.seesEnd(index, other.nodes[0].Pose) {
		join(0)
	}
	for _, ahead := range [2]float64{2 * e.lead(), -e.lead()} {
		if to, known := other.meetings[e.meeting.cellOf(own.nodes[index].Drive(own.direction*ahead, 0))]; known {
			join(to)
		}
	}
}

// join takes the curve from a node of the start's tree to one of the goal's, if that gives a better way.
func (e *exploration) join(first, second int32) {
	from, to := &e.trees[0].nodes[first], &e.trees[1].nodes[second]
	curve := e.Between(from.Pose, to.Pose)
	cost := float64(from.cost+to.cost) + curve.Effort
	if cost >= e.cost {
		return
	}
	middle := curve.AppendPoses([]rigid.Pose{from.Pose}, from.Pose, to.Pose)
	if penalty, open := e.penalty(middle); open && cost+penalty < e.cost {
		rest := e.trees[1].wayTo(second)
		slices.Reverse(rest)
		e.cost = cost + penalty
		e.way = slices.Concat(e.trees[0].wayTo(first), middle[1:], rest[1:])
		// The first arc stays as it is, since it may be a way out.
		e.way = append(e.way[:1], rigid.Corners(e.way[1:])...)
	}
}
