package tuned

import (
	"math"

	"github.com/shadowplan/shadowplan/internal/csr"
)

// unbounded stands for an infinite length or weight. The sum of three cannot overflow.
const unbounded = int64(1) << 61

// touch says that an edge or a path has reached a level of an obstacle.
type touch struct {
	obstacle int32
	level    int32 // index into model.weight; within an obstacle, deeper levels come later
}

// model is a query's costs in fixed point, where sums are exact and do not depend on their order.
// A weight is -ln(1 - risk), so that the risks of independent obstacles add up.
type model struct {
	*Query

	lengthScale         float64  // fixed-point units per unit of length
	walls               []uint64 // a bit per edge that has risk 1
	outLength, inLength []int64  // per arc of Out and In
	spareLength         []int64  // backs inLength in a directed graph

	firstTouch []int32 // per edge, into touches
	touches    []touch

	firstLevel  []int32 // per obstacle, into weight; level 0 is "untouched"
	weight      []int64 // per level, above what is unavoidable
	unavoidable int64   // the weight that every path has, over all obstacles
	weightScale float64 // fixed-point units per unit of weight

	code      []uint64 // per level: see setCodes
	exactKeys bool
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

// riskOf returns the risk of a path whose weight above the unavoidable is w.
func (m *model) riskOf(w int64) float64 {
	return -math.Expm1(-float64(m.unavoidable+w) / m.weightScale)
}

// setLengths converts the lengths and closes the edges that touch a wall.
func (m *model) setLengths() {
	total := 0.0
	for _, l := range m.Length {
		total += l
	}
	m.lengthScale = scaleFor(total)
	m.walls = sized(m.walls, len(m.Length)/64+1)
	for _, o := range m.Obstacles {
		if n := len(o.Risks); n > 0 && o.Risks[n-1] == 1 {
			for k, level := range o.Levels {
				if o.Risks[level-1] == 1 {
					m.walls[o.Edges[k]/64] |= 1 << (o.Edges[k] % 64)
				}
			}
		}
	}
	m.outLength = m.perArc(m.outLength, m.Out)
	m.inLength = m.outLength
	if m.Directed {
		m.spareLength = m.perArc(m.spareLength, m.In)
		m.inLength = m.spareLength
	}
}

// length returns an edge's length, or unbounded for a wall.
func (m *model) length(edge int32) int64 {
	if m.walls[edge>>6]>>(edge&63)&1 != 0 {
		return unbounded
	}
	return int64(math.Ceil(m.Length[edge] * m.lengthScale))
}

// perArc lays the lengths out in the order of the arcs, in dst's memory if that is large enough.
func (m *model) perArc(dst []int64, rows csr.Rows) []int64 {
	dst = resized(dst, len(rows.Arcs))
	for i, a := range rows.Arcs {
		dst[i] = m.length(a.Edge)
	}
	return dst
}

// setWeights converts the risk of each level.
func (m *model) setWeights() {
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

	m.firstLevel = m.firstLevel[:0]
	m.weight = m.weight[:0]
	m.unavoidable = 0
	for _, o := range m.Obstacles {
		m.firstLevel = append(m.firstLevel, int32(len(m.weight)))
		m.weight = append(m.weight, 0)
		for _, r := range o.Risks {
			m.weight = append(m.weight, m.fixedWeight(r))
		}
	}
	m.firstLevel = append(m.firstLevel, int32(len(m.weight)))
}

// setTouches turns the edges of each obstacle into the obstacles of each edge, by a counting sort.
func (m *model) setTouches() {
	first := sized(m.firstTouch, len(m.Length)+2)
	for _, o := range m.Obstacles {
		for _, e := range o.Edges {
			first[e+2]++
		}
	}
	total := int32(0)
	for e, count := range first {
		total += count
		first[e] = total
	}
	// first[e+1] is now where edge e's touches begin. Filling them in moves it to where they end.
	m.touches = resized(m.touches, int(total))
	for i, o := range m.Obstacles {
		for k, e := range o.Edges {
			m.touches[first[e+1]] = touch{int32(i), m.firstLevel[i] + int32(o.Levels[k])}
			first[e+1]++
		}
	}
	m.firstTouch = first[:len(first)-1]
}

// setObstacles prepares all that depends on the obstacles alone.
func (m *model) setObstacles() {
	m.setWeights()
	m.setCodes()
	m.setTouches()
}

func (m *model) touchesOf(edge int32) []touch {
	return m.touches[m.firstTouch[edge]:m.firstTouch[edge+1]]
}

// deepest sets weights[i] to the greatest weight of obstacle i on the edges.
func (m *model) deepest(edges []int32, weights []int64) {
	clear(weights)
	for _, e := range edges {
		for _, k := range m.touchesOf(e) {
			weights[k.obstacle] = max(weights[k.obstacle], m.weight[k.level])
		}
	}
}

// evaluate returns the path with its exact costs, or false if it crosses a wall. weights is scratch.
func (m *model) evaluate(edges []int32, weights []int64) (solution, bool) {
	s := solution{edges: edges}
	for _, e := range edges {
		s.length += m.length(e)
		if s.length >= unbounded {
			return s, false
		}
	}
	m.deepest(edges, weights)
	for _, w := range weights {
		s.weight += w
	}
	return s, true
}

// risksOf returns the worst risk of each obstacle on the edges.
func (m *model) risksOf(edges []int32) []float64 {
	risks := make([]float64, len(m.Obstacles), len(m.Obstacles)+1) // the caller appends the length
	for _, e := range edges {
		for _, k := range m.touchesOf(e) {
			risk := m.Obstacles[k.obstacle].Risks[k.level-m.firstLevel[k.obstacle]-1]
			risks[k.obstacle] = max(risks[k.obstacle], risk)
		}
	}
	return risks
}
