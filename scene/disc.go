package scene

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func (f *file) openDisc(ctx context.Context, s *Scene, o Options) (err error) {
	s.Fields, err = f.fields()
	if err != nil {
		return err
	}
	if f.Robot.isDifferential() && len(f.Goal) == 3 {
		o.warn(f.at(f.lines["goal"], errors.New("the goal's yaw is ignored, since a disc can turn to it once it is there")).Error())
		f.Goal, s.Request.Goal = f.Goal[:2], f.Goal[:2]
	}
	if err := f.checkPlaces(2); err != nil {
		return err
	}
	f.doubtYaws(o)
	return f.placeDisc(ctx, s, o)
}

// placeDisc gives s the planner of a disc in the scene's workspace, among s.Fields.
func (f *file) placeDisc(ctx context.Context, s *Scene, o Options) error {
	if f.Roadmap.VerticesFile != "" && o.Load != "" {
		return errors.New("a saved roadmap cannot be loaded beside roadmap files")
	}
	w, err := f.workspace(o)
	if err != nil {
		return f.at(0, err)
	}
	radius := f.Robot.radiusOr(defaults.Radius)
	disc, err := robot.NewDiscIn(w, radius)
	if err == nil {
		disc, err = disc.WithTrackingError(f.Robot.TrackingError)
	}
	if err == nil {
		disc, err = disc.WithModel(f.model())
	}
	if err != nil {
		return f.at(0, err)
	}
	r, err := f.roadmapFor(ctx, disc, w, discOwner(disc, radius, w), o)
	if err != nil {
		return err
	}
	s.Fields = disc.Modelled(s.Fields)
	s.Text = w.Text
	s.Map = w.Map
	s.WallThreshold = w.WallThreshold
	if w.Text != nil { // a roadmap from files is kept to
		return setPlanner(ctx, s, planner.New[*shadows.Field](disc, r), s.Fields, o)
	}
	s.Request.Shortcut = true
	s.Request.Clearance = f.Robot.clearance()
	return setPlanner(ctx, s, planner.NewPlanar[*shadows.Field](disc, r), s.Fields, o)
}

// workspace reads the map and the roadmap files that the scene names.
func (f *file) workspace(o Options) (w roadmap.Workspace, err error) {
	w.UnknownIsFree = f.Roadmap.UnknownIsFree
	w.WallThreshold = f.Roadmap.WallThreshold
	if f.Roadmap.Bounds != nil {
		w.Bounds = new(plane.Rect(*f.Roadmap.Bounds))
	}
	if f.Map != "" {
		m, warning, err := roadmap.ReadMap(f.beside(f.Map))
		if err != nil {
			return w, fmt.Errorf("map: %w", err)
		}
		for line := range strings.SplitSeq(warning, "\n") {
			o.warn(line)
		}
		w.Map = &m
	}
	if f.Roadmap.VerticesFile != "" {
		w.Text, err = roadmap.ReadText(f.beside(f.Roadmap.VerticesFile), f.beside(f.Roadmap.EdgesFile))
	}
	return w, err
}

// discOwner describes a disc and its workspace. Saved roadmaps hold this text, so it must not change.
func discOwner(disc *robot.Disc, radius float64, w roadmap.Workspace) string {
	owner := fmt.Sprintf("disc of radius %v within %v", radius, plane.Corners(disc.Bounds()))
	m := w.Map
	if m == nil {
		return owner
	}
	origin := []float64{m.Origin.X, m.Origin.Y, m.Yaw}
	if w.WallThreshold != roadmap.Occupied {
		owner += fmt.Sprintf(" with walls from %d", w.WallThreshold)
	}
	return fmt.Sprintf("%s on map %dx%d of %v at %v, %s, unknown is free %v",
		owner, m.Width, m.Height, m.Resolution, origin, cellsMark(m), w.UnknownIsFree)
}
