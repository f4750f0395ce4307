package tuned

import (
	"math/bits"
	"unsafe"
)

// row is a closed label as its vertex keeps it. scan_amd64.s depends on the layout.
type row struct {
	signature signature
	length    int64 // less the slack
	state     int32
	join      int32 // 1 + the label, once it is due to be joined with the other side's; else 0
}

// rowRef names a row.
type rowRef struct{ vertex, index, label int32 }

const blockRows = 4096

// rowStore holds a growing list of rows per vertex, in blocks that outlive a query.
type rowStore struct {
	at     [][]row
	blocks [][]row
	used   int         // blocks in use
	spare  []row       // the rest of the last of them
	free   [32][][]row // outgrown lists, by the bit length of their capacity
	large  int         // rows in lists too large for a block
}

func (s *rowStore) reset(vertices int) {
	s.at, s.used, s.spare, s.large = sized(s.at, vertices), 0, nil, 0
	for i := range s.free {
		s.free[i] = sized(s.free[i], len(s.free[i]))[:0]
	}
}

func (s *rowStore) add(v int32, r *row) {
	if rows := s.at[v]; len(rows) == cap(rows) {
		s.at[v] = append(s.take(max(4, 2*len(rows))), rows...)
		if class := bits.Len(uint(len(rows))); class > 0 {
			s.free[class] = append(s.free[class], rows[:0])
		}
	}
	s.at[v] = append(s.at[v], *r)
}

// take returns an empty list with room for n rows, a power of two.
func (s *rowStore) take(n int) []row {
	if free := &s.free[bits.Len(uint(n))]; len(*free) > 0 {
		rows := (*free)[len(*free)-1]
		*free = (*free)[:len(*free)-1]
		return rows
	}
	if n > blockRows/4 {
		s.large += n
		return make([]row, 0, n)
	}
	if len(s.spare) < n {
		if s.used == len(s.blocks) {
			s.blocks = append(s.blocks, make([]row, blockRows))
		}
		s.spare = s.blocks[s.used]
		s.used++
	}
	rows := s.spare[:0:n]
	s.spare = s.spare[n:]
	return rows
}

func (s *rowStore) bytes() int { return (s.used*blockRows + s.large) * int(unsafe.Sizeof(row{})) }
