package spacetime

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
)

// durations returns for how many ticks to try a command, if the robot would meet someone after so many.
func (g *grower) durations(c command, until int, first bool) []int {
	var ticks []int
	switch {
	case c.kind == lane:
		ticks = []int{until, until + g.ticksIn(1)}
	case c.kind != steer && first:
		ticks = []int{g.ticksIn(0.6), g.ticksIn(1.2), g.ticksIn(2), until + g.ticksIn(0.6), until + g.ticksIn(1.6)}
	default:
		ticks = []int{g.ticksIn(1), min(until, g.ticksIn(4)) + g.ticksIn(0.6)}
	}
	if c.kind == follow && c.pace > 0 && len(g.BlindCorners) > 0 { // it stays slow until it has passed
		ticks = append(ticks, int(float64(until+1)/c.pace))
	}
	slices.Sort(ticks)
	return slices.Compact(ticks)
}

type option struct {
	command
	family
	// thenWaits holds the seconds after which the robot may also stop, and let someone pass.
	thenWaits []float64
}

// options returns the commands that the robot may be given at a node.
func (g *grower) options(n *node, p Plan, first bool) (all []option) {
	l := g.legOf(n.rail, n.leg)
	distance, _ := l.nearest(n.Point, n.along)
	ahead := poseAt(l.at(distance + 0.5)).Yaw
	switch {
	case !g.ConstantSpeed:
		slower, halt := p.last, command{kind: brake}
		if slower.pace = 0.5; g.Confined || g.Corners() {
			halt = command{p.last.kind, p.last.value, 0}
		}
		all = []option{{slower, along, nil}, {halt, along, nil}}
	case g.MayWait && p.waitsOnly() && g.Wheeled:
		all = []option{{command{kind: brake}, along, nil}}
	case g.MayWait && p.waitsOnly():
		all = []option{{command{steer, ahead, 0}, along, nil}}
	}
	if g.Confined {
		return all
	}
	bothSides := func(k kind, middle, pace float64, offsets ...float64) {
		for _, offset := range offsets {
			all = append(all, option{command{k, middle + offset, pace}, leftwards, nil}, option{command{k, middle - offset, pace}, rightwards, nil})
		}
	}
	bothSides(steer, ahead, 1, 0.7, math.Pi/2)
	for i := len(all) - 2; first && !g.ConstantSpeed && i < len(all); i++ {
		all[i].thenWaits = []float64{1.2, 1.8}
	}
	bothSides(lane, 0, 1, 0.5, 0.9)
	if first {
		bothSides(steer, ahead, 1, 0.3, 2.4)
		bothSides(lane, 0, 1, 1.4)
	}
	if g.ConstantSpeed {
		return all
	}
	bothSides(lane, 0, 0.4, 0.7)
	switch pace := -min(motion.Backing/g.Speed, 1); {
	case !g.Wheeled:
		all = append(all, option{command{steer, ahead + math.Pi, 1}, along, nil})
	case !g.ForwardOnly && !n.AnyYaw:
		if all = append(all, option{command{steer, n.Yaw, pace}, along, nil}); first {
			bothSides(steer, n.Yaw, pace, -1)
		}
	}
	return all
}

// waitsOnly reports whether the robot has not set off by the end of the maneuvers.
func (p Plan) waitsOnly() bool {
	return !slices.ContainsFunc(p.maneuvers, func(m maneuver) bool { return m.pace != 0 })
}
