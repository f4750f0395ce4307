package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/shadowplan/shadowplan/search"
)

// status shows progress on long work: one changing line on a terminal, and a line now and then
// elsewhere. Quick work shows nothing.
type status struct {
	w        io.Writer
	terminal bool
	next     time.Time
	showing  bool
}

func newStatus(w io.Writer) *status {
	f, ok := w.(*os.File)
	return &status{w: w, terminal: ok && term.IsTerminal(int(f.Fd())), next: time.Now().Add(time.Second)}
}

// say prints a line that stays. There is nowhere left to report a failure to.
func (s *status) say(format string, args ...any) {
	s.clear()
	_, _ = fmt.Fprintf(s.w, format+"\n", args...)
}

func (s *status) clear() {
	if s.showing {
		_, _ = io.WriteString(s.w, "\r\x1b[K")
		s.showing = false
	}
}

func (s *status) show(format string, args ...any) {
	switch now := time.Now(); {
	case now.Before(s.next):
	case s.terminal:
		_, _ = fmt.Fprintf(s.w, "\r%.79s\x1b[K", fmt.Sprintf(format, args...))
		s.showing = true
		s.next = now.Add(100 * time.Millisecond)
	default:
		s.say(format, args...)
		s.next = now.Add(3 * time.Second)
	}
}

func (s *status) progress(stage string, done, total int) {
	const width = 20
	full := width * done / max(total, 1)
	s.show("[%s%s] %d/%d %s", strings.Repeat("#", full), strings.Repeat(".", width-full), done, total, stage)
}

func (s *status) searching(stats search.Stats) {
	s.show("searching: %d labels expanded; Ctrl-C prints the best set so far", stats.Expanded)
}

func (s *status) warn(message string) { s.say("warning: %s", message) }
