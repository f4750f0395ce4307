package tuned

import (
	"iter"
	"math"
	"slices"
	"sort"
)

// solution is a path from start to goal with its exact costs.
type solution struct {
	weight, length int64
	edges          []int32
}

// corner stands for every path with at least this weight and length.
type corner struct{ weight, length int64 }

// tolerance is an ε per objective.
type tolerance struct{ risk, length float64 }

func (t tolerance) halved() tolerance { return tolerance{t.risk / 2, t.length / 2} }

func (t tolerance) atLeast(eps float64) tolerance {
	return tolerance{max(t.risk, eps), max(t.length, eps)}
}

// front is the best set so far, from safest to shortest, and how much of it is proved.
type front struct {
	m         *model
	eps       tolerance
	keep      tolerance // at most eps: a path is worth keeping unless it is covered within this
	solutions []solution
	covers    []corner // what each solution covers within eps
	keeps     []corner // and within keep
	proved    int64    // every path of less weight is covered
	changes   int      // counts the solutions added
	scratch   []int64
}

// cover returns the region that s covers. Rounding only ever shrinks it.
func (f *front) cover(s solution, eps tolerance) corner {
	const safety = 1 + 1e-12
	c := corner{s.weight, s.length}
	if eps.risk > 1e-9 {
		w := f.m.fixedWeight(f.m.riskOf(s.weight)/(1+eps.risk)*safety) - f.m.unavoidable
		if f.m.MaxRisk > 0 && f.m.MaxRisk < 1 {
			if line := f.m.fixedWeight(f.m.MaxRisk) - f.m.unavoidable; s.weight > line {
				w = max(w, line+1)
			}
		}
		c.weight = min(c.weight, w)
	}
	if eps.length > 1e-9 {
		c.length = min(c.length, int64(math.Ceil(float64(s.length)/(1+eps.length)*safety)))
	}
	return c
}

// add inserts s unless a known solution is as good, and drops those that s beats.
func (f *front) add(s solution) {
	i := sort.Search(len(f.solutions), func(i int) bool { return f.solutions[i].weight > s.weight })
	if i > 0 && f.solutions[i-1].length <= s.length {
		return
	}
	j := i
	if i > 0 && f.solutions[i-1].weight == s.weight {
		i--
	}
	for j < len(f.solutions) && f.solutions[j].length >= s.length {
		j++
	}
	f.changes++
	f.solutions = slices.Replace(f.solutions, i, j, s)
	f.covers = slices.Replace(f.covers, i, j, f.cover(s, f.eps))
	f.keeps = slices.Replace(f.keeps, i, j, f.cover(s, f.keep))
}

// setKeep changes which paths are worth keeping.
func (f *front) setKeep(keep tolerance) {
	f.keep = keep
	for i, s := range f.solutions {
		f.keeps[i] = f.cover(s, keep)
	}
}

// addPath evaluates the path and adds it.
func (f *front) addPath(edges []int32) {
	f.scratch = sized(f.scratch, len(f.m.Obstacles))
	if s, ok := f.m.evaluate(edges, f.scratch); ok {
		f.add(s)
	}
}

// merge adds the solutions of another front.
func (f *front) merge(other *front) {
	for _, s := range other.solutions {
		f.add(s)
	}
}

// budget returns the length from which a path of weight w or more is already covered.
func (f *front) budget(w int64) int64 { return lengthAt(f.covers, max(w, f.proved)) }

// keepBudget returns the length from which a path of weight w or more is not worth keeping.
func (f *front) keepBudget(w int64) int64 { return lengthAt(f.keeps, w) }

// lengthAt returns the least length among the corners of weight w or less.
func lengthAt(covers []corner, w int64) int64 {
	i := 0
	for n := len(covers); n > 1; n -= n / 2 {
		i += n / 2 & int((covers[i+n/2].weight-w-1)>>63) // no branch to mispredict
	}
	if covers[i].weight > w {
		return unbounded
	}
	return covers[i].length
}

// gaps yields the corner of each region that is neither covered nor proved empty, from safest to shortest.
// The paths in a gap are lighter and shorter than its corner.
func (f *front) gaps() iter.Seq[corner] {
	return func(yield func(corner) bool) {
		length := unbounded
		for _, c := range f.covers {
			if c.weight > f.proved && !yield(corner{c.weight, length}) {
				return
			}
			length = c.length
		}
	}
}

// safestKnown reports whether no path is safer than what the solutions cover.
func (f *front) safestKnown() bool { return f.budget(0) < unbounded }

// complete reports whether every path is covered. The last solution is always a shortest path.
func (f *front) complete() bool { return f.budget(0) <= f.solutions[len(f.solutions)-1].length }

// copyFrom makes f the same as other, in f's own memory.
func (f *front) copyFrom(other *front) {
	f.m = other.m
	f.eps, f.keep = other.eps, other.keep
	f.proved = other.proved
	f.solutions = append(f.solutions[:0], other.solutions...)
	f.covers = append(f.covers[:0], other.covers...)
	f.keeps = append(f.keeps[:0], other.keeps...)
}
