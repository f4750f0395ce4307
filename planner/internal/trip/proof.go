package trip

import (
	"errors"
	"fmt"
	"math"

	"github.com/shadowplan/shadowplan/search"
)

// Stop is why a search did not run to its end. Of several, the greatest is told.
type Stop int

// The reasons.
const (
	NotStopped Stop = iota
	TooManyMovers
	OutOfTime
	OutOfMemory
)

// Partial is why nothing is proved of a front, though no search was stopped. Of several, the greatest is told.
type Partial int

// The reasons.
const (
	NotPartial Partial = iota
	// LegByLeg says that each leg had a search of its own.
	LegByLeg
	// SelectedOnly says that the other paths were not looked for.
	SelectedOnly
)

// Proof is what is known of how well a front covers the paths of its graph.
type Proof struct {
	// Eps is the least ε, on both objectives at once, that is proved. It is +Inf if there is none.
	Eps     float64
	Stopped Stop
	Partial Partial
	search.Stats
}

// Complete reports whether the ε that was asked for is proved.
func (p *Proof) Complete() bool { return p.Stopped == NotStopped && p.Partial == NotPartial }

// ProofOf returns a search's.
func ProofOf(found search.Result) Proof {
	p := Proof{Eps: found.EpsProved, Stats: found.Stats}
	switch {
	case found.OutOfMemory:
		p.Stopped = OutOfMemory
	case !found.Complete:
		p.Stopped = OutOfTime
	}
	return p
}

// RestOn makes the proof depend on another, and counts that one's work.
func (p *Proof) RestOn(other Proof) {
	p.Eps = max(p.Eps, other.Eps)
	p.Stop(other.Stopped)
	p.Partial = max(p.Partial, other.Partial)
	p.Generated += other.Generated
	p.Expanded += other.Expanded
}

// AsGuide returns the proof that a graph along these paths starts with. There is none unless they are complete.
func (p Proof) AsGuide() Proof {
	if p.Eps = 0; !p.Complete() {
		p.Eps = math.Inf(1)
	}
	return p
}

// Stop records that some work was left undone, which the ε does not depend on.
func (p *Proof) Stop(why Stop) { p.Stopped = max(p.Stopped, why) }

// Withdraw records that a step which the proof needs was not finished.
func (p *Proof) Withdraw(why Stop) {
	p.Stop(why)
	p.Eps = math.Inf(1)
}

// KeepOnly weakens the proof for some paths to one for those of them that are kept.
func (p *Proof) KeepOnly(kept, all []Path, limit float64) {
	worst := 1.0
	for _, path := range all {
		least := math.Inf(1)
		for _, k := range kept {
			if k.Risk <= limit || path.Risk > limit {
				least = min(least, max(excess(k.Risk, path.Risk), excess(k.Rank(), path.Rank())))
			}
		}
		worst = max(worst, least)
	}
	if worst > 1 {
		p.Eps = (1+p.Eps)*worst - 1
	}
}

// excess returns the factor by which a is above b, or 1.
func excess(a, b float64) float64 {
	if a <= b {
		return 1
	}
	return a / b
}

// ErrNoPath is planner.ErrNoPath.
var ErrNoPath = errors.New("no path joins start and goal")

// ErrCannotStop is an ErrNoPath that needs no more explaining: there is a way, but the robot is too fast for it.
var ErrCannotStop = fmt.Errorf("%w: at its velocity and its acceleration, the robot can neither stop nor turn before a wall", ErrNoPath)

// GaveUp is ErrNoPath from a search that was stopped before it had a path.
type GaveUp struct {
	// Ended is the context's error, or nil if the search met its limit of memory.
	Ended error
	// Way, if set, holds the configurations that it tried to follow.
	Way [][]float64
}

func (e *GaveUp) Error() string {
	why := "it stopped at its limit of memory"
	if e.Ended != nil {
		why = Interruption(e.Ended)
	}
	return ErrNoPath.Error() + ", as far as the search went: " + why
}

// Is reports whether target is ErrNoPath.
func (*GaveUp) Is(target error) bool { return target == ErrNoPath }

func (e *GaveUp) Unwrap() error { return e.Ended }
