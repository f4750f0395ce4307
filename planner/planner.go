package planner

import (
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/search"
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

// Planner is a roadmap with its edge risks. It is immutable and safe for concurrent use.
type Planner[O Obstacle[O]] struct {
	robot     Robot[O]
	roadmap   *roadmap.Roadmap
	edgesOf   func(O) ([]int32, []uint16) // nil without an Indexer
	all       []O                         // the obstacles, as they were given
	movers    []O                         // those that move
	obstacles []O                         // and those that stand still
	edgeRisks []search.Obstacle           // per still obstacle

	approximate []int // the obstacles whose levels are estimates; nil if there are none

	// These are nil unless it is from NewPlanar.
	planar *planar[O]
	bends  *bends

	// These are nil unless it is from NewSteered. The core has the same still obstacles.
	steered *steered[O]
	core    *Planner[O]
}

// New returns a planner without obstacles. The roadmap must lie in the robot's space.
func New[O Obstacle[O]](robot Robot[O], r *roadmap.Roadmap) *Planner[O] {
	p := &Planner[O]{robot: robot, roadmap: r}
	if indexer, ok := robot.(Indexer[O]); ok {
		p.edgesOf = indexer.Index(r)
	}
	return p
}

// Roadmap returns the roadmap. For a planner from [NewSteered] it is that of the disc within the body.
func (p *Planner[O]) Roadmap() *roadmap.Roadmap { return p.roadmap }

// Obstacles returns the obstacles, in the order of [Path.Risks]. Callers must not change the slice.
func (p *Planner[O]) Obstacles() []O { return p.all }
