package tuned

import (
	"math/bits"
	"math/rand/v2"
)

// setCodes gives each level a code. A state's key is the sum of its levels' codes. Where all states
// fit 64 bits the codes are the digits of a mixed radix, and equal keys mean equal states.
// Elsewhere they are random, and equal keys are checked.
func (m *model) setCodes() {
	m.code, m.exactKeys = m.code[:0], true
	radix := uint64(1)
	for _, o := range m.Obstacles {
		for level := range len(o.Risks) + 1 {
			m.code = append(m.code, uint64(level)*radix)
		}
		var overflow uint64
		overflow, radix = bits.Mul64(radix, uint64(len(o.Risks)+1))
		m.exactKeys = m.exactKeys && overflow == 0
	}
	if !m.exactKeys {
		rng := rand.New(rand.NewPCG(1, 1))
		for l := range m.code {
			m.code[l] = rng.Uint64()
		}
	}
}

const recentBits = 11

// recent is a hash table of deferred labels, by state and vertex. Many labels lead to the same one, and
// only the shortest matters.
type recent [1 << recentBits]recentLabel

type recentLabel struct {
	deferred
	weight int64
	to     int32
}

// repeats reports whether a label as short has been deferred for the same state and vertex, and remembers
// l if not. l leaves the present state by an edge with these touches.
func (p *pass) repeats(l recentLabel, touches []touch) bool {
	const golden = 0x9E3779B97F4A7C15
	hash := ((l.key^l.key>>31)*golden + uint64(l.to)) * golden
	old := &p.recent[hash>>(64-recentBits)]
	if old.key == l.key && old.length <= l.length && old.weight == l.weight && old.to == l.to &&
		(p.exactKeys || p.belongs(old.deferred, touches)) {
		return true
	}
	*old = l
	return false
}

// belongs reports whether a deferred label is in the present state raised by touches, given equal weights.
func (p *pass) belongs(l deferred, touches []touch) bool {
	for _, own := range p.touchesOfDeferred(l) {
		for _, k := range own {
			if p.weight[k.level] > p.exposure[k.obstacle].weight && !reaches(touches, k) {
				return false
			}
		}
	}
	return true
}
