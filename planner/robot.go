package planner

import (
	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/shadows"
)

// Obstacle is an immutable obstacle whose shadows are numbered by level.
type Obstacle[O any] interface {
	// ID is unique within a list of obstacles, and stays as the obstacle moves.
	ID() string
	// Risks returns the risk of level 1, 2 and so on, rising strictly to at most 1.
	Risks() []float64
	// Equal reports whether other has the same shadows.
	Equal(other O) bool
}

// Approximator is an Obstacle whose levels may be estimates. The search then goes by those, and each path that it
// returns is priced afterwards.
type Approximator interface {
	// Approximate reports whether they are.
	Approximate() bool
	// Bound returns a risk that holds for any path of a level, which may be 0.
	Bound(level int) float64
	// SharesError reports whether the obstacle is not independent of the others. Risks are then added up.
	SharesError() bool
}

// Robot is a body that moves through its space among obstacles of type O.
type Robot[O any] interface {
	roadmap.Space
	// Levels sets levels[i] to no less than the deepest level of obstacles[i] that the body touches
	// anywhere on the motion from a to b, or 0. Both may be the same configuration.
	Levels(a, b []float64, obstacles []O, levels []int)
}

// Indexer is a Robot with a quicker way to find an obstacle's edges than trying them all.
type Indexer[O any] interface {
	// Index returns a function, safe for concurrent use, that gives the edges that touch an obstacle,
	// in rising order, and their levels.
	Index(r *roadmap.Roadmap) func(O) (edges []int32, levels []uint16)
}

// Deepener is a Robot that saves work where a level is known to be reached already.
type Deepener[O any] interface {
	// Deepen is Levels, except that it only raises the levels.
	Deepen(a, b []float64, obstacles []O, levels []int)
}

// EdgeMeasurer is a [Planar] robot that measures many motions more quickly than one by one.
type EdgeMeasurer[O any] interface {
	// EdgeLevels sets the level of an obstacle on each edge between some points.
	EdgeLevels(points []r2.Point, edges [][2]int32, o O, levels []uint16)
}

// Modeller is a Robot that changes what obstacles mean, or adds some of its own.
type Modeller[O any] interface {
	// Modelled returns the obstacles to plan among. Given its own result, it returns an equal one.
	Modelled(obstacles []O) []O
}

// Pricer is a Robot that can bound the risk of a whole path, more tightly than [Approximator.Bound] does.
type Pricer[O any] interface {
	// Risk bounds the chance of collision with an obstacle, on the way through one configuration or more.
	Risk(waypoints [][]float64, o O) float64
}

// Leaver is a Robot that can tell the way out of an obstacle's shadows. [Request.LeaveShadows] needs one.
type Leaver[O any] interface {
	// Recedes returns a test, safe for concurrent use, of whether a motion from a configuration goes no
	// deeper into an obstacle.
	Recedes(from []float64, o O) func(to []float64) bool
}

// Predictor is a Robot that drives in the plane, and can plan among obstacles that move. Those have a method Moves, which
// returns true.
type Predictor[O any] interface {
	// Forecast returns a moving obstacle as the robot meets it, up to a horizon in seconds.
	Forecast(o O, horizon float64) *shadows.Forecast
	// Lingering returns the still obstacle that a moving one counts as beyond the horizon, if there is one.
	Lingering(o O, horizon float64) (O, bool)
}

// Planar is a round Robot in the plane that knows where paths bend round an obstacle.
type Planar[O any] interface {
	Robot[O]
	roadmap.Round
	// Extent returns a box outside which the robot's centre does not touch an obstacle.
	Extent(o O) r2.Rect
	// Bends returns valid places round an obstacle, and in its gaps to the walls and to its neighbours.
	Bends(o O, neighbours []O) []roadmap.Bend
}

// Steered is a Robot on wheels, which never slides sideways. Its configuration is x, y and yaw, and between two of
// those it turns evenly about one point.
type Steered[O any] interface {
	Robot[O]
	// Steering returns the least turning radius, which is 0 if it turns on the spot, and whether it cannot reverse.
	Steering() (radius float64, forwardOnly bool)
	// Footprint returns the corners of its body, and CoreCentre the centre of a disc within that, about its origin.
	Footprint() []r2.Point
	CoreCentre() r2.Point
	// Deepen is Levels, except that it only raises the levels.
	Deepen(a, b []float64, obstacles []O, levels []int)
	// Gap returns about the least distance from the body to the walls on a motion that turns little. Above a limit it may return
	// less, but not less than the limit.
	Gap(a, b []float64, limit float64) float64
}
