// Package config declares the parameters of the three nodes. docs/reference/settings.md describes them.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/node/internal/ros/param"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Values holds every parameter. Its slices are replaced, never changed, so a copy is immutable.
type Values struct {
	GlobalFrame, RobotFrame    string
	UseSimTime, Autostart      bool
	TransformTimeout           float64
	MaxPoseAge, SigmaScale     float64
	RobotType, Footprint       string
	MinTurningRadius           float64
	ForwardOnly                bool
	Radius, Clearance          float64
	TrackingError, Sigma       float64
	Speed, Acceleration        float64
	Drive                      string
	TurnRate, TurnAcceleration float64
	MayWait                    bool
	PredictionHorizon, Fade    float64
	PredictionWalls            bool
	Hidden                     float64
	Whims                      defaults.Whims
	Bound                      string
	TailDOF                    float64
	Samples, Seed              int64
	Bounds                     []float64
	VerticesFile, EdgesFile    string
	UnknownIsFree              bool
	WallThreshold              int64
	Layers                     []string
	EpsRisk, EpsLength         float64
	TimeLimit                  float64
	MaxMemory                  int64
	MaxRisk, KeepRoute         float64
	RiskWeight, ErrorGrowth    float64
	YawTolerance               float64
	LeaveShadows               bool
	Horizon, GoalTolerance     float64
	ClearanceDetour            float64
	MaxAge                     float64
	FallbackSigma, MaxSize     float64
	PlannerIDs                 []string
	ShowRoadmap                bool
	ReplayDirectory            string
	ReplaySlow                 float64
	OptionalSources            []string
	Controller
}

