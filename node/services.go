//go:build ros

package node

import (
	geometry "github.com/shadowplan/shadowplan/msgs/_gen/geometry_msgs/msg"
	navsrv "github.com/shadowplan/shadowplan/msgs/_gen/nav_msgs/srv"
	ownsrv "github.com/shadowplan/shadowplan/msgs/_gen/shadow_planner/srv"
	"github.com/shadowplan/shadowplan/node/internal/core"
)

func requestFrom(start geometry.PoseStamped, useStart bool, goals ...geometry.PoseStamped) core.Request {
	r := core.Request{Goals: each(goals, poseFrom), Settings: core.Parameters}
	if useStart {
		r.Start = new(poseFrom(start))
	}
	return r
}

func (s *server) servePlans() {
	serve(s, "make_plan", navsrv.GetPlanTypeSupport, func(m *navsrv.GetPlan_Request) *navsrv.GetPlan_Response {
		r := requestFrom(m.Start, true, m.Goal)
		r.Tolerance = float64(m.Tolerance)
		a := s.core.Plan(s.ctx, r)
		return &navsrv.GetPlan_Response{Plan: rosPath(a.Header, a.Poses(a.Selected))}
	})
	serve(s, "plan_pareto", ownsrv.PlanParetoTypeSupport, func(m *ownsrv.PlanPareto_Request) *ownsrv.PlanPareto_Response {
		r := requestFrom(m.Start, !m.FromRobot, m.Goal)
		r.Settings = core.Settings{EpsRisk: m.EpsRisk, EpsLength: m.EpsLength, TimeLimit: m.TimeLimit, MaxRisk: m.MaxRisk}
		return &ownsrv.PlanPareto_Response{Result: rosSet(s.core.Plan(s.ctx, r))}
	})
}
