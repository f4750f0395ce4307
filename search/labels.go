package search

import (
	"slices"
	"unsafe"
)

// slab holds fixed-width vectors in blocks, so that growing it copies nothing.
type slab[T any] struct {
	width  int
	blocks [][]T
}

const blockBits = 8

func (s *slab[T]) at(i int32) []T {
	if int(i>>blockBits) == len(s.blocks) {
		s.blocks = append(s.blocks, make([]T, s.width<<blockBits))
	}
	return s.blocks[i>>blockBits][int(i&(1<<blockBits-1))*s.width:][:s.width]
}

func (s *slab[T]) bytes() int { return len(s.blocks) * (s.width << blockBits) * sizeOf[T]() }

func sizeOf[T any]() int {
	var zero T
	return int(unsafe.Sizeof(zero))
}

// link is the last step of a path. Expanded labels keep theirs, to rebuild the solutions.
type link struct{ parent, edge, vertex int32 }

// trace returns the edges of the path that ends with l.
func trace(links []link, l link) []int {
	var edges []int
	for ; l.parent >= 0; l = links[l.parent] {
		edges = append(edges, int(l.edge))
	}
	slices.Reverse(edges)
	return edges
}

// openList is a heap of label slots in lexicographic order of their keys.
type openList struct {
	keys slab[float64]
	heap []openItem
}

type openItem struct {
	first float64
	slot  int32
}

func (h *openList) less(a, b openItem) bool {
	if a.first != b.first {
		return a.first < b.first
	}
	return slices.Compare(h.keys.at(a.slot), h.keys.at(b.slot)) < 0
}

func (h *openList) push(slot int32, key []float64) {
	copy(h.keys.at(slot), key)
	h.heap = append(h.heap, openItem{})
	h.rise(len(h.heap)-1, openItem{key[0], slot})
}

func (h *openList) rise(i int, it openItem) {
	for ; i > 0 && h.less(it, h.heap[(i-1)/2]); i = (i - 1) / 2 {
		h.heap[i] = h.heap[(i-1)/2]
	}
	h.heap[i] = it
}

func (h *openList) pop() int32 {
	n := len(h.heap) - 1
	top := h.heap[0]
	last := h.heap[n]
	i := 0
	h.heap = h.heap[:n]
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && h.less(h.heap[child+1], h.heap[child]) {
			child++
		}
		h.heap[i], i = h.heap[child], child
	}
	if n > 0 {
		h.rise(i, last)
	}
	return top.slot
}
