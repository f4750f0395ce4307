package explain

import (
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/planner/internal/choice"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
)

// Reason returns planner.Choice.Reason. It is in ASCII, which is all that RViz's font has.
func Reason(r choice.Request, f trip.Front) string {
	switch {
	case f.Selected < 0:
		return ""
	case r.Timed && r.Prediction.Fade > 0 && len(r.Account.Movers) > 0:
		return fmt.Sprintf("%s; that risk holds for %v s, and the choice looks further", ground(r, f), r.Prediction.Horizon)
	}
	return ground(r, f)
}

func ground(r choice.Request, f trip.Front) string {
	selected, o := f.Choice(), r.Plain()
	if selected.Times != nil {
		o = o.InTime(r.Vehicle.Speed)
	}
	seemsBetter := func(p trip.Path) bool { return p.Risk <= r.Limit && o.Weighed(p) < o.Weighed(selected) }
	switch {
	case f.By == trip.LookingAhead:
		return fmt.Sprintf("%s within risk %v, once far obstacles are seen from %v m", aim(o, selected), r.Limit, r.Horizon)
	case selected.Risk > r.Limit && selected.Times != nil:
		return fmt.Sprintf("over risk %v only by what it cannot avoid, or beyond the horizon", r.Limit)
	case selected.Risk > r.Limit:
		return fmt.Sprintf("over risk %v only at its start or beyond the horizon", r.Limit)
	case !slices.ContainsFunc(f.Paths, seemsBetter):
		return fmt.Sprintf("%s within risk %v", aim(o, selected), r.Limit)
	case f.By != trip.TheObjective || !r.LeaveShadows:
		return fmt.Sprintf("the kept or the roomier route, within risk %v", r.Limit)
	}
	return fmt.Sprintf("%s within risk %v, once out of the shadows at its start", aim(o, selected), r.Limit)
}

func aim(o trip.Objective, p trip.Path) string {
	switch {
	case o.Weight > 0 && p.Times != nil:
		return fmt.Sprintf("least time + %.4g s x risk", o.Weight)
	case o.Weight > 0:
		return fmt.Sprintf("least length + %.4g m x risk", o.Weight)
	case p.Foreboding > 0:
		return "least time + what may come"
	case p.Times != nil:
		return "soonest"
	}
	return "shortest"
}
