package world

import (
	"errors"
	"slices"

	"github.com/shadowplan/shadowplan/internal/control"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

// body is what a disc and a polygon have in common.
type body interface {
	control.Body
	planner.Pricer[*shadows.Field]
	roadmap.Escaper
}

// Robot is a disc or a polygon, among its walls.
type Robot struct {
	body
	// Polygon is nil for a disc.
	Polygon *robot.Polygon
	disc    *robot.Disc // the robot, or the disc within it
}

// PolygonSpec holds the parameters of a polygon.
type PolygonSpec struct {
	Footprint        string
	MinTurningRadius float64
	ForwardOnly      bool
}

func (s RoadmapSpec) robot() (*Robot, error) {
	if s.Type == config.Polygon {
		return s.polygon()
	}
	disc, err := robot.NewDiscIn(s.Workspace(), s.Radius)
	if err == nil {
		disc, err = disc.WithTrackingError(s.TrackingError)
	}
	if err == nil {
		disc, err = disc.WithModel(s.Model)
	}
	if err != nil {
		return nil, err
	}
	return &Robot{body: disc, disc: disc}, nil
}

func (s RoadmapSpec) polygon() (*Robot, error) {
	corners := config.Corners(s.Footprint)
	if corners == nil {
		return nil, config.ErrNoFootprint
	}
	polygon, err := robot.NewPolygon(s.Workspace(), robot.PolygonSpec{
		Footprint:        corners,
		MinTurningRadius: s.MinTurningRadius,
		ForwardOnly:      s.ForwardOnly,
		TrackingError:    s.TrackingError,
		Model:            s.Model,
	})
	if err != nil {
		return nil, err
	}
	return &Robot{body: polygon, Polygon: polygon, disc: polygon.Core()}, nil
}

// Parts returns the robot and the disc within it, as the controller takes them.
func (r *Robot) Parts() (control.Body, roadmap.Round) { return r.body, r.disc }

// Path returns some poses as they matter to the robot. A disc's have no yaw.
func (r *Robot) Path(poses ...tf.Pose2D) []rigid.Pose {
	path := make([]rigid.Pose, len(poses))
	for i, p := range poses {
		if path[i] = rigid.Pose(p); r.Polygon == nil {
			path[i].Yaw = 0
		}
	}
	return path
}

// Config returns a pose as a configuration.
func (r *Robot) Config(p tf.Pose2D) []float64 { return rigid.Pose(p).Config(r.Dim()) }

// Account returns what the robot's paths are charged among some obstacles.
func (r *Robot) Account(obstacles []*shadows.Field, rules planner.Request) (*planner.Account, error) {
	return planner.NewAccount[*shadows.Field](r.body, obstacles, rules)
}

// Drives reports whether no wall is on a path. Its start may overlap one.
func (r *Robot) Drives(path []rigid.Pose) bool {
	corners := rigid.Configs(rigid.Corners(path), r.Dim())
	if slices.ContainsFunc(corners, func(q []float64) bool { return errors.Is(r.Check(q), roadmap.ErrOutside) }) {
		return false
	}
	for i := min(1, len(corners)-1); i < len(corners); i++ {
		a, b := corners[max(i-1, 0)], corners[i]
		if drivable := r.Connects(a, b) || i == 1 && r.Escapes(a, b); !drivable {
			return false
		}
	}
	return true
}
