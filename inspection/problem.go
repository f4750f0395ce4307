package inspection

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/search"
)

// world is a roadmap with only the points that a walk can see, numbered from 0.
type world struct {
	*Roadmap
	points  int
	sees    [][]int32 // per vertex
	viewers [][]int32 // per point

	trees    []atomic.Pointer[search.Distances] // per vertex, once needed
	treeRoom atomic.Int64
}

func newWorld(r *Roadmap, maxMemory int) (*world, error) {
	whole := r.Graph != nil && len(r.Sees) == r.Graph.Vertices() && len(r.Lengths) == r.Graph.Edges()
	if !whole || r.Start < 0 || r.Start >= len(r.Sees) {
		return nil, errors.New("a roadmap needs a graph, a length per edge, a list of points per vertex, and a start among them")
	}
	for e, length := range r.Lengths {
		if err := limits.Distance("its length", length); err != nil {
			return nil, fmt.Errorf("edge %d: %w", e, err)
		}
	}
	n := len(r.Sees)
	w := &world{Roadmap: r, sees: make([][]int32, n), trees: make([]atomic.Pointer[search.Distances], n)}
	w.treeRoom.Store(int64(maxMemory / 2 / (24 * n)))
	number := map[int]int32{}
	fromStart := w.to(r.Start)
	for v, ids := range r.Sees {
		if math.IsInf(fromStart.From(v), 1) {
			continue
		}
		for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
			p, ok := number[id]
			if !ok {
				p = int32(len(number))
				number[id] = p
				w.viewers = append(w.viewers, nil)
			}
			w.sees[v] = append(w.sees[v], p)
			w.viewers[p] = append(w.viewers[p], int32(v))
		}
	}
	w.points = len(number)
	return w, limits.Check("points of interest", w.points, limits.Points)
}

// to returns the distances between v and all vertices. They are kept while there is room.
func (w *world) to(v int) *search.Distances {
	d := w.trees[v].Load()
	if d == nil {
		d = new(w.Graph.DistancesTo(v, w.Lengths))
		if w.treeRoom.Add(-1) >= 0 {
			w.trees[v].Store(d)
		}
	}
	return d
}

// The hidden objectives are the bits of the length, which order as the lengths do, the number of
// points seen, and from there on a bit per point.
const (
	lengthWord = iota
	seenWord
	firstBits
)

func lengthOf(hidden []uint64) float64 { return math.Float64frombits(hidden[lengthWord]) }

func (w *world) visit(hidden []uint64, v int) {
	for _, p := range w.sees[v] {
		word := &hidden[firstBits+p/64]
		hidden[seenWord] += ^*word >> (p % 64) & 1 // 1 if the point is new
		*word |= 1 << (p % 64)
	}
}

// problem has the solution objectives length and points unseen.
func (w *world) problem() search.Problem[uint64] {
	initial := make([]uint64, firstBits+(w.points+63)/64)
	w.visit(initial, w.Start)
	return search.Problem[uint64]{
		Graph: w.Graph, Start: w.Start, Goal: search.Anywhere, Initial: initial, Objectives: 2,
		Extend: func(h []uint64, edge int) bool {
			u, v := w.Graph.Ends(edge) // one of them has been visited, and adds nothing
			w.visit(h, u)
			w.visit(h, v)
			h[lengthWord] = math.Float64bits(lengthOf(h) + w.Lengths[edge])
			return true
		},
		Aggregate: func(costs []float64, h []uint64) {
			costs[0] = lengthOf(h)
			costs[1] = float64(w.points) - float64(h[seenWord])
		},
		// Points unseen fall along a walk, so a bound may count only those that no walk can see.
		Heuristic: func(h []uint64, _ int) bool {
			h[seenWord] = uint64(w.points)
			return true
		},
		Dominates: func(a, b []uint64) bool {
			if a[lengthWord] > b[lengthWord] || a[seenWord] < b[seenWord] {
				return false
			}
			for i := firstBits; i < len(a); i++ {
				if b[i]&^a[i] != 0 {
					return false
				}
			}
			return true
		},
		Meet: func(a, b []uint64) {
			a[lengthWord] = min(a[lengthWord], b[lengthWord])
			a[seenWord] = 0
			for i := firstBits; i < len(a); i++ {
				a[i] |= b[i]
				a[seenWord] += uint64(bits.OnesCount64(a[i]))
			}
		},
	}
}

// irisNear is IRIS's rule: a walk stands for an apex while it is at most 1+slack times as long, and
// has seen at least 1/(1+slack) as much.
func irisNear(slack float64) func(path, apex []uint64) bool {
	return func(path, apex []uint64) bool {
		nearlyAsShort := lengthOf(path) <= (1+slack)*lengthOf(apex)
		return nearlyAsShort && float64(path[seenWord])*(1+slack) >= float64(apex[seenWord])
	}
}
