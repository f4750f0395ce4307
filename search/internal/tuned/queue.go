package tuned

import "math/bits"

// seed is a label that entered a riskier state and waits for that state's turn.
type seed struct {
	weight int64
	length int64
	key    uint64 // of the state
	parent int32  // label
	arc    int32
}

const (
	digitBits = 6
	digits    = (63 + digitBits - 1) / digitBits
	chunkSize = 31
)

type chunk struct {
	seeds [chunkSize]seed
	n     int
	next  *chunk
}

// queue is a radix heap of seeds by weight. No seed may weigh less than the last ones taken.
type queue struct {
	last        int64
	occupied    [digits]uint64
	buckets     [digits][1 << digitBits]*chunk
	free        *chunk
	inUse, peak int // chunks
}

func (q *queue) push(s seed) {
	digit := (bits.Len64(uint64(s.weight^q.last)|1) - 1) / digitBits
	b := s.weight >> (digit * digitBits) & (1<<digitBits - 1)
	c := q.buckets[digit][b]
	if c == nil || c.n == chunkSize {
		fresh := q.free
		if fresh == nil {
			fresh = new(chunk)
		}
		q.inUse++
		q.peak = max(q.peak, q.inUse)
		q.free, fresh.next, fresh.n = fresh.next, c, 0
		c = fresh
		q.buckets[digit][b] = c
		q.occupied[digit] |= 1 << b
	}
	c.seeds[c.n] = s
	c.n++
}

// takeLightest appends all seeds of the least weight to out, and removes them.
func (q *queue) takeLightest(out []seed) []seed {
	for digit, occupied := range &q.occupied {
		if occupied == 0 {
			continue
		}
		b := bits.TrailingZeros64(occupied)
		c := q.buckets[digit][b]
		q.buckets[digit][b] = nil
		q.occupied[digit] &^= 1 << b
		q.last = unbounded
		for c := c; c != nil; c = c.next {
			for i := range c.n {
				q.last = min(q.last, c.seeds[i].weight)
			}
		}
		for c != nil {
			for _, s := range c.seeds[:c.n] {
				if s.weight == q.last {
					out = append(out, s)
				} else {
					q.push(s)
				}
			}
			c, c.next, q.free = c.next, q.free, c
			q.inUse--
		}
		break
	}
	return out
}

// reset empties the queue and keeps its chunks.
func (q *queue) reset() {
	for digit, occupied := range &q.occupied {
		for ; occupied != 0; occupied &= occupied - 1 {
			bucket := &q.buckets[digit][bits.TrailingZeros64(occupied)]
			for c := *bucket; c != nil; {
				c, c.next, q.free = c.next, q.free, c
			}
			*bucket = nil
		}
	}
	q.last, q.inUse, q.peak, q.occupied = 0, 0, 0, [digits]uint64{}
}
