// Package spare keeps the large scratch memory of one query for the next.
package spare

import (
	"sync"
	"time"
)

// Pool is sync.Pool for values of megabytes. That one loses its values to the collections during a single query, and hides them
// from other threads. This one lets go of them only when it has not been used for a while. The zero value is ready.
type Pool[T any] struct {
	mu    sync.Mutex
	idle  []*T
	timer *time.Timer
}

// patience is longer than a robot waits between two plans.
const patience = 5 * time.Second

// Get returns the value that was put last, or a new one.
func (p *Pool[T]) Get() *T {
	p.mu.Lock()
	defer p.mu.Unlock()
	last := len(p.idle) - 1
	if last < 0 {
		return new(T)
	}
	value := p.idle[last]
	p.idle[last], p.idle = nil, p.idle[:last]
	return value
}

// Put keeps a value, unless two are kept already.
func (p *Pool[T]) Put(value *T) {
	const most = 2
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.idle) < most {
		p.idle = append(p.idle, value)
	}
	if p.timer == nil {
		p.timer = time.AfterFunc(patience, p.empty)
	}
	p.timer.Reset(patience)
}

func (p *Pool[T]) empty() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.idle = nil
}
