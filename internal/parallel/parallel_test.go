package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestForDoesEachOnceOrSaysSo(t *testing.T) {
	counts := make([]int, 1000)
	if err := For(t.Context(), len(counts), func(i int) { counts[i]++ }); err != nil || !slices.Equal(counts, slices.Repeat([]int{1}, 1000)) {
		t.Errorf("got %v, %v", counts, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if err := For(ctx, 1000, func(int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPartnerRunsBothAndPassesOnPanics(t *testing.T) {
	p := NewPartner()
	defer p.Stop()
	var a, b int
	for range 10000 {
		p.Do(func() { a++ }, func() { b++ })
	}
	defer func() {
		if r := recover(); r != "late" || a != 10000 || b != 10000 {
			t.Errorf("recovered %v after %d and %d tasks", r, a, b)
		}
	}()
	p.Do(pause, func() { panic("late") })
}
