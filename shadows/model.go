package shadows

import (
	"cmp"
	"fmt"
	"sync/atomic"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/rung"
	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// Model says how errors are distributed, and how a path's risk is bounded. Under the zero value, obstacles
// have independent Gaussian errors, the robot has none, and a path is charged for the worst shadow it touches.
type Model struct {
	// Tight charges a path only for the errors that would collide with it, and not for all that are as large.
	Tight bool
	// TailDOF, if not 0, makes each error follow Student's t with so many degrees of freedom, at the same covariance.
	TailDOF float64
	// RobotSigma is the standard deviation, on each axis, of one offset by which the robot misses its whole path.
	RobotSigma float64
}

// Check returns an error that names the setting which is out of range.
func (m Model) Check() error {
	var tail error
	if m.TailDOF != 0 && !(m.TailDOF > 2 && m.TailDOF <= limits.TailDOF) {
		tail = fmt.Errorf("risk.tail_dof is %v; want 0 for Gaussian errors, or above 2 and at most %v "+
			"(with 2 degrees of freedom or less, Student's t has no covariance)", m.TailDOF, limits.TailDOF)
	}
	return cmp.Or(tail, limits.Within("robot.sigma", m.RobotSigma, 0, limits.Clearance))
}

func (m Model) law() rays.Law { return rays.Law{DOF: m.TailDOF} }

// lastHeavyLadder saves each obstacle from making its own.
var lastHeavyLadder atomic.Pointer[heavyLadder]

type heavyLadder struct {
	ladder
	dof float64
}

func (m Model) ladder() ladder {
	switch {
	case m.TailDOF > 0:
		last := lastHeavyLadder.Load()
		if last == nil || last.dof != m.TailDOF {
			last = &heavyLadder{newLadder(m.law()), m.TailDOF}
			lastHeavyLadder.Store(last)
		}
		return last.ladder
	case m.Tight: // a path that misses the third shadow already takes under 1e-7, the least level of the shadow bound
		return ladder{gaussianLadder.radii2[2:], gaussianLadder.radii[2:], gaussianLadder.bounds[2:]}
	}
	return gaussianLadder
}

// robotSigma keeps the arithmetic finite, as the least variance of a footprint does.
func (m Model) robotSigma() float64 { return max(m.RobotSigma, 1e-12) }

// risksOn returns the risk of each level of a ladder, for a body of a width in standard deviations.
func (m Model) risksOn(l ladder, width float64) []float64 {
	if m.Tight {
		return l.estimates(m.law(), width)
	}
	return l.bounds[1:]
}

// Under returns the obstacle under a model, which must pass [Model.Check]. The radius is the robot's. It only
// makes the levels a better guide.
func (f *Field) Under(m Model, radius float64) *Field {
	if len(f.source.Footprint) == 0 && m.RobotSigma == 0 { // explicit shadows keep their meaning
		m = Model{}
	}
	if !m.Tight {
		radius = 0
	}
	if m == f.model && radius == f.radius || f.walls != nil {
		return f
	}
	if f.elliptical == nil || m.RobotSigma != f.model.RobotSigma {
		return newField(f.source, m, radius)
	}
	under, g := &Field{source: f.source, model: m, radius: radius, later: new(later)}, *f.elliptical
	g.ladder = m.ladder()
	under.setElliptical(&g)
	return under
}

// Approximate reports whether the levels only guide a search, so that a path's risk must be taken from
// [Field.Risk] or [Field.Bound]. That is so under any model but the zero one.
func (f *Field) Approximate() bool { return f.model != Model{} }

// SharesError reports whether the error includes the robot's own. Then the risks of obstacles are not
// independent, and their total is their sum.
func (f *Field) SharesError() bool { return f.model.RobotSigma > 0 }

// Bound returns a risk that holds for any shape of a level, which may be 0.
func (f *Field) Bound(level int) float64 {
	switch {
	case !f.Approximate():
		return rung.Risk(f.risks, level)
	case f.elliptical != nil:
		return f.elliptical.bounds[level]
	case f.walls != nil:
		return f.walls.bounds[level]
	}
	return rung.Risk(f.risks, len(f.risks)) // blurred shadows have no better one
}
