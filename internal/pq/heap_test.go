package pq

import (
	"container/heap"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHeapsPopInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var plain Heap[int64]
	var indexed Indexed[int64]
	var all []int64
	held := map[int32]int64{}
	indexed.Reset(20)
	for range 20000 {
		key, value := rng.Int64N(50), rng.Int32N(20)
		if old, ok := held[value]; rng.IntN(2) == 0 && (!ok || key < old) {
			indexed.Lower(value, key)
			held[value] = key
		} else if indexed.Len() > 0 {
			key, value := indexed.Pop()
			for _, other := range held {
				if other < key || held[value] != key {
					t.Fatalf("Indexed gave %d:%d from %v", value, key, held)
				}
			}
			delete(held, value)
		}
		if rng.IntN(2) == 0 || plain.Len() == 0 {
			plain.Push(key, value)
			all = append(all, key)
			slices.Sort(all)
		} else if key, _ := plain.Pop(); key != all[0] {
			t.Fatalf("Heap gave %d, want %d", key, all[0])
		} else {
			all = all[1:]
		}
	}
}

type boxed []item[int64]

func (h *boxed) Len() int           { return len(*h) }
func (h *boxed) Less(i, j int) bool { return (*h)[i].key < (*h)[j].key }
func (h *boxed) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *boxed) Push(x any)         { *h = append(*h, x.(item[int64])) }
func (h *boxed) Pop() (x any)       { x, *h = (*h)[len(*h)-1], (*h)[:len(*h)-1]; return x }

func BenchmarkHeap(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	var ours Heap[int64]
	var theirs boxed
	for range 1000 {
		ours.Push(rng.Int64N(1000), 0)
		heap.Push(&theirs, item[int64]{key: rng.Int64N(1000)})
	}
	b.Run("pq", func(b *testing.B) {
		for b.Loop() {
			key, _ := ours.Pop()
			ours.Push(key+rng.Int64N(1000), 0)
		}
	})
	b.Run("container", func(b *testing.B) {
		for b.Loop() {
			heap.Push(&theirs, item[int64]{key: heap.Pop(&theirs).(item[int64]).key + rng.Int64N(1000)})
		}
	})
}

func TestRadixTakesEqualKeysTogether(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var q Radix[int64]
	for range 3 {
		q.Reset()
		var held []int64
		for last, round := int64(0), 0; round < 2000; round++ {
			for range 1 + rng.IntN(4) {
				key := last + rng.Int64N(1<<rng.IntN(50))
				q.Push(key, key)
				held = append(held, key)
			}
			slices.Sort(held)
			n, _ := slices.BinarySearch(held, held[0]+1)
			var got []int64
			if last, got = q.TakeLeast(nil); last != held[0] || !slices.Equal(got, held[:n]) {
				t.Fatalf("got %v at %d, want %v", got, last, held[:n])
			}
			held = held[n:]
		}
	}
}
