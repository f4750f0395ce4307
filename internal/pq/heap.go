// Package pq has min-heaps with numeric keys. They stand in for container/heap in the search loops,
// where boxing and indirect calls cost more than the heap itself (BenchmarkHeap).
package pq

// Key is a type that a Heap can order.
type Key interface{ ~int64 | ~float64 }

type item[K Key] struct {
	key   K
	value int32
}

// Heap is a binary min-heap with int32 payloads. The zero value is empty and ready.
type Heap[K Key] struct{ items []item[K] }

// Len returns the number of items.
func (h *Heap[K]) Len() int { return len(h.items) }

// Reset empties the heap and keeps its memory.
func (h *Heap[K]) Reset() { h.items = h.items[:0] }

// Push adds an item.
func (h *Heap[K]) Push(key K, value int32) {
	h.items = append(h.items, item[K]{})
	rise(h.items, len(h.items)-1, item[K]{key, value})
}

// Pop removes and returns an item of least key. The heap must not be empty.
func (h *Heap[K]) Pop() (K, int32) {
	s, n := h.items, len(h.items)-1
	top, last := s[0], s[n]
	// The hole sinks to a leaf, and the last item rises from there.
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		child = lesser(s, child)
		s[i], i = s[child], child
	}
	rise(s, i, last)
	h.items = s[:n]
	return top.key, top.value
}

func rise[K Key](s []item[K], i int, it item[K]) {
	for i > 0 && it.key < s[(i-1)/2].key {
		s[i] = s[(i-1)/2]
		i = (i - 1) / 2
	}
	s[i] = it
}

// lesser picks item i or i+1, in a form that compiles without a branch.
func lesser[K Key](s []item[K], i int) int {
	right := 0
	if s[i+1].key < s[i].key {
		right = 1
	}
	return i + right
}
