package control

import (
	"slices"

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/shadows"
)

// This file has what the controller asks of the planner that gives it its routes.

// AskForRoute takes out of a request what would make the planner plan in time.
func AskForRoute(r *planner.Request) { r.Fade, r.Hidden = 0, 0 }

// Standing returns the obstacles that a planner is to route among for this controller: those that stand, and those that linger, as if they stood.
func Standing(obstacles []*shadows.Field) (still []*shadows.Field) {
	for _, o := range obstacles {
		if o.Moves() {
			o = o.Lingering(0)
		}
		if o != nil {
			still = append(still, o)
		}
	}
	return still
}

// Passing returns the others, which only the controller minds.
func Passing(obstacles []*shadows.Field) []*shadows.Field {
	return slices.DeleteFunc(slices.Clone(obstacles), func(o *shadows.Field) bool { return !o.Moves() || o.Lingering(0) != nil })
}

// Leeway is how many times its own turning radius a car's route should have. The rest is for steering back onto it.
const Leeway = 1.25
