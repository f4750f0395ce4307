// Package latest hands values from one goroutine to others that need only the newest. A slow reader
// skips values, so no backlog can form.
package latest

import "sync"

// Value holds the value last stored. The zero value holds the zero T. It is safe for concurrent use.
type Value[T any] struct {
	mu       sync.Mutex
	value    T
	replaced chan struct{} // nil until someone watches
}

// Store replaces the value, and wakes all that watch it.
func (v *Value[T]) Store(value T) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.value = value
	if v.replaced != nil {
		close(v.replaced)
		v.replaced = nil
	}
}

// Watch returns the value, and a channel that is closed at the next Store.
func (v *Value[T]) Watch() (T, <-chan struct{}) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.replaced == nil {
		v.replaced = make(chan struct{})
	}
	return v.value, v.replaced
}
