package scene

import (
	"cmp"
	"errors"
	"strings"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/shadows"
)

type riskKeys struct {
	Line    int     `yaml:"-"`
	Bound   string  `yaml:"bound,omitempty"`
	TailDOF float64 `yaml:"tail_dof,omitempty"`
}

func (r riskKeys) bound() string { return strings.ToLower(cmp.Or(r.Bound, defaults.ShadowBound)) }

// model returns the model of the errors that the file states.
func (f *file) model() shadows.Model {
	return shadows.Model{Tight: f.Risk.bound() == defaults.TightBound, TailDOF: f.Risk.TailDOF, RobotSigma: f.Robot.Sigma}
}

// setModel is the inverse of model.
func (f *file) setModel(m shadows.Model) {
	f.Risk = riskKeys{TailDOF: m.TailDOF}
	if m.Tight {
		f.Risk.Bound = defaults.TightBound
	}
	f.Robot.Sigma = m.RobotSigma
}

func (f *file) checkModel() error {
	m := f.model()
	err := cmp.Or(defaults.CheckBound("risk.bound", f.Risk.bound()), m.Check())
	switch {
	case err != nil:
	case m.Tight && !f.Robot.drives():
		err = errors.New("risk.bound tight is for a robot of type disc or polygon")
	case m.TailDOF != 0 && f.Robot.Type == "crisp":
		err = errors.New("risk.tail_dof is for obstacles with a covariance, and those of type crisp have none")
	}
	return f.at(f.Risk.Line, err)
}
