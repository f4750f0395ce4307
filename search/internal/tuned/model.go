package tuned

import (
	"math"
	"slices"

	"github.com/shadowplan/shadowplan/internal/csr"
)

// unbounded stands for an infinite length or weight. The sum of three cannot overflow.
const unbounded = int64(1) << 61

// sized returns a zeroed slice of n items, in s's memory if that is large enough.
func sized[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// mark says that an edge or a path has reached a level of an obstacle.
type mark struct {
	obstacle int32
	level    int32 // index into model.weight; within an obstacle, deeper levels come later
}

// model is a query's costs in fixed point, where sums are exact and do not depend on their order.
// A weight is -ln(1 - risk), so that the risks of independent obstacles add up.
type model struct {
	*Query
	length              []int64 // per edge; unbounded for a wall
	outLength, inLength []int64 // per arc of Out and In
	spareLength         []int64 // backs inLength in a directed graph
	firstMark           []int32 // per edge, into marks
	marks               []mark
	firstLevel          []int32  // per obstacle, into weight; level 0 is "untouched"
	weight              []int64  // per level, above the obstacle's floor
	base                int64    // the sum of the floors, which every path pays
	weightScale         float64  // fixed-point units per unit of weight
	code                []uint64 // per level: see setCodes
	exactKeys           bool
}

// scaleFor returns the power of two that brings total just below 2^58.
func scaleFor(total float64) float64 {
	_, exp := math.Frexp(total)
	return math.Ldexp(1, min(58-exp, 1000))
}

func weightOf(risk float64) float64 { return -math.Log1p(-risk) }

// fixedWeight converts a risk below 1. No risk above zero rounds to nothing.
func (m *model) fixedWeight(risk float64) int64 {
	return int64(min(math.Ceil(weightOf(risk)*m.weightScale), float64(unbounded)))
}

// riskOf returns the risk of a path whose weight above the floors is w.
func (m *model) riskOf(w int64) float64 { return -math.Expm1(-float64(m.base+w) / m.weightScale) }

// setLengths converts the lengths and closes the edges that touch a wall.
func (m *model) setLengths() {
	total := 0.0
	for _, l := range m.Length {
		total += l
	}
	scale := scaleFor(total)
	m.length = sized(m.length, len(m.Length))
	for e, l := range m.Length {
		m.length[e] = int64(math.Ceil(l * scale))
	}
	for _, o := range m.Obstacles {
		if n := len(o.Risks); n > 0 && o.Risks[n-1] == 1 {
			for k, level := range o.Levels {
				if o.Risks[level-1] == 1 {
					m.length[o.Edges[k]] = unbounded
				}
			}
		}
	}
	m.outLength = csr.PerArc(m.outLength, m.Out, m.length)
	m.inLength = m.outLength
	if m.Directed {
		m.spareLength = csr.PerArc(m.spareLength, m.In, m.length)
		m.inLength = m.spareLength
	}
}

// setMarks turns the edges of each obstacle into the obstacles of each edge.
func (m *model) setMarks() {
	total := 0.0
	for _, o := range m.Obstacles {
		deepest := 0.0
		for _, r := range o.Risks {
			if r < 1 {
				deepest = r
			}
		}
		total += weightOf(deepest)
	}
	m.weightScale = scaleFor(total)

	m.setCodes()
	first := sized(m.firstMark, len(m.Length)+2)
	m.firstLevel, m.weight, m.base = m.firstLevel[:0], m.weight[:0], 0
	for _, o := range m.Obstacles {
		m.firstLevel = append(m.firstLevel, int32(len(m.weight)))
		m.weight = append(m.weight, 0)
		for _, r := range o.Risks {
			m.weight = append(m.weight, m.fixedWeight(r))
		}
		for _, e := range o.Edges {
			first[e+2]++
		}
	}
	m.firstLevel = append(m.firstLevel, int32(len(m.weight)))
	for e := range m.Length {
		first[e+2] += first[e+1]
	}
	m.marks = sized(m.marks, int(first[len(first)-1]))
	for i, o := range m.Obstacles {
		for k, e := range o.Edges {
			m.marks[first[e+1]] = mark{int32(i), m.firstLevel[i] + int32(o.Levels[k])}
			first[e+1]++
		}
	}
	m.firstMark = first[:len(first)-1]
}

func (m *model) marksOf(edge int32) []mark { return m.marks[m.firstMark[edge]:m.firstMark[edge+1]] }

// deepest sets paid[i] to the greatest weight of obstacle i on the edges.
func (m *model) deepest(edges []int32, paid []int64) {
	clear(paid)
	for _, e := range edges {
		for _, k := range m.marksOf(e) {
			paid[k.obstacle] = max(paid[k.obstacle], m.weight[k.level])
		}
	}
}

// price returns the path with its exact costs, or false if it crosses a wall. paid is scratch.
func (m *model) price(edges []int32, paid []int64) (solution, bool) {
	s := solution{edges: edges}
	for _, e := range edges {
		if s.length += m.length[e]; s.length >= unbounded {
			return s, false
		}
	}
	m.deepest(edges, paid)
	for _, w := range paid {
		s.weight += w
	}
	return s, true
}

// risksOf returns the worst risk of each obstacle on the edges.
func (m *model) risksOf(edges []int32) []float64 {
	risks := make([]float64, len(m.Obstacles), len(m.Obstacles)+1) // the caller appends the length
	for _, e := range edges {
		for _, k := range m.marksOf(e) {
			risk := m.Obstacles[k.obstacle].Risks[k.level-m.firstLevel[k.obstacle]-1]
			risks[k.obstacle] = max(risks[k.obstacle], risk)
		}
	}
	return risks
}
