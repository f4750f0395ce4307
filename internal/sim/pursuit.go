package sim

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Pursuit follows a path as Nav2's pure pursuit does. It keeps its speed, cuts corners, and ignores times.
type Pursuit struct {
	// Reverses says that the poses' yaws are the robot's, so that they tell where it backs up.
	Reverses bool
	ahead    []rigid.Pose
}

// Take gives it a new path, or none.
func (p *Pursuit) Take(path []rigid.Pose) {
	const spacing = 0.05 // metres
	p.ahead = slices.Clone(path[:min(len(path), 1)])
	for arc := range rigid.Arcs(path) {
		for i, parts := 1.0, math.Ceil(arc.Length/spacing); i <= parts; i++ {
			p.ahead = append(p.ahead, arc.At(i/parts))
		}
	}
}

// Steer returns the next command.
func (p *Pursuit) Steer(r *Robot) motion.Twist {
	const lookahead, turnOnTheSpot, there = 0.6, math.Pi / 4, 0.05
	distance := func(i int) float64 { return plane.Norm(p.ahead[i].Sub(r.Point)) }
	for len(p.ahead) > 1 && (distance(1) <= distance(0) || distance(1) < there) {
		p.ahead = p.ahead[1:]
	}
	if len(p.ahead) == 0 || distance(len(p.ahead)-1) < there {
		return motion.Twist{}
	}
	target, gear := min(1, len(p.ahead)-1), p.gearAt(0)
	for target+1 < len(p.ahead) && distance(target) < lookahead && p.gearAt(target) == gear {
		target++
	}
	way := p.ahead[target].Sub(r.Point)
	if r.Holonomic {
		return motion.Twist{Velocity: way.Normalize().Mul(r.Speed)}
	}
	off := rigid.Wrap(motion.Bearing(r.Point, p.ahead[target].Point, gear) - r.Yaw)
	if math.Abs(off) > turnOnTheSpot && r.TurningRadius == 0 {
		return motion.Twist{Turn: math.Copysign(1.8, off)}
	}
	return motion.Twist{Ahead: gear * r.Speed, Turn: 2 * r.Speed * math.Sin(off) / plane.Norm(way)}
}

// gearAt returns -1 if the path backs up after a pose, and otherwise 1.
func (p *Pursuit) gearAt(i int) float64 {
	if !p.Reverses || i+1 >= len(p.ahead) {
		return 1
	}
	ahead, _ := rigid.Between(p.ahead[i], p.ahead[i+1]).Slip()
	return math.Copysign(1, ahead)
}
