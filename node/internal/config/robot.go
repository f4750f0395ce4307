package config

import (
	"errors"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/robot"
)

// The values of robot.type.
const (
	Disc    = "disc"
	Polygon = "polygon"
)

// ErrNoFootprint is the state of a polygon until its footprint is set.
var ErrNoFootprint = errors.New("robot.type is polygon, but robot.footprint has no corners; want at least 3")

func checkType(name, kind string) error { return defaults.CheckAmong(name, kind, Disc, Polygon) }

// checkFootprint accepts an empty one, which is Nav2's word for a round robot.
func checkFootprint(name, footprint string) error {
	pairs, err := textio.Pairs(name, footprint)
	if err != nil || pairs == nil {
		return err
	}
	return robot.PolygonSpec{Footprint: plane.FromPairs(pairs)}.Check()
}

// Corners returns those of a value of robot.footprint that has been accepted.
func Corners(footprint string) []r2.Point {
	pairs, _ := textio.Pairs("", footprint)
	return plane.FromPairs(pairs)
}

// CheckChange returns an error if the parameters do not go together after others. The type and the footprint may be set one
// at a time, in either order, but a polygon cannot lose its footprint.
func (v *Values) CheckChange(before *Values) error {
	switch {
	case (v.PredictionWalls || v.Hidden > 0) && v.WallThreshold == 100 && len(v.Layers) > 0:
		return errors.New("prediction.walls and prediction.hidden cannot tell the map's walls from those of roadmap.layers under a roadmap.wall_threshold of 100; want 99 or less")
	case v.RobotType != Polygon:
	case Corners(v.Footprint) == nil && Corners(before.Footprint) != nil:
		return ErrNoFootprint
	case v.VerticesFile != "":
		return errors.New("roadmap.vertices_file is for robot.type disc")
	}
	return defaults.CheckErrorGrowth(v.ErrorGrowth, v.Horizon)
}

// Caution returns what is doubtful about the robot, or nothing.
func (v *Values) Caution() string {
	if v.RobotType == Disc && Corners(v.Footprint) != nil {
		return "robot.footprint is ignored until robot.type is polygon; the node plans for a disc of robot.radius"
	}
	return defaults.DoubtAngle("selection.yaw_tolerance", v.YawTolerance)
}