// Table binds the planner's parameters to v's fields.
func (v *Values) Table() param.Table {
	return param.Table{
		param.Checked(&v.GlobalFrame, "global_frame", "map",
			"The frame to plan in.", checkFrame),
		param.Checked(&v.RobotFrame, "robot_frame", "base_link",
			"The frame at the robot's centre.", checkFrame),
		param.Declare(&v.UseSimTime, "use_sim_time", false,
			"Take the time from /clock."),
		param.Declare(&v.Autostart, "autostart", true,
			"Begin active, without a lifecycle manager. It is read at start-up."),
		param.Declare(&v.TransformTimeout, "transform_timeout", 0.3,
			"Seconds to wait for a transform that has not arrived yet.").Within(0, 10),
		param.Declare(&v.MaxPoseAge, "pose.max_age", 0,
			"Seconds after which the robot's pose in TF is stale; 0 is never.").Within(0, limits.Seconds),
		param.Declare(&v.SigmaScale, "pose.sigma_scale", 0,
			"Factor on the standard deviation in amcl_pose, heading included, which then adds to robot.sigma; 0 ignores it.").Within(0, 10),
		param.Checked(&v.RobotType, "robot.type", Disc,
			"disc, or polygon for a robot with a footprint.", checkType),
		param.Declare(&v.Radius, "robot.radius", defaults.Radius,
			"A disc's, in metres; 0 is a point.").Within(0, limits.RobotSize),
		param.Checked(&v.Footprint, "robot.footprint", "[]",
			"A polygon's corners in metres, as Nav2 writes them: [[x, y], ...]. A list of numbers is taken too.", checkFootprint).OrList(),
		param.Declare(&v.MinTurningRadius, "robot.min_turning_radius", 0,
			"A polygon's, in metres; 0 turns on the spot.").Within(0, limits.TurningRadius),
		param.Declare(&v.ForwardOnly, "robot.forward_only", false,
			"Never let a polygon or a differential disc reverse."),
		param.Declare(&v.Clearance, "robot.clearance", defaults.Clearance,
			"Metres to keep from walls, where there is room.").Within(0, limits.Clearance),
		param.Declare(&v.TrackingError, "robot.tracking_error", 0,
			"Metres that the controller may stray from a path, with its risk still true.").Within(0, limits.Clearance),
		param.Declare(&v.Sigma, "robot.sigma", 0,
			"Standard deviation in metres of the robot's own error. It makes the walls a risk too.").Within(0, limits.Clearance),
		param.Declare(&v.Speed, "robot.speed", defaults.Speed,
			"Metres a second at which the controller drives. It times a path among moving obstacles.").Within(limits.LeastSpeed, limits.Speed),
		param.Declare(&v.Acceleration, "robot.acceleration", 0,
			"Metres a second squared. Timed paths then begin at about the robot's velocity; 0 ignores that.").Within(0, limits.Acceleration),
		param.Checked(&v.Drive, "robot.drive", defaults.Holonomic,
			"holonomic, or differential for a disc that drives only along its heading. A polygon always does.", defaults.CheckDrive),
		param.Declare(&v.TurnRate, "robot.turn_rate", defaults.TurnRate,
			"Radians a second at which a robot on wheels can turn, on a timed path.").Within(limits.LeastTurnRate, limits.TurnRate),
		param.Declare(&v.TurnAcceleration, "robot.turn_acceleration", 0,
			"Radians a second squared; 0 ignores that.").Within(0, limits.Acceleration),
		param.Declare(&v.MayWait, "robot.may_wait", false,
			"Let an action's path begin with a wait, for which the node holds the robot through speed_limit."),
		param.Declare(&v.PredictionHorizon, "prediction.horizon", defaults.PredictionHorizon,
			"Seconds for which moving obstacles are followed.").Within(limits.LeastHorizon, limits.PredictionHorizon),
		param.Declare(&v.Fade, "prediction.fade", 0,
			"Seconds over which what lies beyond the horizon fades from the choice; 0 does not count it.").Within(0, limits.Fade),
		param.Declare(&v.PredictionWalls, "prediction.walls", false,
			"Moving obstacles do not pass through the map's walls."),
		param.Declare(&v.Hidden, "prediction.hidden", 0,
			"The chance that someone steps out at a blind corner, which the choice counts.").Within(0, 1),
		param.Declare(&v.Whims.Sigma, "tracks.velocity_sigma", 0,
			"Standard deviation in metres a second that is added to a moving track's, since people change their minds.").Within(0, 10),
		param.Declare(&v.Whims.Scale, "tracks.velocity_scale", 1,
			"Factor on the standard deviation of a moving track's own velocity, since someone who is turning goes on turning.").Within(1, 10),
		param.Checked(&v.Bound, "risk.bound", defaults.ShadowBound,
			"shadow, or tight for a bound that is close to the true chance.", defaults.CheckBound),
		param.Checked(&v.TailDOF, "risk.tail_dof", 0,
			"0 for Gaussian errors; above 2, Student's t with so many degrees of freedom.", checkTail),
		param.Declare(&v.Samples, "roadmap.samples", defaults.Samples,
			"Random vertices. Walls and obstacles get more of their own.").Within(1, limits.Samples),
		param.Declare(&v.Seed, "roadmap.seed", defaults.Seed,
			"The same seed gives the same roadmap.").Within(0, 1<<53),
		param.Checked(&v.Bounds, "roadmap.bounds", nil,
			"[xmin, ymin, xmax, ymax] to plan in. Empty waits for a map.", checkBounds),
		param.Declare(&v.VerticesFile, "roadmap.vertices_file", "",
			"Rows of id x y, in place of sampling."),
		param.Declare(&v.EdgesFile, "roadmap.edges_file", "",
			"Rows of id and its neighbours."),
		param.Declare(&v.UnknownIsFree, "roadmap.unknown_is_free", false,
			"Plan through a map's unknown cells."),
		param.Declare(&v.WallThreshold, "roadmap.wall_threshold", roadmap.Occupied,
			"The least value of a map's cell that is a wall.").Within(1, 100),
		param.Checked(&v.Layers, "roadmap.layers", nil,
			"Which of global_costmap, local_costmap and keepout add walls to the map.", checkLayers),
		param.Declare(&v.EpsRisk, "search.eps_risk", defaults.Eps,
			"Tolerance on risk; 0 is exact.").Within(0, limits.Eps),
		param.Declare(&v.EpsLength, "search.eps_length", defaults.Eps,
			"Tolerance on length; 0 is exact.").Within(0, limits.Eps),
		param.Declare(&v.TimeLimit, "search.time_limit", 0.25,
			"Seconds per search; 0 is no limit.").Within(0, limits.Seconds),
		param.Declare(&v.MaxMemory, "search.max_memory", 512,
			"MiB of labels at which a search returns its best set.").Within(1, limits.MemoryMiB),
		param.Declare(&v.MaxRisk, "selection.max_risk", defaults.MaxRisk,
			"The selected path is within this risk.").Within(0, 1),
		param.Declare(&v.RiskWeight, "selection.risk_weight", 0,
			"Metres that a risk of 1 is worth. The least length + weight * risk is selected; 0 selects the shortest.").Within(0, limits.RiskWeight),
		param.Declare(&v.KeepRoute, "selection.keep_route", defaults.KeepRoute,
			"A replan keeps its route while that is at most this share longer; 0 never does.").Within(0, 1),
		param.Declare(&v.LeaveShadows, "selection.leave_shadows", false,
			"Limit only the risk that a path adds to the start's, so that the robot can leave a shadow."),
		param.Declare(&v.Horizon, "selection.horizon", 0,
			"If no path is within the limit, select one whose first so many metres are; 0 never does.").Within(0, limits.Coordinate),
		param.Declare(&v.ErrorGrowth, "selection.error_growth", 0,
			"Share by which the detector's error grows with each metre. The choice then looks ahead from selection.horizon on.").Within(0, limits.ErrorGrowth),
		param.Declare(&v.GoalTolerance, "selection.goal_tolerance", 0,
			"Metres by which an action's goals may move, if they cannot be reached.").Within(0, limits.GoalTolerance),
		param.Declare(&v.YawTolerance, "selection.yaw_tolerance", 0,
			"Radians. Above 0, a polygon may end anywhere within this and the goal's tolerance; from pi on the yaw is free.").Within(0, limits.YawTolerance),
		param.Declare(&v.ClearanceDetour, "selection.clearance_detour", 0,
			"Metres further to drive, to avoid a gap that is too tight for robot.clearance.").Within(0, limits.Coordinate),
		param.Declare(&v.MaxAge, "obstacles.max_age", 0,
			"Seconds after which obstacles, detections or tracks are stale; 0 is never.").Within(0, limits.Seconds),
		param.Declare(&v.FallbackSigma, "detections.fallback_sigma", 0.2,
			"Standard deviation in metres where a detection or a track gives no covariance.").Within(0.001, 100),
		param.Declare(&v.MaxSize, "detections.max_size", 10,
			"Metres beyond which a box is implausible, and is dropped.").Within(0.001, 1e6),
		param.Declare(&v.PlannerIDs, "planner_ids", []string{"GridBased"},
			"Values of an action's planner_id to accept, beside an empty one."),
		param.Declare(&v.ControllerDrives, "controller.enabled", false,
			"controller_node drives the robot, so actions and is_path_valid mind only what stands still."),
		param.Declare(&v.ShowRoadmap, "markers.roadmap", false,
			"Draw the roadmap on roadmap_markers."),
		param.Declare(&v.ReplayDirectory, "replay.directory", "",
			"Save failed and slow requests here as scenes. Empty is off."),
		param.Declare(&v.ReplaySlow, "replay.slow", 1,
			"Seconds from which a request is slow. One that is not complete always is.").Within(0, limits.Seconds),
	}
}

