// Package explain says in a user's words why there is no path, why none is selected, or why the selected one is over
// the limit.
package explain

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/backend"
	"github.com/shadowplan/shadowplan/planner/internal/choice"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// NoPath adds to an ErrNoPath what shuts the way. It tells walls from obstacles by planning again on an open floor, which
// has no obstacle.
func NoPath(ctx context.Context, err error, r choice.Request, openFloor func() backend.Still) error {
	const walls = "walls or unknown space shut the way"
	if errors.Is(err, trip.ErrCannotStop) {
		return err
	}
	gaveUp, stopped := errors.AsType[*trip.GaveUp](err)
	a := r.Account
	if len(a.Obstacles) == 0 {
		if stopped {
			return err
		}
		return fmt.Errorf("%w: %s", err, walls)
	}
	open := openFloor()
	r.Account, r.Shortcut, r.Hints, r.Searched, r.Progress = account.New(open.World()), false, nil, nil, nil
	plain := choice.Request{Query: r.Query, Via: r.Via, GoalTolerance: r.GoalTolerance, YawTolerances: r.YawTolerances}
	front, failure := choice.Choose(trip.Optional(ctx), choice.Planner{Still: open}, plain)
	switch {
	case failure == nil && blockers(a, front.Paths[0].Waypoints) != "":
		cause := fmt.Sprintf("obstacle %s shuts the shortest way", blockers(a, front.Paths[0].Waypoints))
		if !stopped {
			cause += ", and there is no way round"
		}
		return fmt.Errorf("%w: %s", err, cause)
	case failure != nil && front.Stopped == trip.NotStopped:
		return fmt.Errorf("%w: %s", err, walls)
	case stopped && gaveUp.Way != nil && blockers(a, gaveUp.Way) != "":
		return fmt.Errorf("%w: obstacle %s is in the way", err, blockers(a, gaveUp.Way))
	case stopped:
		return err
	}
	return fmt.Errorf("%w: walls or obstacles shut the way", err)
}

// blockers names the first few obstacles that a way goes deepest into, if it touches any.
func blockers(a *account.Account, way [][]float64) string {
	const most = 3
	taken := a.Estimate(way).Risks
	greatest := slices.Max(taken)
	var names []string
	for i, risk := range taken {
		if risk == greatest && risk > 0 && len(names) < most {
			names = append(names, fmt.Sprintf("%.80q", a.Obstacles[i].ID))
		}
	}
	return strings.Join(names, " or ")
}

// Caveat returns planner.Choice.Caveat, for a front that has paths.
func Caveat(r choice.Request, f trip.Front) string {
	if f.Selected < 0 {
		cause, _ := blame(r, f.Safest())
		return fmt.Sprintf("no path found is within the risk limit %v; the safest has risk %.3g; %s", r.Limit, f.Safest().Risk, cause)
	}
	selected := f.Choice()
	if selected.Risk <= r.Limit {
		return ""
	}
	if id, risk, moves := r.Account.Worst(selected); moves {
		return fmt.Sprintf("the path takes the risk %.3g from obstacle %q, which is moving", risk, id)
	}
	cause, atStart := blame(r, selected)
	if atStart && r.LeaveShadows {
		return cause + "; the path leaves it"
	}
	return fmt.Sprintf("only the next %v m are within the risk limit; %s", r.Horizon, cause)
}

// blame names the obstacle that puts a path over the limit, and says whether that is at its start.
func blame(r choice.Request, p trip.Path) (cause string, atStart bool) {
	a := r.Account
	if id, risk, moves := a.Worst(p); moves {
		return fmt.Sprintf("obstacle %q is moving in the way, with risk %.3g", id, risk), false
	}
	inShadow := func(what string, standing trip.Path) string {
		id, risk, _ := a.Worst(standing)
		return fmt.Sprintf("%s is in a shadow of obstacle %q, of risk %.3g", what, id, risk)
	}
	start, goal := a.Standing(p.Waypoints[0]), a.Standing(p.Waypoints[len(p.Waypoints)-1])
	switch {
	case start.Risk > r.Limit && a.Recedes == nil:
		return inShadow("the start", start) + ", and this robot cannot tell its way out", false
	case start.Risk > r.Limit && !r.LeaveShadows:
		return inShadow("the start", start) + "; selection.leave_shadows would let the robot out", true
	case goal.Risk > r.Limit:
		return inShadow("the goal", goal), false
	}
	for i, stop := range r.Via {
		if !slices.ContainsFunc(p.Waypoints, func(q []float64) bool { return slices.Equal(q, stop) }) { // it has moved
			continue
		}
		if at := a.Standing(stop); at.Risk > r.Limit {
			return inShadow(fmt.Sprint("goal ", i+1), at), false
		}
	}
	added := trip.Path{Risks: a.StillRisks(p)}
	for i, deepest := range a.Estimate(p.Waypoints).Estimates {
		if deepest > 0 && deepest == start.Estimates[i] {
			added.Risks[i] = 0
		}
	}
	if a.Total(added.Risks) <= r.Limit && start.Risk > 0 {
		return inShadow("the start", start), true
	}
	id, risk, _ := a.Worst(added)
	return fmt.Sprintf("obstacle %q is on the way, with risk %.3g", id, risk), false
}
