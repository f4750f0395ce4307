package rosout

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestThrottling(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var lines []string
		l := New(func(_ Level, text string) { lines = append(lines, text) })
		l.Throttledf(Warning, "a")
		l.Throttledf(Warning, "a")
		l.Printf(Warning, "a")
		time.Sleep(throttlePeriod + 1)
		l.Throttledf(Warning, "a")
		if !slices.Equal(lines, []string{"a", "a", "a"}) {
			t.Errorf("got %q", lines)
		}
		for i := range 1000 {
			l.Throttledf(Warning, "line %d", i)
		}
		if len(lines) != 2+maxRecent {
			t.Errorf("a flood left %d lines", len(lines))
		}
	})
}

func TestGuardLogsAPanic(t *testing.T) {
	var line string
	l := New(func(_ Level, text string) { line = text })
	if !l.Guard("idling", func() {}) || l.Guard("dividing", func() { panic("by zero") }) {
		t.Error("Guard misreports whether the work returned")
	}
	if !strings.Contains(line, "dividing") || !strings.Contains(line, "by zero") {
		t.Errorf("the log says %q", line)
	}
}
