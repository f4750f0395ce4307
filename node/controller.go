//go:build ros

package node

import (
	"context"
	"fmt"

	"github.com/golang/geo/r2"
	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	"github.com/shadowplan/shadowplan/internal/control"
	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	nav2 "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/action"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	own "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/msg"
	visualization "github.com/shadowplan/shadowplan/msgs/_gen/visualization_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/controller"
	"github.com/shadowplan/shadowplan/node/internal/markers"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/action"
	"github.com/shadowplan/shadowplan/node/internal/ros/distro"
	"github.com/shadowplan/shadowplan/node/internal/ros/health"
	"github.com/shadowplan/shadowplan/node/internal/ros/lifecycle"
	"github.com/shadowplan/shadowplan/node/internal/ros/param"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// RunController is [Run] for the node that follows a path. docs/reference/controller.md describes it.
func RunController(ctx context.Context, args []string) error {
	program := rcl.Program{Executable: "controller_node", Node: "shadow_controller"}
	load := func(node string, overrides []param.Override) (config.Values, []string, error) {
		asNav2 := param.Override{Text: fmt.Sprint("enable_stamped_cmd_vel:=", distro.StampsCommands())}
		return config.LoadUnmanaged(node, append([]param.Override{asNav2}, overrides...))
	}
	return run(ctx, args, program, load, setUpController)
}

func setUpController(n *rcl.Node, values config.Values) error {
	w, err := world.NewWithoutRoadmap(values, n.Log)
	if err != nil {
		return err
	}
	c := controller.New(w, controllerOutputs(n, values.StampedCommands), n.Log)

	w.Clock.Listen(n)
	w.Frames.Listen(n)
	subscribeToSurroundings(n, w, world.StaticMap, world.Keepout)
	subscribeToSpeedLimit(n, c.SpeedLimit, false)
	rcl.Subscribe(n, "odom", nav.OdometryTypeSupport, func(m *nav.Odometry) {
		linear, angular := m.Twist.Twist.Linear, m.Twist.Twist.Angular
		c.Odometry(tf.HeaderFrom(m.Header), control.Twist{Linear: r2.Point{X: linear.X, Y: linear.Y}, Turn: angular.Z})
	}, wire.BestEffort(1))
	param.Serve(n, w.Clock, values, (*config.Values).ControllerTable, c.Configure)
	lifecycle.Serve(n, w.Clock, values.Autostart, c.SetActive)
	serveFollowPath(n, w, c)

	n.Go("keeping the world", func() { w.Run(n.Context) })
	n.Go("driving", func() { c.Run(n.Context) })
	return nil
}

func serveFollowPath(n *rcl.Node, w *world.World, c *controller.Node) {
	action.Server[*nav2.FollowPath_Goal, *controller.Result]{
		Name:    n.Remapped("shadow/follow_path"),
		Type:    nav2.FollowPathTypeSupport,
		Accepts: whileActive(n, w),
		Execute: func(ctx context.Context, m *nav2.FollowPath_Goal, h action.Handle) (*controller.Result, bool) {
			feedback := func(f controller.Feedback) { h.Feedback(rosFeedback(f)) }
			result := c.Follow(ctx, controller.Goal{Number: h.Number, Path: posesFrom(m.Path), ControllerID: m.ControllerId, Feedback: feedback})
			return &result, result.Arrived
		},
		Result: func(_ action.State, r *controller.Result) types.Message {
			if r == nil {
				r = &controller.Result{Code: controller.Unknown, Message: noSuchGoal}
			}
			return distro.WithOutcome(&nav2.FollowPath_Result{}, uint16(r.Code), r.Message)
		},
	}.Serve(n, w.Clock)
}

func rosFeedback(f controller.Feedback) *nav2.FollowPath_Feedback {
	return distro.Tracking{
		Pose:  geometry.PoseStamped{Header: f.Message(), Pose: rosPose(tf.Pose2D(f.Pose))},
		Index: f.Index, PositionError: f.PositionError, HeadingError: f.HeadingError,
		Speed: f.Speed, ToGoal: f.ToGoal, AlongPath: f.AlongPath,
	}.Feedback()
}

func controllerOutputs(n *rcl.Node, stamped bool) controller.Outputs {
	commandType := geometry.TwistTypeSupport
	if stamped {
		commandType = geometry.TwistStampedTypeSupport
	}
	command := n.Advertise("cmd_vel", commandType, wire.Reliable(1))
	trajectory := n.Advertise("trajectory", own.ParetoPathTypeSupport, wire.Reliable(1))
	picture, hasViewer := n.AdvertiseOnDemand("controller_markers", visualization.MarkerArrayTypeSupport, wire.Latched(1))
	return controller.Outputs{
		Command: func(h tf.Header, t control.Twist) {
			twist := geometry.Twist{Linear: geometry.Vector3{X: t.Linear.X, Y: t.Linear.Y}, Angular: geometry.Vector3{Z: t.Turn}}
			if stamped {
				command(&geometry.TwistStamped{Header: h.Message(), Twist: twist})
			} else {
				command(&twist)
			}
		},
		Trajectory:  func(a *planning.Answer) { trajectory(new(rosParetoPath(a, a.Paths[0]))) },
		Markers:     func(h tf.Header, all []markers.Marker) { picture(rosMarkers(h, all)) },
		HasViewer:   hasViewer,
		Diagnostics: health.Advertise(n),
	}
}
