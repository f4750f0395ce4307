//go:build ros

package node

import (
	navsrv "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/srv"
	ownsrv "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/srv"
	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/rcl"
	"github.com/shadowplan/shadowplan/node/internal/server"
)

func servePlans(n *rcl.Node, s *server.Server) {
	rcl.Serve(n, "make_plan", navsrv.GetPlanTypeSupport, func(m *navsrv.GetPlan_Request) *navsrv.GetPlan_Response {
		r := requestFrom(m.Start, true, m.Goal)
		r.Tolerance = float64(m.Tolerance)
		r.ConstantSpeed = true
		a := s.Plan(n.Context, r)
		return &navsrv.GetPlan_Response{Plan: densePath(a, a.Selected)}
	})
	rcl.Serve(n, "plan_pareto", ownsrv.PlanParetoTypeSupport, func(m *ownsrv.PlanPareto_Request) *ownsrv.PlanPareto_Response {
		r := requestFrom(m.Start, !m.FromRobot, m.Goal)
		r.Settings = planning.Settings{EpsRisk: m.EpsRisk, EpsLength: m.EpsLength, TimeLimit: m.TimeLimit, MaxRisk: m.MaxRisk}
		return &ownsrv.PlanPareto_Response{Result: rosSet(s.Plan(n.Context, r))}
	})
}
