package config

import (
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/ros/param"
)

// Controller holds the parameters that are about controller_node.
type Controller struct {
	ControllerDrives, StampedCommands     bool
	Frequency, Delay, Patience            float64
	ArrivalTolerance, ArrivalYawTolerance float64
}

// controllerOnly binds the parameters that only controller_node has.
func (v *Values) controllerOnly() param.Table {
	return param.Table{
		param.Declare(&v.Frequency, "controller.frequency", 20,
			"Commands a second, each after a search.").Within(5, 200),
		param.Declare(&v.Delay, "controller.delay", 0.1,
			"Seconds that a command takes to reach the wheels.").Within(0, 1),
		param.Declare(&v.ArrivalTolerance, "controller.xy_goal_tolerance", 0.25,
			"Metres from the path's end within which the robot has arrived.").Within(0.01, limits.GoalTolerance),
		param.Declare(&v.ArrivalYawTolerance, "controller.yaw_goal_tolerance", 0.25,
			"Radians from the last pose's yaw within which it has; from pi on the yaw is free.").Within(0.01, limits.YawTolerance),
		param.Declare(&v.Patience, "controller.patience", 10,
			"Seconds without progress, or without fresh inputs, after which a goal is aborted.").Within(0.1, limits.Seconds),
		param.Declare(&v.StampedCommands, "enable_stamped_cmd_vel", false,
			"Publish TwistStamped on cmd_vel, and not Twist. It is read at start-up, and is on by default since Kilted."),
	}
}

// ControllerTable binds the parameters that controller_node uses.
func (v *Values) ControllerTable() param.Table {
	return append(v.controllerOnly(), v.Table().Only(
		"global_frame", "robot_frame", "use_sim_time", "autostart", "transform_timeout", "pose.sigma_scale",
		"robot.type", "robot.radius", "robot.footprint", "robot.min_turning_radius", "robot.forward_only", "robot.clearance", "robot.tracking_error",
		"robot.sigma", "robot.speed", "robot.acceleration", "robot.drive", "robot.turn_rate", "robot.turn_acceleration",
		"prediction.horizon", "prediction.fade", "prediction.walls", "prediction.hidden", "tracks.velocity_sigma", "tracks.velocity_scale",
		"risk.bound", "risk.tail_dof", "roadmap.bounds", "roadmap.unknown_is_free", "roadmap.wall_threshold", "roadmap.layers",
		"search.eps_risk", "search.eps_length", "search.time_limit", "selection.max_risk", "selection.risk_weight",
		"obstacles.max_age", "detections.fallback_sigma",
	)...)
}
