// Package parallel spreads independent work over the available cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// spare is how many of GOMAXPROCS do not stand for a core.
var spare atomic.Int64

func cores() int { return max(1, runtime.GOMAXPROCS(0)-int(spare.Load())) }

// KeepResponsive raises GOMAXPROCS, but not the number of cores that work is spread over. Go lets a busy
// goroutine run for 10 ms or more before one that has woken. With threads to spare the choice is the kernel's,
// which runs the woken one at once. It is for a server to call at start-up, with the most parallel jobs
// that it runs at a time.
func KeepResponsive(concurrentJobs int) {
	threads := concurrentJobs * cores()
	spare.Add(int64(threads))
	runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + threads)
}

// For calls do for each index below n, on up to one goroutine per core. It returns ctx's error if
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
	for range min(n, cores()) - 1 {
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
