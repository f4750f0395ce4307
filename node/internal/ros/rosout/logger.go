// Package rosout is a node's log. It writes to the console and to /rosout, which rclgo does not do on
// Jazzy.
package rosout

import (
	"fmt"
	"maps"
	"sync"
	"time"
)

// Level is the severity of a log line. Its values are also those of a DiagnosticStatus.
type Level int

// The levels, rising.
const (
	Info Level = iota
	Warning
	Error
)

// A throttled line is dropped if it was written within throttlePeriod, or if maxRecent others were.
const (
	throttlePeriod = 2 * time.Second
	maxRecent      = 100
)

// Logger is safe for concurrent use.
type Logger struct {
	write func(Level, string)

	mu     sync.Mutex
	recent map[string]time.Time // the throttled lines, and when each was written
}

// New returns a logger that passes its lines to write, from any goroutine.
func New(write func(level Level, text string)) *Logger {
	return &Logger{write: write, recent: map[string]time.Time{}}
}

// Printf writes a line.
func (l *Logger) Printf(level Level, format string, args ...any) {
	l.write(level, fmt.Sprintf(format, args...))
}

// Throttledf is Printf for a line that every message of a stream could cause. It drops repeats and floods.
func (l *Logger) Throttledf(level Level, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if l.admit(text) {
		l.write(level, text)
	}
}

func (l *Logger) admit(text string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	maps.DeleteFunc(l.recent, func(_ string, at time.Time) bool { return time.Since(at) > throttlePeriod })
	if _, repeated := l.recent[text]; repeated || len(l.recent) >= maxRecent {
		return false
	}
	l.recent[text] = time.Now()
	return true
}

// Guard runs f, and logs a panic so that the node does not die of it. It reports whether f returned.
func (l *Logger) Guard(what string, f func()) (returned bool) {
	defer func() {
		if r := recover(); r != nil {
			l.Printf(Error, "internal error while %s, please report it: %v", what, r)
		}
	}()
	f()
	return true
}

// Pace throttles a line whose figures change each time. It is for one goroutine.
type Pace struct{ last time.Time }

// Admits reports whether the line is to be written now.
func (p *Pace) Admits(now time.Time) bool {
	if now.Sub(p.last) <= throttlePeriod {
		return false
	}
	p.last = now
	return true
}
