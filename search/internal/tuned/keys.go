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

const offerBits = 13

// offers remembers recent seeds by state and vertex. Many labels offer the same one, and only the
// shortest matters.
type offers [1 << offerBits]offer

type offer struct {
	seed
	weight int64
}

// repeats reports whether a seed as short has been offered for the same state and vertex, and
// remembers s if not. s leaves the present state by an edge with these marks.
func (p *pass) repeats(s offer, to int32, marks []mark) bool {
	const golden = 0x9E3779B97F4A7C15
	old := &p.offers[((s.key^s.key>>31)*golden+uint64(to))*golden>>(64-offerBits)]
	if old.key == s.key && old.length <= s.length && old.weight == s.weight && p.out.Arcs[old.arc].To == to &&
		(p.exactKeys || p.short || p.belongs(old.seed, marks)) {
		return true
	}
	*old = s
	return false
}

// belongs reports whether a seed is in the present state raised by marks, given equal weights.
func (p *pass) belongs(s seed, marks []mark) bool {
	for _, own := range p.marksOfSeed(s) {
		for _, k := range own {
			if p.weight[k.level] > p.paid[k.obstacle].weight && !reaches(marks, k) {
				return false
			}
		}
	}
	return true
}
