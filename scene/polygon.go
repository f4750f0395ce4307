package scene

import (
	"context"
	"errors"
	"fmt"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// corners is a list of points, which may also be written in quotes, as Nav2 has a footprint, or as one flat list.
type corners [][2]float64

func (c *corners) UnmarshalText(text []byte) (err error) {
	*c, err = textio.Pairs("robot.footprint", string(text))
	return err
}

// polygon returns the robot that the file states.
func (f *file) polygon() robot.PolygonSpec {
	return robot.PolygonSpec{
		Footprint:        plane.FromPairs(f.Robot.Footprint),
		MinTurningRadius: f.Robot.MinTurningRadius,
		ForwardOnly:      f.Robot.ForwardOnly,
		TrackingError:    f.Robot.TrackingError,
		Model:            f.model(),
	}
}

// doubtYaws warns of each that seems to be in degrees.
func (f *file) doubtYaws(o Options) {
	doubt := func(line int, name string, radians float64) {
		if warning := defaults.DoubtAngle(name, radians); warning != "" {
			o.warn(f.at(line, errors.New(warning)).Error())
		}
	}
	doubt(f.lines["start"], "the yaw of start", rigid.PoseOf(f.Start).Yaw)
	for i, stop := range f.Via {
		doubt(f.lines["via"], fmt.Sprintf("the yaw of via[%d]", i), rigid.PoseOf(stop).Yaw)
	}
	doubt(f.lines["goal"], "the yaw of goal", rigid.PoseOf(f.Goal).Yaw)
	doubt(f.Selection.Line, "selection.yaw_tolerance", f.Selection.YawTolerance)
}

func (f *file) openPolygon(ctx context.Context, s *Scene, o Options) (err error) {
	if err := f.polygon().Check(); err != nil {
		return f.at(f.Robot.Line, err)
	}
	if s.Fields, err = f.fields(); err != nil {
		return err
	}
	if err := f.checkPlaces(3); err != nil {
		return err
	}
	f.doubtYaws(o)
	w, err := f.workspace(o)
	if err == nil {
		s.Polygon, err = robot.NewPolygon(w, f.polygon())
	}
	if err != nil {
		return f.at(0, err)
	}
	core := s.Polygon.Core()
	r, err := f.roadmapFor(ctx, core, w, discOwner(core, core.Radius(), w), o)
	if err != nil {
		return err
	}
	s.Fields = s.Polygon.Modelled(s.Fields)
	s.Map, s.WallThreshold = w.Map, w.WallThreshold
	s.Request.Shortcut = true
	s.Request.Clearance = f.Robot.clearance()
	return setPlanner(ctx, s, planner.NewSteered(s.Polygon, planner.NewPlanar[*shadows.Field](core, r)), s.Fields, o)
}
