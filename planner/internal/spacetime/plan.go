package spacetime

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// kind says what a maneuver does.
type kind uint8

const (
	// follow joins the guide, value metres ahead, and follows it.
	follow kind = iota
	// stopAndFollow comes to rest first.
	stopAndFollow
	// lane drives value metres to the left of the guide.
	lane
	// steer drives at the yaw that is its value.
	steer
	brake
	// repeat keeps to the last plan.
	repeat
)

// command is held for a tick.
type command struct {
	kind  kind
	value float64
	pace  float64 // as a share of the robot's speed, and negative in reverse
}

type maneuver struct {
	command
	ticks int
}

// Plan is some maneuvers, and a last command that takes the robot along a guide to the goal.
type Plan struct {
	rail      *rail
	maneuvers []maneuver
	last      command
}

func (p Plan) ticks() (total int) {
	for _, m := range p.maneuvers {
		total += m.ticks
	}
	return total
}

// until returns the plan that has maneuvers for just so many ticks, and does the same until then.
func (p Plan) until(ticks int) Plan {
	all := append(slices.Clone(p.maneuvers), maneuver{p.last, ticks})
	for i := 0; ; i++ {
		if all[i].ticks >= ticks {
			all[i].ticks, p.maneuvers = ticks, all[:i+1]
			return p.tidied()
		}
		ticks -= all[i].ticks
	}
}

// then returns the plan with one more maneuver.
func (p Plan) then(c command, ticks int) Plan {
	p.maneuvers = append(slices.Clip(p.maneuvers), maneuver{c, ticks})
	return p
}

// tidied drops the maneuvers that take no time.
func (p Plan) tidied() Plan {
	p.maneuvers = slices.DeleteFunc(p.maneuvers, func(m maneuver) bool { return m.ticks <= 0 })
	return p
}

// Trajectory returns how the robot drives a plan that the tree holds. Only one on wheels has yaws.
func (t *Tree) Trajectory(p Plan) motion.Trajectory {
	n := t.copyOf(p.rail.root)
	driven := motion.Standing(n.Pose)
	for _, m := range p.maneuvers {
		for range m.ticks {
			t.advance(n, m.command, &driven)
		}
	}
	for ok := true; ok && n.progress.Way == nil && !n.arrived; {
		ok = t.advance(n, p.last, &driven)
	}
	n.progress.Drive(1, math.Inf(1), &driven)
	if t.Waits && driven.Arrival() < t.Horizon {
		driven.Add(driven.End(), t.Horizon)
	}
	if !t.Wheeled { // its yaws only say where it is heading
		driven.Poses = rigid.Unturned(rigid.Points(driven.Poses)...)
	} else if t.Start.AnyYaw {
		faceFirstMove(driven.Poses)
	}
	return t.merged(driven)
}

// faceFirstMove turns the poses at the start the way that the robot sets off.
func faceFirstMove(poses []rigid.Pose) {
	moves := slices.IndexFunc(poses, func(at rigid.Pose) bool { return at.Point != poses[0].Point })
	for i := range max(moves, 0) {
		poses[i].Yaw = poses[moves].Yaw - 2*rigid.Wrap(poses[moves].Yaw-motion.Bearing(poses[0].Point, poses[moves].Point, 1))
	}
}

// merged drops each pose at which the motion does not change, unless a guide has it, and each that takes no time.
func (t *Tree) merged(driven motion.Trajectory) motion.Trajectory {
	const same = 1e-7 // metres, and seconds
	out, last := motion.Standing(driven.Poses[0]), len(driven.Poses)-1
	for i := 1; i <= last; i++ {
		at, time := driven.Poses[i], driven.Times[i]
		if i < last {
			whole := rigid.Between(out.End(), driven.Poses[i+1])
			passing := whole.At((time - out.Arrival()) / (driven.Times[i+1] - out.Arrival()))
			isEven := plane.Norm(passing.Sub(at.Point)) < same && math.Abs(whole.Turn)+math.Abs(rigid.Wrap(at.Yaw-passing.Yaw)) < same
			if isEven && !t.guided[at.Point] || isEven && whole.Length == 0 || driven.Times[i+1]-time < same {
				continue
			}
		}
		out.Add(at, time)
	}
	return out
}
