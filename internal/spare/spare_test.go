package spare

import (
	"runtime"
	"testing"
	"testing/synctest"
	"time"
)

func TestAValueOutlivesCollectionsButNotALongPause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p Pool[int]
		first := p.Get()
		for range 3 {
			p.Put(first)
			runtime.GC()
			runtime.GC()
			if time.Sleep(patience / 2); p.Get() != first || p.Get() == first {
				t.Fatal("the value is lost, or is given out twice")
			}
		}
		p.Put(first)
		if time.Sleep(2 * patience); p.Get() == first {
			t.Error("the value is still kept")
		}
	})
}
