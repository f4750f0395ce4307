package scene

import (
	"context"
	"fmt"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func (f *file) openArm(ctx context.Context, s *Scene, o Options) (err error) {
	s.Fields, err = f.fields()
	if err != nil {
		return err
	}
	for i, field := range s.Fields {
		s.Fields[i] = field.Under(f.model(), 0)
	}
	spec := robot.ArmSpec{Links: f.Robot.Links, Limits: f.Robot.Limits, Radius: f.Robot.radiusOr(0)}
	if base := f.Robot.Base; base != nil {
		spec.Base = r2.Point{X: base[0], Y: base[1]}
	}
	arm, err := robot.NewArm(spec)
	if err != nil {
		return f.at(f.Robot.Line, fmt.Errorf("robot.%w", err))
	}
	if err := f.checkEnds(arm.Dim()); err != nil {
		return err
	}
	if f.Roadmap.Bounds != nil {
		o.warn("roadmap.bounds does not apply to an arm, which keeps to robot.limits")
	}
	owner := fmt.Sprintf("arm with links %v, limits %v, radius %v", spec.Links, spec.Limits, spec.Radius)
	r, err := f.roadmapFor(ctx, arm, roadmap.Workspace{}, owner, o)
	if err != nil {
		return err
	}
	s.Request.Shortcut = true
	return setPlanner(ctx, s, planner.New[*shadows.Field](arm, r), s.Fields, o)
}
