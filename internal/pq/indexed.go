package pq

// Indexed is a binary min-heap over the values 0..n-1, each held at most once.
type Indexed[K Key] struct {
	items []item[K]
	place []int32 // per value, 1 + its index in items; 0 if absent
}

// Reset empties the heap and sizes it for n values.
func (h *Indexed[K]) Reset(n int) {
	h.items, h.place = h.items[:0], h.place[:0]
	h.Extend(n)
}

// Extend makes room for n values in all, and keeps those that are held.
func (h *Indexed[K]) Extend(n int) { h.place = append(h.place, make([]int32, n-len(h.place))...) }

// Len returns the number of values held.
func (h *Indexed[K]) Len() int { return len(h.items) }

// Lower adds value, or lowers its key.
func (h *Indexed[K]) Lower(value int32, key K) {
	i := int(h.place[value]) - 1
	if i < 0 {
		i = len(h.items)
		h.items = append(h.items, item[K]{})
	}
	h.rise(i, item[K]{key, value})
}

// Pop removes and returns a value of least key. The heap must not be empty.
func (h *Indexed[K]) Pop() (K, int32) {
	s, n := h.items, len(h.items)-1
	top, last := s[0], s[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		child = lesser(s, child)
		s[i] = s[child]
		h.place[s[i].value] = int32(i + 1)
		i = child
	}
	if i < n { // otherwise the last item has just moved up
		h.rise(i, last)
	}
	h.items, h.place[top.value] = s[:n], 0
	return top.key, top.value
}

func (h *Indexed[K]) rise(i int, it item[K]) {
	s := h.items
	for i > 0 && it.key < s[(i-1)/2].key {
		s[i] = s[(i-1)/2]
		h.place[s[i].value] = int32(i + 1)
		i = (i - 1) / 2
	}
	s[i], h.place[it.value] = it, int32(i+1)
}
