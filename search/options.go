package search

import (
	"cmp"
	"fmt"
	"math"

	"github.com/shadowplan/shadowplan/search/internal/tuned"
)

// Algorithm selects a search.
type Algorithm int

const (
	// Auto is the tuned solver where the problem has one, and NAMOA elsewhere.
	Auto Algorithm = iota
	// NAMOA is NAMOA*-dr (Pulido, Mandow and Pérez-de-la-Cruz). It drops the first hidden objective
	// from a vertex's list only while labels arrive there in the order of that objective.
	NAMOA
	// Apex is A*pex (Zhang et al.), which merges labels that are within ε of each other.
	Apex
)

// DefaultMaxMemory is the cap on a search's labels, in bytes, unless [Options] gives another.
const DefaultMaxMemory = 1 << 30

// Options tunes a search. The zero value asks for the exact front from the fastest solver.
type Options struct {
	Algorithm Algorithm
	// Baseline finds the front over all hidden objectives, and only then aggregates and filters.
	// It needs hidden objectives of type float64.
	Baseline bool
	// Eps holds an ε per solution objective, or is empty for the exact front.
	Eps []float64
	// Line is a value of the first solution objective that ε never prunes across: if any path is
	// within it, a complete set holds one that is.
	Line float64
	// Hints are known paths, as edges, such as the last answer. They are priced afresh and start the
	// set. One that does not lead from start to goal is ignored.
	Hints [][]int
	// Previous is an earlier result of [SolveRisk], on a graph whose vertices and edges mostly had the same
	// numbers. The tuned solver repairs its heuristics in place of finding new ones. It does not read the paths.
	Previous *Result
	// MaxMemory caps the bytes of labels. At the cap the search returns its best set.
	MaxMemory int
	// Progress, if set, is called every few milliseconds on the caller's goroutine.
	Progress func(Stats)
	// Improved, if set, is given the best paths so far whenever a search that is not yet complete has found
	// better ones. Only the tuned solver of [SolveRisk] calls it, on the caller's goroutine. A search with
	// less time makes the first few of the same calls.
	Improved func([]Path)
}

// Stats counts a search's labels.
type Stats struct{ Generated, Expanded int }

// Path is a solution.
type Path struct {
	Costs    []float64 // the solution objectives
	Hidden   []float64 // the hidden objectives, where they are of type float64
	Vertices []int     // from start to goal
	Edges    []int
}

// Result is a set of paths, none of which dominates another, in lexicographic order of cost.
// A complete result without paths means that the goal cannot be reached.
type Result struct {
	Paths []Path
	// Complete says that the set is proved ε-approximate.
	Complete bool
	// EpsProved is the least ε, on all objectives at once, for which the set is proved ε-approximate. It is +Inf if
	// there is none. For a complete set it is the largest of Options.Eps.
	EpsProved float64
	// OutOfMemory says that the search stopped at MaxMemory.
	OutOfMemory bool
	// Bound is what an incomplete run of NAMOA or Apex has proved: every path costs at least as much
	// as one of these vectors, in all objectives. The tuned solvers leave it nil.
	Bound [][]float64
	Stats

	trees tuned.Trees
}

// normalised checks o and fills in its defaults.
func (o Options) normalised(objectives int) (Options, error) {
	if len(o.Eps) == 0 {
		o.Eps = make([]float64, objectives)
	}
	if len(o.Eps) != objectives {
		return o, fmt.Errorf("got %d values of ε for %d objectives", len(o.Eps), objectives)
	}
	for _, eps := range o.Eps {
		if !(eps >= 0) || math.IsInf(eps, 1) {
			return o, fmt.Errorf("ε is %v; want a finite value of 0 or more", eps)
		}
	}
	if o.Algorithm < Auto || o.Algorithm > Apex {
		return o, fmt.Errorf("unknown algorithm %d", o.Algorithm)
	}
	if o.MaxMemory < 0 {
		return o, fmt.Errorf("the memory cap is %d; want 0 (the default) or more", o.MaxMemory)
	}
	o.MaxMemory = cmp.Or(o.MaxMemory, DefaultMaxMemory)
	if o.Progress == nil {
		o.Progress = func(Stats) {}
	}
	return o, nil
}

func (o Options) tuned() bool { return o.Algorithm == Auto && !o.Baseline }

// covers reports whether a solution of cost a makes one of cost b needless.
func (o *Options) covers(a, b []float64) bool {
	return within(a, b, o.Eps) && (a[0] <= o.Line || b[0] > o.Line)
}

// within reports whether a is at most (1+eps)·b throughout.
func within(a, b, eps []float64) bool {
	for i, x := range a {
		if x > b[i]+eps[i]*math.Abs(b[i]) {
			return false
		}
	}
	return true
}
