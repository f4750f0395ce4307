package tuned

// shortcuts finds the arcs that a label need not take: after p→v, the arc v→u is of no use if p→u is
// an arc too, no longer than the two and no deeper in any obstacle. On a PRM that is half of them.
type shortcuts struct {
	// useless has, per arc p→v, bit i set if v's i-th arc is of no use after it, once known.
	useless []uint64
	direct  []int32 // scratch, per vertex u: the arc p→u, if it is in p's row
}

const (
	takenOnce = 1
	known     = uint64(1) << 63
)

func (s *side) uselessAfter(p, arc int32) uint64 {
	switch s.useless[arc] {
	case 0: // finding them pays only for an arc that is taken again
		s.useless[arc] = takenOnce
		return 0
	case takenOnce:
	default:
		return s.useless[arc]
	}
	first, end := s.out.First[p], s.out.First[p+1]
	for i := first; i < end; i++ {
		s.direct[s.out.Arcs[i].To] = i
	}
	v, before := s.out.Arcs[arc].To, s.marksOf(s.out.Arcs[arc].Edge)
	useless, arcs := known, s.out.Of(v)
	for i, a := range arcs[:min(len(arcs), 63)] {
		d := s.direct[a.To]
		if a.To == p || d >= first && d < end && s.out.Arcs[d].To == a.To &&
			s.outCost[d] <= s.outCost[arc]+s.outCost[int(s.out.First[v])+i] &&
			s.within(s.marksOf(s.out.Arcs[d].Edge), before, s.marksOf(a.Edge)) {
			useless |= 1 << i
		}
	}
	s.useless[arc] = useless
	return useless
}

// within reports whether a and b between them are as deep as marks in every obstacle.
func (m *model) within(marks, a, b []mark) bool {
	for _, k := range marks {
		if m.weight[k.level] > 0 && !reaches(a, k) && !reaches(b, k) {
			return false
		}
	}
	return true
}

func reaches(marks []mark, k mark) bool {
	for _, other := range marks {
		if other.obstacle == k.obstacle {
			return other.level >= k.level
		}
	}
	return false
}
