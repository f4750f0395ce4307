package spacetime

import (
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
)

// Path is a way with a time for each point. The robot moves evenly from one to the next.
type Path struct {
	Points []r2.Point
	Times  []float64
	// Loose is how many points, from the start on, may be moved or dropped. The rest is a guide's.
	Loose int
}

// AtSpeed returns the path that drives through some points without a pause.
func AtSpeed(points []r2.Point, speed float64) Path {
	p := Path{Points: points[:1:1], Times: []float64{0}}
	for _, to := range points[1:] {
		p.drive(to, speed)
	}
	return p
}

// steadied returns the path at a speed, from when it sets off.
func (p Path) steadied(speed float64) Path {
	steady := Path{Points: p.Points[:1:1], Times: []float64{0}}
	if moves := slices.IndexFunc(p.Points, func(at r2.Point) bool { return at != p.Points[0] }); moves > 1 {
		steady.add(p.Points[0], p.Times[moves-1])
	}
	for _, to := range p.Points[1:] {
		steady.drive(to, speed)
	}
	return steady
}

// Arrival returns the time at the path's end.
func (p Path) Arrival() float64 { return p.Times[len(p.Times)-1] }

func (p Path) end() r2.Point { return p.Points[len(p.Points)-1] }

func (p Path) clone() Path { return Path{slices.Clone(p.Points), slices.Clone(p.Times), p.Loose} }

// drive goes on to a point, unless the path is there already.
func (p *Path) drive(to r2.Point, speed float64) {
	if to != p.end() {
		p.add(to, p.Arrival()+plane.Norm(to.Sub(p.end()))/speed)
	}
}

func (p *Path) add(at r2.Point, time float64) {
	p.Points = append(p.Points, at)
	p.Times = append(p.Times, time)
}

// From returns the rest of the path from a time on.
func (p Path) From(time float64) Path {
	next := slices.IndexFunc(p.Times, func(t float64) bool { return t > time })
	switch next {
	case 0:
		return p
	case -1:
		return Path{Points: []r2.Point{p.end()}, Times: []float64{p.Arrival()}}
	}
	at := plane.Lerp(p.Points[next-1], p.Points[next], (time-p.Times[next-1])/(p.Times[next]-p.Times[next-1]))
	return Path{Points: slices.Concat([]r2.Point{at}, p.Points[next:]), Times: slices.Concat([]float64{time}, p.Times[next:])}
}

// Until returns the part of the path up to a time.
func (p Path) Until(time float64) Path {
	next := slices.IndexFunc(p.Times, func(t float64) bool { return t >= time })
	if next <= 0 {
		return p
	}
	part := Path{Points: p.Points[:next:next], Times: p.Times[:next:next]}
	part.add(p.From(time).Points[0], time)
	return part
}

// merged drops each loose point at which the velocity does not change, and one that rounding has left beside the goal.
func (p Path) merged() Path {
	const same = 1e-7 // metres, and seconds
	out := Path{Points: p.Points[:1:1], Times: p.Times[:1:1], Loose: p.Loose}
	last := len(p.Points) - 1
	for i := 1; i <= last; i++ {
		needless := i == last-1 && p.Arrival()-p.Times[i] < same
		if i < p.Loose && i < last && !needless {
			passing := plane.Lerp(out.end(), p.Points[i+1], (p.Times[i]-out.Arrival())/(p.Times[i+1]-out.Arrival()))
			needless = plane.Norm(passing.Sub(p.Points[i])) < same
		}
		if !needless {
			out.add(p.Points[i], p.Times[i])
		} else if i < p.Loose {
			out.Loose--
		}
	}
	return out
}

// Guide is a path among the still obstacles.
type Guide struct {
	Points []r2.Point
	// FirstStop is the index of the first point that the robot must pass. It is the goal at the latest.
	FirstStop int
	// Charged is how many metres of it, from the start, are charged for obstacles that stand still.
	Charged float64
}
