package tuned

import (
	"math/bits"
	"unsafe"
)

// closedLabel is an expanded label as its vertex keeps it. The scans in assembly depend on the layout.
type closedLabel struct {
	signature signature
	length    int64 // less the slack; 0 if length is ignored
	state     int32
	join      int32 // 1 + the label, once it is due to be joined with the other pass's; else 0
}

// closedRef names a closed label.
type closedRef struct{ vertex, index, label int32 }

const blockLabels = 4096

// closedLists holds a growing list of closed labels per vertex, in blocks that outlive a query.
type closedLists struct {
	at     [][]closedLabel
	blocks [][]closedLabel
	used   int                 // blocks in use
	spare  []closedLabel       // the rest of the last of them
	free   [32][][]closedLabel // outgrown lists, by the bit length of their capacity
	large  int                 // labels in lists too large for a block
}

func (s *closedLists) reset(vertices int) {
	s.at = sized(s.at, vertices)
	s.used = 0
	s.spare = nil
	s.large = 0
	for i := range s.free {
		s.free[i] = sized(s.free[i], len(s.free[i]))[:0]
	}
}

func (s *closedLists) add(v int32, l *closedLabel) {
	if labels := s.at[v]; len(labels) == cap(labels) {
		s.at[v] = append(s.take(max(4, 2*len(labels))), labels...)
		if class := bits.Len(uint(len(labels))); class > 0 {
			s.free[class] = append(s.free[class], labels[:0])
		}
	}
	s.at[v] = append(s.at[v], *l)
}

// take returns an empty list with room for n labels, a power of two.
func (s *closedLists) take(n int) []closedLabel {
	if free := &s.free[bits.Len(uint(n))]; len(*free) > 0 {
		labels := (*free)[len(*free)-1]
		*free = (*free)[:len(*free)-1]
		return labels
	}
	if n > blockLabels/4 {
		s.large += n
		return make([]closedLabel, 0, n)
	}
	if len(s.spare) < n {
		if s.used == len(s.blocks) {
			s.blocks = append(s.blocks, make([]closedLabel, blockLabels))
		}
		s.spare = s.blocks[s.used]
		s.used++
	}
	labels := s.spare[:0:n]
	s.spare = s.spare[n:]
	return labels
}

func (s *closedLists) bytes() int {
	return (s.used*blockLabels + s.large) * int(unsafe.Sizeof(closedLabel{}))
}
