package pq

import (
	"math"
	"math/bits"
	"unsafe"
)

const (
	digitBits = 6
	digits    = (63 + digitBits - 1) / digitBits
	chunkSize = 31
)

type keyed[T any] struct {
	key   int64
	value T
}

type chunk[T any] struct {
	next  *chunk[T]
	n     int
	items [chunkSize]keyed[T]
}

// Radix is a radix heap, for keys that are never below the last one taken. It reads and writes memory
// in runs, so it stays quick at sizes where a binary heap waits for the cache. The zero value is ready.
type Radix[T any] struct {
	last        int64
	occupied    [digits]uint64
	buckets     [digits][1 << digitBits]*chunk[T]
	free        *chunk[T]
	inUse, peak int // chunks
}

// Push adds a value.
func (q *Radix[T]) Push(key int64, value T) {
	digit := (bits.Len64(uint64(key^q.last)|1) - 1) / digitBits
	b := key >> (digit * digitBits) & (1<<digitBits - 1)
	c := q.buckets[digit][b]
	if c == nil || c.n == chunkSize {
		fresh := q.free
		if fresh == nil {
			fresh = new(chunk[T])
		}
		q.inUse++
		q.peak = max(q.peak, q.inUse)
		q.free = fresh.next
		fresh.next = c
		fresh.n = 0
		c = fresh
		q.buckets[digit][b] = c
		q.occupied[digit] |= 1 << b
	}
	c.items[c.n] = keyed[T]{key, value}
	c.n++
}

// TakeLeast removes all values of the least key, and appends them to out. It appends none if the heap
// is empty.
func (q *Radix[T]) TakeLeast(out []T) (int64, []T) {
	for digit, occupied := range &q.occupied {
		if occupied == 0 {
			continue
		}
		b := bits.TrailingZeros64(occupied)
		c := q.buckets[digit][b]
		q.buckets[digit][b] = nil
		q.occupied[digit] &^= 1 << b
		least := int64(math.MaxInt64)
		for c := c; c != nil; c = c.next {
			for i := range c.n {
				least = min(least, c.items[i].key)
			}
		}
		for q.last = least; c != nil; q.inUse-- {
			for i := range c.n {
				if it := &c.items[i]; it.key == least {
					out = append(out, it.value)
				} else {
					q.Push(it.key, it.value)
				}
			}
			c = q.release(c)
		}
		break
	}
	return q.last, out
}

// release puts a chunk on the free list, and returns the chunk that followed it.
func (q *Radix[T]) release(c *chunk[T]) *chunk[T] {
	next := c.next
	c.next = q.free
	q.free = c
	return next
}

// Bytes returns the most memory that the heap has needed since it was reset.
func (q *Radix[T]) Bytes() int { return q.peak * int(unsafe.Sizeof(chunk[T]{})) }

// Reset empties the heap and keeps its memory.
func (q *Radix[T]) Reset() {
	for digit, occupied := range &q.occupied {
		for ; occupied != 0; occupied &= occupied - 1 {
			bucket := &q.buckets[digit][bits.TrailingZeros64(occupied)]
			for c := *bucket; c != nil; {
				c = q.release(c)
			}
			*bucket = nil
		}
	}
	q.last = 0
	q.inUse = 0
	q.peak = 0
	q.occupied = [digits]uint64{}
}
