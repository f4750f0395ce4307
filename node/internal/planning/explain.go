package planning

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/node/internal/world"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// whyNoPath tells walls from obstacles, by planning without the obstacles.
func whyNoPath(ctx context.Context, s *world.Snapshot, p *world.Planner, query planner.Request) string {
	const walls = "walls or unknown space shut the way"
	if s.CountObstacles() == 0 {
		return walls
	}
	open, err := p.With(ctx, nil, nil)
	if err != nil {
		return "something shuts the way"
	}
	query.History = planner.History{}
	choice, err := open.Choose(ctx, query)
	if err != nil {
		return walls
	}
	taken := gauge{s, s.Roadmap.Robot}.risksOn(rigid.PosesOf(choice.Paths[0].Waypoints)...)
	greatest := slices.Max(taken)
	var names []string
	for i, risk := range taken {
		if risk == greatest {
			names = append(names, fmt.Sprintf("%.80q", s.Obstacles[i].ID()))
		}
	}
	const most = 3
	return fmt.Sprintf("obstacle %s shuts the shortest way, and there is no way round", strings.Join(names[:min(len(names), most)], " or "))
}

// caveat returns the Caveat of an answer that has paths.
func caveat(s *world.Snapshot, query planner.Request, a *Answer) string {
	if a.Selected < 0 {
		safest := &a.Paths[a.Safest()]
		cause, _ := blame(s, query, safest)
		return fmt.Sprintf("no path found is within the risk limit %v; the safest has risk %.3g; %s", a.MaxRisk, safest.Risk, cause)
	}
	selected := &a.Paths[a.Selected]
	if selected.Risk <= a.MaxRisk {
		return ""
	}
	if id, risk, moves := worstMover(s, selected); moves {
		return fmt.Sprintf("the path takes the risk %.3g from obstacle %q, which is moving", risk, id)
	}
	cause, atStart := blame(s, query, selected)
	if atStart && query.LeaveShadows {
		return cause + "; the path leaves it"
	}
	return fmt.Sprintf("only the next %v m are within the risk limit; %s", query.Horizon, cause)
}

// worstMover returns the obstacle that a path takes most risk from, if that is one that moves.
func worstMover(s *world.Snapshot, path *Path) (id string, risk float64, moves bool) {
	if len(path.Risks) == 0 {
		return "", 0, false
	}
	worst := risks(path.Risks).worst()
	id, risk = path.IDs[worst], path.Risks[worst]
	return id, risk, slices.ContainsFunc(s.Obstacles, func(o *shadows.Field) bool { return o.Moves() && o.ID() == id })
}

// blame names the obstacle that puts a path over the limit, and says whether that is at its start or a goal.
func blame(s *world.Snapshot, query planner.Request, path *Path) (cause string, atStart bool) {
	if id, risk, moves := worstMover(s, path); moves {
		return fmt.Sprintf("obstacle %q is moving in the way, with risk %.3g", id, risk), false
	}
	g, line := gauge{s, s.Roadmap.Robot}, s.Roadmap.Robot.Path(path.Waypoints...)
	inShadow := func(what string, at risks, i int) string {
		return fmt.Sprintf("%s is in a shadow of obstacle %q, of risk %.3g", what, s.Obstacles[i].ID(), at[i])
	}
	start, goal := g.risksOn(line[0]), g.risksOn(line[len(line)-1])
	switch {
	case start.exceed(s, query.MaxRisk) && !query.LeaveShadows:
		return inShadow("the start", start, start.worst()) + "; selection.leave_shadows would let the robot out", true
	case goal.exceed(s, query.MaxRisk):
		return inShadow("the goal", goal, goal.worst()), false
	}
	for i, stop := range query.Via {
		if at := g.risksOn(rigid.PoseOf(stop)); slices.Contains(path.Line(), rigid.PoseOf(stop).Point) && at.exceed(s, query.MaxRisk) {
			return inShadow(fmt.Sprint("goal ", i+1), at, at.worst()), false
		}
	}
	added := g.risksOn(line...)
	for i := range added {
		if o := s.Obstacles[i]; g.levelOn(o, line...) == g.levelOn(o, line[0]) && g.levelOn(o, line[0]) > 0 {
			added[i] = 0
		}
	}
	if !added.exceed(s, query.MaxRisk) && start.exceed(s, 0) {
		return inShadow("the start", start, start.worst()), true
	}
	i := added.worst()
	return fmt.Sprintf("obstacle %q is on the way, with risk %.3g", s.Obstacles[i].ID(), added[i]), false
}
