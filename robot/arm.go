package robot

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/roadmap"
)

// ArmSpec describes a planar arm of capsules.
type ArmSpec struct {
	Base   r2.Point
	Links  []float64 // lengths, from the base out
	Radius float64
	// Limits holds each joint's least and greatest angle. If it is empty, all are [-π, π].
	Limits [][2]float64
}

// Arm is a planar chain of revolute joints. Its configuration is the joint angles in radians, each
// relative to the link before, and they do not wrap. Links that are not neighbours may not touch.
type Arm struct{ spec ArmSpec }

// NewArm checks the description and returns the arm.
func NewArm(spec ArmSpec) (*Arm, error) {
	n := len(spec.Links)
	if n == 0 || n > limits.Links {
		return nil, fmt.Errorf("links has %d lengths; want 1 up to the limit of %d", n, limits.Links)
	}
	spec.Links = slices.Clone(spec.Links)
	spec.Limits = slices.Clone(spec.Limits)
	if len(spec.Limits) == 0 {
		spec.Limits = slices.Repeat([][2]float64{{-math.Pi, math.Pi}}, n)
	}
	if len(spec.Limits) != n {
		return nil, fmt.Errorf("limits has %d pairs for %d links", len(spec.Limits), n)
	}
	for i, length := range spec.Links {
		if !(length > 0 && length <= limits.Coordinate) {
			return nil, fmt.Errorf("links[%d] is %v; want a length above 0", i, length)
		}
		if l := spec.Limits[i]; !(-maxAngle <= l[0] && l[0] <= l[1] && l[1] <= maxAngle) {
			return nil, fmt.Errorf("limits[%d] is %v; want [least, greatest] in radians, within ±%.0f", i, l, maxAngle)
		}
	}
	err := cmp.Or(limits.Distance("radius", spec.Radius), limits.Position("base", spec.Base.X, spec.Base.Y))
	if err != nil {
		return nil, err
	}
	return &Arm{spec}, nil
}

// maxAngle allows three turns each way, and catches limits given in degrees.
const maxAngle = 20.0

// Dim returns the number of joints.
func (a *Arm) Dim() int { return len(a.spec.Links) }

// Sample returns uniform angles within the limits.
func (a *Arm) Sample(rng *rand.Rand) []float64 {
	q := make([]float64, a.Dim())
	for i, l := range a.spec.Limits {
		q[i] = between(rng, l[0], l[1])
	}
	return q
}

// Distance is Euclidean in joint space.
func (*Arm) Distance(p, q []float64) float64 {
	sum := 0.0
	for i, x := range p {
		sum += (x - q[i]) * (x - q[i])
	}
	return math.Sqrt(sum)
}

// Joints returns the base, each further joint, and the tip.
func (a *Arm) Joints(q []float64) []r2.Point { return a.pose(nil, a.spec.Base, q, q, 0) }

// pose appends the joints at a share t of the motion from p to q.
func (a *Arm) pose(joints []r2.Point, at r2.Point, p, q []float64, t float64) []r2.Point {
	joints = append(joints, at)
	angle := 0.0
	for i, length := range a.spec.Links {
		angle += p[i] + t*(q[i]-p[i])
		at = at.Add(plane.Heading(angle).Mul(length))
		joints = append(joints, at)
	}
	return joints
}

// travel appends, for each link from first on, a bound on how far any point of it moves relative
// to the link before first. Link k turns by the sum of the joints' changes up to its own, and
// carries all beyond it by its length times that.
func (a *Arm) travel(bounds []float64, p, q []float64, first int) []float64 {
	turn, total := 0.0, 0.0
	for k := first; k < len(p); k++ {
		turn += q[k] - p[k]
		total += math.Abs(turn) * a.spec.Links[k]
		bounds = append(bounds, total)
	}
	return bounds
}

var errSelfCrossing = fmt.Errorf("%w: the arm would touch itself", roadmap.ErrOccupied)

// Check implements roadmap.Space.
func (a *Arm) Check(q []float64) error {
	for i, l := range a.spec.Limits {
		if !(q[i] >= l[0] && q[i] <= l[1]) {
			return fmt.Errorf("%w: joint %d is beyond its limits %.4g", roadmap.ErrOutside, i, l)
		}
	}
	if !a.Connects(q, q) {
		return errSelfCrossing
	}
	return nil
}

// Connects reports whether the arm stays clear of itself. It advances by steps too short for any
// gap to close, and counts a gap under a thousandth of a link as closed.
func (a *Arm) Connects(p, q []float64) bool {
	var jointSpace [8]r2.Point
	var travelSpace [8]float64
	for t := 0.0; t <= 1; {
		joints := a.pose(jointSpace[:0], r2.Point{}, p, q, t)
		step := math.Inf(1)
		for i := range len(p) - 2 {
			travel := a.travel(travelSpace[:0], p, q, i+1)
			for j := i + 2; j < len(p); j++ {
				gap := math.Sqrt(plane.Segments2(joints[i], joints[i+1], joints[j], joints[j+1])) - 2*a.spec.Radius
				if gap < 1e-3*a.spec.Links[j] {
					return false
				}
				step = min(step, gap/travel[j-i-1])
			}
		}
		t += step
	}
	return true
}
