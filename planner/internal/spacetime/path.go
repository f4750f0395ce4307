package spacetime

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/rigid"
)

// Path is a way with a time for each pose. The robot moves evenly from one to the next.
type Path struct {
	Poses []rigid.Pose
	Times []float64
	// Loose is how many poses, from the start on, may be moved or dropped. The rest is a guide's.
	Loose int
}

// travel returns the length of a motion, with its turn.
func travel(a, b rigid.Pose, speed float64) float64 { return rigid.Between(a, b).Span(speed) }

// AtSpeed returns the path that drives through some poses without a pause.
func AtSpeed(poses []rigid.Pose, speed float64) Path {
	p := Path{Poses: poses[:1:1], Times: []float64{0}}
	for _, to := range poses[1:] {
		p.drive(to, speed)
	}
	return p
}

// steadied returns the path at a speed, from when it sets off.
func (p Path) steadied(speed float64) Path {
	steady := Path{Poses: p.Poses[:1:1], Times: []float64{0}}
	if moves := slices.IndexFunc(p.Poses, func(at rigid.Pose) bool { return at != p.Poses[0] }); moves > 1 {
		steady.add(p.Poses[0], p.Times[moves-1])
	}
	for _, to := range p.Poses[1:] {
		steady.drive(to, speed)
	}
	return steady
}

// Arrival returns the time at the path's end.
func (p Path) Arrival() float64 { return p.Times[len(p.Times)-1] }

func (p Path) end() rigid.Pose { return p.Poses[len(p.Poses)-1] }

func (p Path) clone() Path { return Path{slices.Clone(p.Poses), slices.Clone(p.Times), p.Loose} }

// drive goes on to a pose, unless the path is there already.
func (p *Path) drive(to rigid.Pose, speed float64) {
	if to != p.end() {
		p.add(to, p.Arrival()+travel(p.end(), to, speed)/speed)
	}
}

func (p *Path) add(at rigid.Pose, time float64) {
	p.Poses = append(p.Poses, at)
	p.Times = append(p.Times, time)
}

// From returns the rest of the path from a time on.
func (p Path) From(time float64) Path {
	next := slices.IndexFunc(p.Times, func(t float64) bool { return t > time })
	switch next {
	case 0:
		return p
	case -1:
		return Path{Poses: []rigid.Pose{p.end()}, Times: []float64{p.Arrival()}}
	}
	at := rigid.Between(p.Poses[next-1], p.Poses[next]).At((time - p.Times[next-1]) / (p.Times[next] - p.Times[next-1]))
	return Path{Poses: slices.Concat([]rigid.Pose{at}, p.Poses[next:]), Times: slices.Concat([]float64{time}, p.Times[next:])}
}

// Until returns the part of the path up to a time.
func (p Path) Until(time float64) Path {
	next := slices.IndexFunc(p.Times, func(t float64) bool { return t >= time })
	if next <= 0 {
		return p
	}
	part := Path{Poses: p.Poses[:next:next], Times: p.Times[:next:next]}
	part.add(p.From(time).Poses[0], time)
	return part
}

// merged drops each loose pose at which the velocity does not change, and one that rounding has left beside the goal.
func (p Path) merged() Path {
	const same = 1e-7 // metres, and seconds
	out := Path{Poses: p.Poses[:1:1], Times: p.Times[:1:1], Loose: p.Loose}
	last := len(p.Poses) - 1
	for i := 1; i <= last; i++ {
		needless := i == last-1 && p.Arrival()-p.Times[i] < same
		if i < p.Loose && i < last && !needless {
			whole := rigid.Between(out.end(), p.Poses[i+1])
			passing := whole.At((p.Times[i] - out.Arrival()) / (p.Times[i+1] - out.Arrival()))
			needless = rigid.Between(passing, p.Poses[i]).Travel(1) < same && math.Abs(whole.Turn) <= rigid.MaxTurn
		}
		if !needless {
			out.add(p.Poses[i], p.Times[i])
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
	// Charged is how many metres of it, from the start, are charged for obstacles that stand still.
	Charged float64
	// Surcharge is how many seconds the search adds for taking it.
	Surcharge float64
}