// trackerOnly binds the parameters that only tracker_node has.
func (v *Values) trackerOnly() param.Table {
	return param.Table{
		param.Declare(&v.OptionalSources, "tracker.optional_sources", nil,
			"Frames of the sensors whose failure does not make the tracks stale, or scan or detections for all on that topic."),
	}
}

// TrackerTable binds the parameters that tracker_node uses.
func (v *Values) TrackerTable() param.Table {
	return append(v.trackerOnly(), v.Table().Only(
		"global_frame", "robot_frame", "use_sim_time", "autostart", "transform_timeout", "robot.type", "robot.radius", "robot.footprint",
		"roadmap.wall_threshold", "obstacles.max_age", "detections.fallback_sigma", "detections.max_size",
	)...)
}

// Model returns the model of the errors.
func (v *Values) Model() shadows.Model {
	return shadows.Model{Tight: v.Bound == defaults.TightBound, TailDOF: v.TailDOF, RobotSigma: v.Sigma}
}

func checkTail(_ string, dof float64) error { return shadows.Model{TailDOF: dof}.Check() }

// The values of roadmap.layers.
const (
	GlobalCostmap = "global_costmap"
	LocalCostmap  = "local_costmap"
	Keepout       = "keepout"
)

func checkLayers(name string, layers []string) error {
	known := []string{GlobalCostmap, LocalCostmap, Keepout}
	for _, layer := range layers {
		if !slices.Contains(known, layer) {
			return fmt.Errorf("%s holds %.40q; %s", name, layer, textio.Suggest(layer, known))
		}
	}
	return nil
}

func checkFrame(name, frame string) error {
	if strings.Trim(frame, "/ ") == "" {
		return fmt.Errorf("%s is empty", name)
	}
	return nil
}

func checkBounds(name string, b []float64) error {
	if len(b) == 0 || len(b) == 4 && limits.Position(name, b...) == nil && b[0] < b[2] && b[1] < b[3] {
		return nil
	}
	return fmt.Errorf("%s is %.6g; want [xmin, ymin, xmax, ymax], finite and each minimum below its maximum", name, b[:min(len(b), 8)])
}

// Defaults returns each parameter at its default.
func Defaults() (v Values) {
	v.Table().Reset()
	v.controllerOnly().Reset()
	return v
}

// Load returns the planner's parameters at start-up, for the node with this fully qualified name.
func Load(node string, overrides []param.Override) (v Values, warnings []string, err error) {
	return load(node, overrides)
}

// LoadUnmanaged is Load for the tracker and the controller. An autostart for every node is meant for the planner, whose manager may not know
// of them.
func LoadUnmanaged(node string, overrides []param.Override) (v Values, warnings []string, err error) {
	return load(node, overrides, "autostart")
}

// load knows the parameters of all the nodes, so that one file serves them all.
func load(node string, overrides []param.Override, ownOnly ...string) (v Values, warnings []string, err error) {
	v = Defaults()
	warnings, err = slices.Concat(v.Table(), v.trackerOnly(), v.controllerOnly()).Load(node, overrides, ownOnly...)
	// Later the two of each pair may be set one at a time.
	if err == nil && (v.VerticesFile == "") != (v.EdgesFile == "") {
		err = errors.New("roadmap.vertices_file and roadmap.edges_file go together")
	}
	if err == nil && v.RobotType == Polygon && Corners(v.Footprint) == nil {
		err = ErrNoFootprint
	}
	return v, warnings, cmp.Or(err, v.CheckChange(&v))
}
