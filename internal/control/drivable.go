package control

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/steer"
)

// straightened returns the corners of a line, by Douglas and Peucker's algorithm. It takes out the steps of a grid's path.
func straightened(line []r2.Point) []r2.Point {
	const tolerance = 0.01 // metres
	first, last := line[0], line[len(line)-1]
	split, furthest2 := 0, tolerance*tolerance
	for i, p := range line {
		if d2 := plane.ToSegment2(p, first, last); d2 > furthest2 {
			split, furthest2 = i, d2
		}
	}
	if split == 0 {
		return []r2.Point{first, last}
	}
	return append(straightened(line[:split+1]), straightened(line[split:])[1:]...)
}

// drivable returns a polygon's path as the ends of its arcs. If the robot cannot keep to the path's yaws, it keeps only to its places and to the
// last yaw. A planner that knows nothing of headings gives such paths.
func drivable(path []rigid.Pose, v *motion.Vehicle) []rigid.Pose {
	if canDrive(path, v) {
		return arcEnds(path)
	}
	if len(path) > 2 { // or else it may be from the robot to a lone pose
		path = append(waysThrough(straightened(rigid.Points(path)), v.Radius), path[len(path)-1])
	}
	return joined(path, v)
}

// canDrive reports whether a path neither slides sideways, nor turns too tightly, nor reverses where the robot cannot. It allows for
// poses that lie on the chords of its arcs.
func canDrive(path []rigid.Pose, v *motion.Vehicle) bool {
	const slip, rounding = 0.05, 1e-4 // a share, and metres
	for arc := range rigid.Arcs(path) {
		ahead, aside := arc.Slip()
		if math.Abs(aside) > slip*arc.Length+rounding || math.Abs(arc.Turn)*v.Radius > (1+slip)*arc.Length+rounding || v.ForwardOnly && ahead < -rounding {
			return false
		}
	}
	return true
}

// arcEnds drops the poses that lie on about one arc between their neighbours.
func arcEnds(path []rigid.Pose) []rigid.Pose {
	const tolerance = 0.002 // metres
	kept, from := path[:1:1], 0
	for to := 2; to < len(path); to++ {
		whole := rigid.Between(path[from], path[to])
		strays := func(at rigid.Pose) bool {
			share := min(rigid.Between(whole.From, at).Travel(1)/max(whole.Travel(1), tolerance), 1)
			return rigid.Between(whole.At(share), at).Travel(1) > tolerance
		}
		if math.Abs(whole.Turn) > rigid.MaxTurn || strays(path[to-1]) || strays(path[(from+to)/2]) || strays(path[(from+3*to)/4]) {
			kept, from = append(kept, path[to-1]), to-1
		}
	}
	return append(kept, path[len(path)-1])
}

// waysThrough returns poses on a line that face along it: its beginning, and those at which a bend round each corner begins and ends. It
// leaves out those that the bend before has passed.
func waysThrough(line []r2.Point, radius float64) (poses []rigid.Pose) {
	const spare = 1.05 // or rounding could make a loop of a bend at full lock
	bearing := func(i int) float64 { return motion.Bearing(line[i], line[i+1], 1) }
	poses = []rigid.Pose{{Point: line[0], Yaw: bearing(0)}}
	along, passed := 0.0, 0.0
	for i := 1; i+1 < len(line); i++ {
		in, out := rigid.Pose{Point: line[i], Yaw: bearing(i - 1)}, rigid.Pose{Point: line[i], Yaw: bearing(i)}
		reach := spare * radius * math.Abs(math.Tan((out.Yaw-in.Yaw)/2))
		if along += plane.Norm(line[i].Sub(line[i-1])); along-reach >= passed && reach <= plane.Norm(line[i+1].Sub(line[i])) {
			poses, passed = append(poses, in.Drive(-reach, 0), out.Drive(reach, 0)), along+reach
		}
	}
	return poses
}

// joined returns the path through some poses, by the robot's shortest curves. A metre backwards counts as two.
func joined(poses []rigid.Pose, v *motion.Vehicle) []rigid.Pose {
	steering := steer.Steering{Radius: v.Radius, ForwardOnly: v.ForwardOnly, Reversing: 1}
	path := poses[:1:1]
	for i, to := range poses[1:] {
		curve := steering.Between(poses[i], to)
		path = curve.AppendPoses(path, poses[i], to)
	}
	return path
}
