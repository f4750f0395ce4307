package parallel

import (
	"runtime"
	"sync/atomic"
)

// Partner is a second thread for a burst of short tasks. Waking a sleeping thread can take
// milliseconds on a virtual machine, longer than the tasks, so a Partner stays awake until Stop.
type Partner struct {
	offer   atomic.Pointer[func()]
	busy    atomic.Bool
	stopped atomic.Bool
	failure any
}

// NewPartner starts a Partner. With one core it has no thread, and Do runs both tasks in turn.
func NewPartner() *Partner {
	p := new(Partner)
	if cores() > 1 {
		go func() {
			for !p.stopped.Load() {
				if task := p.offer.Load(); task != nil && p.offer.CompareAndSwap(task, nil) {
					p.run(*task)
				} else {
					pause()
				}
			}
		}()
	}
	return p
}

var never atomic.Bool

// pause spins for a few microseconds, and then lets other goroutines run.
func pause() {
	for i := 0; i < 5000 && !never.Load(); {
		i++
	}
	if spare.Load() == 0 { // or they have threads of their own, and yielding would wake one for nothing
		runtime.Gosched()
	}
}

func (p *Partner) run(task func()) {
	defer func() {
		p.failure = recover()
		p.busy.Store(false)
	}()
	task()
}

// Do runs a and b and waits for both. It takes b back if the partner has not begun it by the end
// of a. A panic in either is raised on the caller's goroutine.
func (p *Partner) Do(a, b func()) {
	p.busy.Store(true)
	p.offer.Store(&b)
	a()
	if p.offer.CompareAndSwap(&b, nil) {
		b()
		return
	}
	for p.busy.Load() {
		pause()
	}
	if p.failure != nil {
		panic(p.failure)
	}
}

// Stop ends the thread.
func (p *Partner) Stop() { p.stopped.Store(true) }
