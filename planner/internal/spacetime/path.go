package spacetime

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Path is a trajectory of the graph.
type Path struct {
	motion.Trajectory
	// Loose is how many poses, from the start on, may be moved or dropped. The rest is a guide's.
	Loose int
}

// travel returns the length of a motion, with its turn.
func travel(a, b rigid.Pose, speed float64) float64 { return rigid.Between(a, b).Span(speed) }

// steadied returns the path at a speed, from when it sets off.
func (p Path) steadied(speed float64) Path {
	steady := Path{Trajectory: motion.Standing(p.Poses[0])}
	if moves := slices.IndexFunc(p.Poses, func(at rigid.Pose) bool { return at != p.Poses[0] }); moves > 1 {
		steady.Add(p.Poses[0], p.Times[moves-1])
	}
	steady.Drive(speed, p.Poses[1:]...)
	return steady
}

func (p Path) clone() Path { return Path{p.Clone(), p.Loose} }

// merged drops each loose pose at which the velocity does not change, and one that rounding has left beside the goal.
func (p Path) merged() Path {
	const same = 1e-7 // metres, and seconds
	out := Path{motion.Standing(p.Poses[0]), p.Loose}
	last := len(p.Poses) - 1
	for i := 1; i <= last; i++ {
		needless := i == last-1 && p.Arrival()-p.Times[i] < same
		if i < p.Loose && i < last && !needless {
			whole := rigid.Between(out.End(), p.Poses[i+1])
			passing := whole.At((p.Times[i] - out.Arrival()) / (p.Times[i+1] - out.Arrival()))
			needless = rigid.Between(passing, p.Poses[i]).Travel(1) < same && math.Abs(whole.Turn) <= rigid.MaxTurn
		}
		if !needless {
			out.Add(p.Poses[i], p.Times[i])
		} else if i < p.Loose {
			out.Loose--
		}
	}
	return out
}

// Guide is a path among the still obstacles.
type Guide struct {
	Poses []rigid.Pose
	// FirstStop is the index of the first pose that the robot must pass. It is the goal at the latest.
	FirstStop int
	// Surcharge is how many seconds the search adds for taking it.
	Surcharge float64
}
