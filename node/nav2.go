//go:build ros

package node

import (
	"context"

	"github.com/tiiuae/rclgo/pkg/rclgo/types"

	nav2 "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/action"
	nav2srv "github.com/shadowplan/shadowplan/msgs/_gen/nav2_msgs/srv"
	nav "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/msg"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/action"
	"github.com/shadowplan/shadowplan/node/internal/ros/distro"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/wire"
	"github.com/shadowplan/shadowplan/node/internal/server"
	"github.com/shadowplan/shadowplan/node/internal/world"
)

// serveNav2 serves what planner_server does. The trees of this package call it under shadow/. It also has
// planner_server's own names, unless an action is remapped, which means that planner_server runs too.
func serveNav2(n *rcl.Node, w *world.World, s *server.Server) {
	const toPose, throughPoses, own = "compute_path_to_pose", "compute_path_through_poses", "shadow/"
	serveActions(n, w, s, n.Remapped(toPose), n.Remapped(throughPoses))
	serveTreeServices(n, w, s, own)
	subscribeToSpeedLimit(n, s.HeardSpeedLimit, w.Latest().Config.MayWait)
	if n.Remapped(toPose) == toPose && n.Remapped(throughPoses) == throughPoses {
		serveActions(n, w, s, own+toPose, own+throughPoses)
		serveTreeServices(n, w, s, "")
	}
}

// serveTreeServices serves the two services that Nav2's stock trees call.
func serveTreeServices(n *rcl.Node, w *world.World, s *server.Server, prefix string) {
	rcl.Serve(n, prefix+"is_path_valid", nav2srv.IsPathValidTypeSupport, func(m *nav2srv.IsPathValid_Request) types.Message {
		v := s.IsPathValid(posesFrom(m.Path), server.CheckOptions(distro.OptionsOf(m)))
		invalid := wire.Each(v.Invalid, func(i int) int32 { return int32(i) })
		return distro.WithSuccess(&nav2srv.IsPathValid_Response{IsValid: v.Valid, InvalidPoseIndices: invalid}, v.Checked)
	})
	const clearing = "global_costmap/clear_entirely_global_costmap"
	rcl.Serve(n, prefix+clearing, nav2srv.ClearEntireCostmapTypeSupport, func(*nav2srv.ClearEntireCostmap_Request) types.Message {
		w.ClearCostmaps()
		return distro.WithSuccess(&nav2srv.ClearEntireCostmap_Response{}, true)
	})
}

// serveActions serves the two planning actions. Nav2 follows a succeeded goal's path whatever its code, so
// every failure aborts.
func serveActions(n *rcl.Node, w *world.World, s *server.Server, toPose, throughPoses string) {
	active := whileActive(n, w)
	action.Server[*nav2.ComputePathToPose_Goal, *planning.Answer]{
		Name:    toPose,
		Type:    nav2.ComputePathToPoseTypeSupport,
		Accepts: active,
		Execute: func(ctx context.Context, m *nav2.ComputePathToPose_Goal, _ action.Handle) (*planning.Answer, bool) {
			a := s.PlanAction(ctx, m.PlannerId, requestFrom(m.Start, m.UseStart, distro.ToPose(m)...))
			return a, a.Code == errcode.OK
		},
		Result: func(state action.State, a *planning.Answer) types.Message {
			a = endedAs(state, a)
			result := &nav2.ComputePathToPose_Result{Path: actionPath(a), PlanningTime: wire.Duration(a.PlanningTime)}
			return distro.WithOutcome(result, uint16(a.Code), a.Message)
		},
	}.Serve(n, w.Clock)

	action.Server[*nav2.ComputePathThroughPoses_Goal, *planning.Answer]{
		Name:    throughPoses,
		Type:    nav2.ComputePathThroughPosesTypeSupport,
		Accepts: active,
		Execute: func(ctx context.Context, m *nav2.ComputePathThroughPoses_Goal, _ action.Handle) (*planning.Answer, bool) {
			a := s.PlanAction(ctx, m.PlannerId, requestFrom(m.Start, m.UseStart, distro.ThroughPoses(m)...))
			return a, a.Code == errcode.OK
		},
		Result: func(state action.State, a *planning.Answer) types.Message {
			a = endedAs(state, a)
			result := &nav2.ComputePathThroughPoses_Result{Path: actionPath(a), PlanningTime: wire.Duration(a.PlanningTime)}
			return distro.WithOutcome(result, uint16(a.Code.ThroughPoses()), a.Message)
		},
	}.Serve(n, w.Clock)
}

// whileActive returns an action's test of whether goals are taken.
func whileActive(n *rcl.Node, w *world.World) func() bool {
	return func() bool {
		isActive := w.Latest().Active
		if !isActive {
			n.Log.Throttledf(rosout.Warning, "rejected a goal, since the node is not active")
		}
		return isActive
	}
}

const noSuchGoal = "there is no such goal, or its result has expired"

// endedAs returns the answer for a client whose goal has ended in a state. a is nil if the goal is unknown.
func endedAs(state action.State, a *planning.Answer) *planning.Answer {
	switch {
	case a == nil:
		return &planning.Answer{Selected: -1, Code: errcode.Unknown, Message: noSuchGoal}
	case state == action.Canceled:
		return &planning.Answer{Selected: -1, Header: a.Header, PlanningTime: a.PlanningTime}
	}
	return a
}

func actionPath(a *planning.Answer) nav.Path {
	path := a.Poses(a.Selected)
	path.Times = nil // controller_server wants a transform at the last pose's stamp, and aborts if that is in the future
	return rosPath(a, path)
}
