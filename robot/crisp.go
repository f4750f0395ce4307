package robot

import (
	"errors"
	"fmt"
	"math"

	"github.com/golang/geo/r3"
	"gonum.org/v1/gonum/num/quat"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot/internal/rod"
	"github.com/shadowplan/shadowplan/shadows"
)

// CRISPSpec places a CRISP robot in a cavity. Lengths are in metres.
type CRISPSpec struct {
	// Entries are where the camera tube and the snare tube enter.
	Entries [2]r3.Vector
	// Workspace is a box within which the tip is sampled. The tubes first enter towards its centre.
	Workspace [2]r3.Vector
	// Walls are surfaces that the tubes may not come within a millimetre of.
	Walls []*shadows.Cloud
}

// CRISP is the Continuum Reconfigurable Incisionless Surgical Parallel robot: two elastic tubes,
// of which one carries a camera and the other grasps it with a snare. It is a research model, and
// no medical device.
//
// A configuration has 16 values: the camera's and the snare's inserted length, their base
// orientations as quaternions (w x y z), and the moment and force at the camera's base. The first
// ten are what the actuators set. The last six say which of several shapes the tubes have taken.
type CRISP struct {
	spec    CRISPSpec
	roots   [][]float64
	motions motionCache
}

// The layout of a configuration, and the robot's limits.
const (
	crispControls = 10
	crispDim      = crispControls + 6

	minInsertion = 0.003
	maxForce     = 10.0 // N
	maxCurvature = 80.0 // 1/m, a strain of 4 %
	wallGap      = 1e-3
)

var tubeLengths = [2]float64{0.32, 0.15}

// NewCRISP checks the description and returns the robot.
func NewCRISP(spec CRISPSpec) (*CRISP, error) {
	for _, p := range append(spec.Entries[:], spec.Workspace[:]...) {
		if err := limits.Position("an entry or the workspace", p.X, p.Y, p.Z); err != nil {
			return nil, err
		}
	}
	if apart := spec.Entries[0].Distance(spec.Entries[1]); apart < 0.01 || apart > 0.2 {
		return nil, fmt.Errorf("entries are %.3g m apart; want 0.01 to 0.2", apart)
	}
	c := &CRISP{spec: spec}
	c.roots = c.straightShapes()
	if len(c.roots) == 0 {
		return nil, errors.New("entries leave no room for two straight tubes to meet inside the cavity")
	}
	return c, nil
}

func quaternionAt(q []float64, tube int) quat.Number {
	v := q[2+4*tube:]
	return quat.Number{Real: v[0], Imag: v[1], Jmag: v[2], Kmag: v[3]}
}

func unit(q quat.Number) quat.Number { return quat.Scale(1/math.Sqrt(rod.Dot(q, q)), q) }

// tubesAt interpolates the controls, turning each base the short way round at a steady rate.
func (c *CRISP) tubesAt(a, b []float64, t float64) (tubes rod.Tubes) {
	for i := range 2 {
		from, to := unit(quaternionAt(a, i)), unit(quaternionAt(b, i))
		to = quat.Scale(math.Copysign(1, rod.Dot(from, to)), to)
		u, v := 1-t, t
		if angle := rotationDistance(from, to); angle > 1e-6 {
			u, v = math.Sin(u*angle), math.Sin(v*angle)
		}
		tubes.Base[i] = rod.Pose{P: c.spec.Entries[i], Q: unit(quat.Add(quat.Scale(u, from), quat.Scale(v, to)))}
		tubes.Length[i] = a[i] + t*(b[i]-a[i])
	}
	return tubes
}

func wrenchOf(q []float64) rod.Wrench { return rod.Wrench(q[crispControls:]) }

func configOf(t rod.Tubes, w rod.Wrench) []float64 {
	q := append(make([]float64, 0, crispDim), t.Length[:]...)
	for _, base := range t.Base {
		q = append(q, base.Q.Real, base.Q.Imag, base.Q.Jmag, base.Q.Kmag)
	}
	return append(q, w[:]...)
}

// Dim returns 16.
func (*CRISP) Dim() int { return crispDim }

// rotationDistance is acos|a·b|, half the angle between two orientations, in a form that is exact
// near zero.
func rotationDistance(a, b quat.Number) float64 {
	chord := quat.Sub(a, quat.Scale(math.Copysign(1, rod.Dot(a, b)), b))
	return 2 * math.Asin(min(1, math.Sqrt(rod.Dot(chord, chord))/2))
}

// Distance is IRIS's: 0.4995·Σ|Δinsertion| + 0.0005·Σ(rotation distance).
func (*CRISP) Distance(a, b []float64) (d float64) {
	for i := range 2 {
		d += 0.4995*math.Abs(a[i]-b[i]) + 0.0005*rotationDistance(quaternionAt(a, i), quaternionAt(b, i))
	}
	return d
}

// Solve finds a shape for a configuration's controls by shooting, with its wrench as the first
// guess. It returns the solved configuration, or nil if the shape does not converge.
func (c *CRISP) Solve(guess []float64) []float64 {
	var solver rod.Solver
	tubes := c.tubesAt(guess, guess, 0)
	w := wrenchOf(guess)
	if !solver.Solve(&tubes, &w, new(rod.Shape), 50) {
		return nil
	}
	return configOf(tubes, w)
}

// Shape returns the centre lines of a solved configuration. The camera's ends at its tip.
func (c *CRISP) Shape(q []float64) (camera, snare []r3.Vector) {
	var s rod.Shape
	tubes := c.tubesAt(q, q, 0)
	tubes.Shoot(wrenchOf(q), &s)
	return append(s.Curves[0][:], s.Tip), s.Curves[1][:]
}

// Check implements roadmap.Space. A shape that is not solved is not valid.
func (c *CRISP) Check(q []float64) error {
	for i, most := range tubeLengths {
		base := quaternionAt(q, i)
		isUnit := math.Abs(rod.Dot(base, base)-1) < 1e-4
		if !(q[i] >= minInsertion && q[i] <= most && isUnit) {
			return fmt.Errorf("%w: tube %d needs an insertion of %v to %v and a unit quaternion", roadmap.ErrOutside, i, minInsertion, most)
		}
	}
	var s rod.Shape
	tubes := c.tubesAt(q, q, 0)
	w := wrenchOf(q)
	miss := rod.Miss(tubes.Shoot(w, &s))
	switch {
	case !(miss <= 100*rod.Tolerance):
		return fmt.Errorf("%w: its wrench does not close the grasp", roadmap.ErrOutside)
	case overloaded(w, &s):
		return fmt.Errorf("%w: the tubes would be overloaded", roadmap.ErrOutside)
	case c.newWallDistances().hit(&s):
		return fmt.Errorf("%w: a tube would touch the cavity", roadmap.ErrOccupied)
	}
	return nil
}

func overloaded(w rod.Wrench, s *rod.Shape) bool {
	return !(w.Force().Norm() <= maxForce && curvature(w, s) <= maxCurvature)
}

// curvature bounds the bending of both tubes by the largest moment in them.
func curvature(w rod.Wrench, s *rod.Shape) float64 {
	most := 0.0
	for i := range s.Curves {
		for _, p := range &s.Curves[i] {
			most = max(most, w.Moment().Add(w.Force().Cross(p.Sub(s.Curves[0][0]))).Norm2())
		}
	}
	return math.Sqrt(most) / rod.Bending
}
