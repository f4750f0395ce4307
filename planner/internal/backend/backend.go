// Package backend is the seam between the rules of choice and the graph builders.
//
// A builder states a query as a [Graph]. [Solve] does all that is the same for each: it searches, finishes the routes
// (finish.go), fits the path to select to the limit (fit.go), and selects it.
package backend

import (
	"context"
	"errors"
	"slices"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/motion"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/planner/internal/account"
	"github.com/shadowplan/shadowplan/planner/internal/trip"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
)

// Builder is that of a roadmap as it is, of one that fits a disc's obstacles, of poses, of a given route, or of place and time.
type Builder interface {
	// Build checks the query's ends, and leaves the work to the graph's Search.
	Build(q Query) (*Graph, error)
}

// Still is a Builder among obstacles that stand still. It is immutable, and keeps what queries share.
type Still interface {
	Builder
	Roadmap() *roadmap.Roadmap
	World() *trip.World
	// With returns the builder for another world. same holds, per obstacle, the index of an equal one in this, or -1.
	With(ctx context.Context, w *trip.World, same []int, progress func(done, total int)) (Still, error)
	// Grain returns how far a path of its graphs may have to be from the route in Query.Along.
	Grain() float64
}

// Graph is one query's. Smooth and Refine are called side by side, and each returns a priced path however early ctx ends.
type Graph struct {
	// Start and Goal are the numbers of the ends. Waypoints that are no vertices get those from Next on, once the search has ended.
	Start, Goal int
	Next        func() int
	// Search returns the graph's front, with estimates for risks. It may tell found of better fronts meanwhile. A lone
	// route of one waypoint says that the robot has arrived already.
	Search func(ctx context.Context, found func(routes []trip.Path)) (trip.Front, error)
	// Cheapest, if set, looks quickly for the route of least length + weight × risk. It proves nothing, and may find none.
	Cheapest func(ctx context.Context, weight float64) (route trip.Path, found bool)
	// Smooth takes the graph's grain out of a route, and goes no deeper into any obstacle. If it is nil, the routes are the answer.
	Smooth func(ctx context.Context, route trip.Path) trip.Path
	// Drivable says that a route is an answer as it is, if there is no time to smooth it.
	Drivable bool
	// Costly says that Smooth takes about as long as Refine. The route to select is then fitted at once, and one that a finished path
	// covers within ε is left out. Each route must have its Waypoints and its Length.
	Costly bool

	// Refine, if set, lets a path go deeper, up to an allowance on its estimate. It says whether another try may gain more.
	Refine func(ctx context.Context, p trip.Path, allowance float64) (refined trip.Path, more bool)
	// Aim is the multiple of the limit to ask Refine for. It is above 1 only if Blend can take a path back.
	Aim float64
	// Blend, if set, gives the paths between two, if the robot can drive them. A share of 1 is the one within the limit.
	Blend func(ctx context.Context, within, over trip.Path) func(share float64) (trip.Path, bool)
	// Ease, if set, moves one of some paths that are over the limit to within it, in the hope of a rank below toBeat.
	Ease func(ctx context.Context, over []trip.Path, toBeat float64) (eased, from trip.Path, ok bool)
}

// Query is one search for a front.
type Query struct {
	Start, Goal []float64
	// Region, if set, lets a robot on wheels end at another pose than the Goal. All of its paths end at the same one.
	Region *trip.Region
	// Vertices, if set, names the ends on the roadmap.
	Vertices *[2]int
	Account  *account.Account
	trip.Objective

	// These are as in planner.Options.
	EpsRisk, EpsLength float64
	Shortcut           bool
	Clearance          float64
	Within             func(q []float64) bool
	Algorithm          search.Algorithm
	Baseline           bool
	MaxMemory          int
	Progress           func(search.Stats)
	Hints              [][]int
	Searched           *search.Result

	// SelectedOnly says that the other paths of the front are not needed, if one is selected. OmitSet sets it.
	SelectedOnly bool

	// Along is a route that the graph should hold, and Corridor, if set, confines paths as Within does.
	Along    [][]float64
	Corridor func(q []float64) bool
	// Barred holds lines that no path may cross.
	Barred [][2]r2.Point

	// The rest is for the search in time. Moving is the robot at the start, LastPlan has the times from now on, and the
	// guides are the front among the still obstacles.
	Vehicle  motion.Vehicle
	Moving   motion.State
	LastPlan motion.Trajectory
	Guides   *trip.Front
	// RaisesLimit says that a later stage does so, if no path is within it.
	RaisesLimit bool
}

// SearchOptions returns those of the query.
func (q *Query) SearchOptions() search.Options {
	return search.Options{
		Algorithm: q.Algorithm,
		Baseline:  q.Baseline,
		Eps:       []float64{q.EpsRisk, q.EpsLength},
		Line:      q.Limit,
		MaxMemory: q.MaxMemory,
		Progress:  q.Progress,
	}
}

// Pricing returns the account by which some work prices its paths. It gives up when that work is cut off.
func (q *Query) Pricing(ctx context.Context) *account.Account {
	return q.Account.Until(trip.Cutoff(ctx))
}

// Confined reports whether Admits refuses anything.
func (q *Query) Confined() bool { return q.Within != nil || q.Corridor != nil }

// OmitSet asks for only the selected path, if that is quicker to find than the front.
func (q *Query) OmitSet() { q.SelectedOnly = q.Weight > 0 && q.Shortcut }

// IsRival reports whether the query is for another way, beside a path that has been selected already.
func (q *Query) IsRival() bool { return q.Corridor != nil || len(q.Barred) > 0 }

// Admits reports whether a configuration may be a waypoint.
func (q *Query) Admits(at []float64) bool {
	return (q.Corridor == nil || q.Corridor(at)) && (q.Within == nil || q.Within(at))
}

// IsBarred reports whether a motion crosses one of the lines.
func (q *Query) IsBarred(a, b []float64) bool {
	return slices.ContainsFunc(q.Barred, func(line [2]r2.Point) bool {
		return plane.Cross(plane.Point(a), plane.Point(b), line[0], line[1])
	})
}

// MotionTest returns the test of whether the robot may make a motion. A start that overlaps a wall may escape from it.
func (q *Query) MotionTest() func(a, b []float64) bool {
	robot := q.Account.Robot
	escapes := robot.Escaper != nil && errors.Is(robot.Check(q.Start), roadmap.ErrOccupied)
	return func(a, b []float64) bool {
		switch {
		case q.IsBarred(a, b):
			return false
		case escapes && slices.Equal(a, q.Start):
			return robot.Escaper.Escapes(a, b)
		}
		return robot.Connects(a, b)
	}
}
