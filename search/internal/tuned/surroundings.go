package tuned

import "github.com/shadowplan/shadowplan/internal/csr"

// surroundings is what a wavefront reads at each vertex, laid out in the order in which it reads it. It
// leaves out the touches that have no avoidable weight.
type surroundings struct {
	firstTouch  []int32 // per arc, into touches
	touches     []touch
	firstNearby []int32 // per vertex, into nearby
	nearby      []int32 // the obstacles on the vertex's arcs
}

func (s *surroundings) set(m *model, rows csr.Rows) {
	firstTouch, touches := sized(s.firstTouch, len(rows.Arcs)+1), s.touches[:0]
	s.firstNearby = sized(s.firstNearby, rows.Len()+1)
	s.nearby = s.nearby[:0]
	listedAt := make([]int32, len(m.Obstacles)) // 1 + the last vertex that has it
	for v := range int32(rows.Len()) {
		for arc := rows.First[v]; arc < rows.First[v+1]; arc++ {
			for _, k := range m.touchesOf(rows.Arcs[arc].Edge) {
				if m.weight[k.level] == 0 {
					continue
				}
				touches = append(touches, k)
				if listedAt[k.obstacle] != v+1 {
					listedAt[k.obstacle] = v + 1
					s.nearby = append(s.nearby, k.obstacle)
				}
			}
			firstTouch[arc+1] = int32(len(touches))
		}
		s.firstNearby[v+1] = int32(len(s.nearby))
	}
	s.firstTouch, s.touches = firstTouch, touches
}

func (s *surroundings) touchesOf(arc int32) []touch {
	return s.touches[s.firstTouch[arc]:s.firstTouch[arc+1]]
}

func (s *surroundings) nearbyOf(v int32) []int32 {
	return s.nearby[s.firstNearby[v]:s.firstNearby[v+1]]
}
