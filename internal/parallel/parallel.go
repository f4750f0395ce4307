// Package parallel spreads independent work over the available cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// For calls do for each index below n, on up to GOMAXPROCS goroutines. It returns ctx's error if
// that stopped it before all were done. A panic in do is raised again on the caller's goroutine.
func For(ctx context.Context, n int, do func(i int)) error {
	var next atomic.Int64
	work := func() {
		for ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= n {
				return
			}
			do(i)
		}
	}
	var wg sync.WaitGroup
	var panicked atomic.Pointer[any]
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		wg.Go(func() {
			defer func() {
				if r := recover(); r != nil {
					panicked.Store(&r)
				}
			}()
			work()
		})
	}
	work()
	wg.Wait()
	if r := panicked.Load(); r != nil {
		panic(*r)
	}
	if int(next.Load()) < n {
		return ctx.Err()
	}
	return nil
}

// Do runs the tasks side by side and waits for all of them.
func Do(tasks ...func()) {
	_ = For(context.Background(), len(tasks), func(i int) { tasks[i]() }) // Background never ends.
}
