package server

import (
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
)

// excess keeps count of the paths that have been selected over the limit. One may be replaced before the next diagnostics.
type excess struct {
	mu         sync.Mutex
	count      int
	unreported string
	pace       rosout.Pace
}

func (e *excess) note(words string, log *rosout.Logger) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.count, e.unreported = e.count+1, words; e.pace.Admits(time.Now()) {
		log.Printf(rosout.Warning, "%s", words)
	}
}

// take returns how many there have been, and what is to be said of the last if that is new.
func (e *excess) take() (count int, words string) {
	e.mu.Lock()
	defer e.mu.Unlock()
	words, e.unreported = e.unreported, ""
	return e.count, words
}
