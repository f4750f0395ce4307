package roadmap

import (
	"errors"
	"math/rand/v2"

	"github.com/golang/geo/r2"
)

// Why a configuration is not valid.
var (
	ErrOutside  = errors.New("outside the space")
	ErrOccupied = errors.New("occupied")
)

// Space is a robot's configuration space. Its methods are called from several goroutines at once,
// and must not change or keep their arguments.
type Space interface {
	// Dim returns the number of values in a configuration.
	Dim() int
	// Sample returns a random configuration, which need not be valid.
	Sample(rng *rand.Rand) []float64
	// Distance is a metric. It gives an edge its length.
	Distance(a, b []float64) float64
	// Check returns nil for a valid configuration, or an error that wraps ErrOutside or ErrOccupied.
	Check(q []float64) error
	// Connects reports whether the whole motion between two configurations is valid, in both
	// directions.
	Connects(a, b []float64) bool
}

// Grower is a Space whose valid configurations can only be found from others nearby. [Build] grows
// its roadmap outwards from the roots.
type Grower interface {
	Space
	// Roots returns at least one valid configuration.
	Roots() [][]float64
	// Steer returns a valid configuration on the way from one to a sample, or nil.
	Steer(from, toward []float64) []float64
}

// Surveyor is a Space that knows where random samples fall short, as in a narrow door.
type Surveyor interface {
	Space
	// Survey returns the configurations with more appended, and pairs of them that Connects joins.
	Survey(configs [][]float64) (all [][]float64, links [][2]int32)
}

// Escaper is a Space in which a robot may start where Check finds it occupied.
type Escaper interface {
	Space
	// Escapes reports whether the motion leads out of trouble at once and stays out.
	Escapes(from, to []float64) bool
}

// Round is the Space of a disc that moves in straight lines. Its configuration is x and y, and its
// distance is Euclidean.
type Round interface {
	Space
	Radius() float64
	// Walls returns what the disc may not touch, or nil.
	Walls() *Grid
}

// Wary is a Round that may want to stay further from the walls than it must. Its roadmap gets a second outline.
type Wary interface {
	Round
	// Berth returns the gap between that outline and the walls, where there is room. With 0 there is none.
	Berth() float64
}

// Bend is a place in the plane at which a path may turn round something.
type Bend struct {
	At r2.Point
	// Outward is the unit vector that points away from that thing.
	Outward r2.Point
	// Next is the index of the next bend on the way round, or -1.
	Next int
}
