// Package spacetime states the way past moving obstacles as a search.RiskProblem, whose length is time.
//
// Its graph is a tree of motions that the robot can really make. It starts from guides, which are paths among the still obstacles
// (rail.go). A plan is a few maneuvers, after which the robot joins a guide and follows it to the goal (plan.go). Each is driven a tick
// at a time (node.go, join.go), past all that threatens it (threats.go, corners.go). The tree grows where its best plans meet someone (grow.go, options.go), and round
// those plans (polish.go). problem.go hands it to the solver. docs/internals/methods.md has the method.
package spacetime

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/planner/internal/account"
)

// World is what a path moves among. It is for one goroutine.
type World struct {
	motion.Vehicle
	Start motion.State
	// Guides all lead from the start to the goal. The robot keeps to them if it is Confined.
	Guides   []Guide
	Confined bool
	// Follows says that the one guide is another planner's route. It may only pass near the start, and the robot does not cut its corners.
	Follows bool
	// Waits says that the guide ends where the robot has to wait. It may stop a little short of there, and threats count on after it has.
	Waits bool
	// Round says that the robot may pass a stop, and end, at any yaw.
	Round bool
	// LastPlan has the times from now on, or none.
	LastPlan motion.Trajectory

	account.Prediction
	// Obstacles is how many there are. A list of risks has a value for each.
	Obstacles int
	Threats   []Threat
	// BlindCorners are those within BlindWithin of the start. HalfWidth is the robot's.
	BlindCorners []r2.Point
	HalfWidth    float64
	// Faint is a risk that is too small to steer by.
	Faint float64

	// Passes reports whether the robot may drive an arc off its guides, and by what share of its time that is dearer, as for a lack of clearance.
	Passes func(rigid.Arc) (dearer float64, ok bool)
	// Charge sets the risks that an arc takes from the obstacles that stand still, after so many metres. Those come first in a list.
	Charge func(arc rigid.Arc, driven float64, risks []float64)
	// Curve returns the arcs from one pose at rest to another, whatever is in the way.
	Curve func(from, to rigid.Pose) []rigid.Arc
}

// Guide is a path among the still obstacles.
type Guide struct {
	// Legs holds the arcs from each stop to the next. There is at least one.
	Legs [][]rigid.Arc
	// Risks are the most that it is charged for each of those obstacles.
	Risks []float64
}

// Threat is one thing that an obstacle may do.
type Threat struct {
	account.Mode
	Obstacle int
	// Of is nil if only the choice counts it. Otherwise a path is charged for it.
	Of *account.Forecast
}
