package control

import (
	"math"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
)

// route is what is left of a path, as arcs that the robot can drive. A disc's are straight, and have no yaws.
type route struct {
	// runs holds the arcs from each place at which the robot turns back to the next. It must come to rest there, so only the first
	// run is searched along.
	runs    [][]rigid.Arc
	polygon bool
}

// newRoute returns the part of a path that lies ahead of a robot. A lone pose is driven to directly.
func newRoute(path []rigid.Pose, robot rigid.Pose, v *motion.Vehicle, polygon bool) route {
	const negligible = 1e-6 // metres
	if rigid.Length(path) < negligible {
		path = []rigid.Pose{robot, path[len(path)-1]}
	}
	if polygon {
		path = drivable(path, v)
	} else {
		path = rigid.Unturned(straightened(rigid.Points(path))...)
	}
	r := route{polygon: polygon}
	var all []rigid.Arc
	for arc := range rigid.Arcs(path) {
		const mostTurn = 0.3 // radians, so that an arc is about its chord
		for i, parts := 0.0, math.Ceil(math.Abs(arc.Turn)/mostTurn+negligible); i < parts && arc.Travel(1) > negligible; i++ {
			all = append(all, arc.Part(i/parts, (i+1)/parts))
		}
	}
	for len(all) > 0 && all[len(all)-1].Length < negligible { // the last turn is made wherever the robot comes to rest
		all = all[:len(all)-1]
	}
	const bias = 0.02 // so that a round trip is driven from its beginning
	var moved rigid.Arc
	for _, arc := range r.fromNearest(all, robot, math.Inf(1), bias) {
		if r.runs == nil || turnsBack(moved, arc) {
			r.runs = append(r.runs, nil)
		}
		if r.runs[len(r.runs)-1] = append(r.runs[len(r.runs)-1], arc); arc.Length > negligible {
			moved = arc
		}
	}
	return r
}

// turnsBack reports whether one motion goes about the opposite way to the one before.
func turnsBack(before, arc rigid.Arc) bool {
	return before.To.Sub(before.From.Point).Dot(arc.To.Sub(arc.From.Point)) < -0.5*before.Length*arc.Length
}

// advance drops what the robot has passed.
func (r *route) advance(robot rigid.Pose) {
	const within, bias, reached = 2, 0.05, 0.02 // metres, a share, and metres
	for len(r.runs) > 0 {
		r.runs[0] = r.fromNearest(r.runs[0], robot, within, bias)
		if left := travel(r.runs[0]); left > reached || left > 0 && len(r.runs) == 1 {
			return
		}
		r.runs = r.runs[1:]
	}
}

// lever is how many metres a radian of yaw counts as.
const lever = 0.3

func travel(arcs []rigid.Arc) (metres float64) {
	for _, arc := range arcs {
		metres += arc.Travel(lever)
	}
	return metres
}

// fromNearest returns some arcs from the pose that is nearest to the robot, of those within some metres of their beginning. A share of the way
// to a pose counts against it.
func (r *route) fromNearest(arcs []rigid.Arc, robot rigid.Pose, within, bias float64) []rigid.Arc {
	const negligible = 1e-4 // metres
	first, share, least, along := 0, 0.0, math.Inf(1), 0.0
	for i := 0; i < len(arcs) && along <= within; i++ {
		arc := arcs[i]
		nearest := plane.ShareNearest(robot.Point, arc.From.Point, arc.To.Point)
		if arc.Length < negligible && arc.Turn != 0 {
			nearest = min(max(rigid.Wrap(robot.Yaw-arc.From.Yaw)/arc.Turn, 0), 1)
		}
		at := arc.At(nearest)
		miss := plane.Norm(at.Sub(robot.Point)) + bias*(along+nearest*arc.Length)
		if r.polygon {
			miss += lever * math.Abs(rigid.Wrap(at.Yaw-robot.Yaw))
		}
		if miss < least {
			first, share, least = i, nearest, miss
		}
		along += arc.Length
	}
	if len(arcs) == 0 {
		return nil
	}
	if arcs[first] = arcs[first].Part(share, 1); arcs[first].Travel(lever) < negligible {
		first++
	}
	return arcs[first:]
}

// length returns the metres that are left.
func (r *route) length() (metres float64) {
	for _, run := range r.runs {
		for _, arc := range run {
			metres += arc.Length
		}
	}
	return metres
}

// ahead returns the poses of up to so many metres of the first run.
func (r *route) ahead(metres float64) []rigid.Pose {
	var arcs []rigid.Arc
	for i := 0; len(r.runs) > 0 && i < len(r.runs[0]) && metres > 0; i++ {
		arc := r.runs[0][i]
		if metres -= arc.Length; metres < 0 {
			arc = arc.Part(0, 1+metres/arc.Length)
		}
		arcs = append(arcs, arc)
	}
	return posesOf(arcs)
}

func posesOf(arcs []rigid.Arc) (poses []rigid.Pose) {
	for i, arc := range arcs {
		if i == 0 {
			poses = append(poses, arc.From)
		}
		poses = append(poses, arc.To)
	}
	return poses
}
