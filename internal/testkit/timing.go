package testkit

import (
	"context"
	"slices"
	"testing"
	"time"
)

// Median returns the middle value.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[len(sorted)/2] + sorted[(len(sorted)-1)/2]) / 2
}

// TimeEach benchmarks n cases. A case's time is its median over the iterations, and the sum, median
// and maximum of those are reported, with the longest single run.
func TimeEach(b *testing.B, n int, run func(i int)) {
	runs := make([][]float64, n)
	for b.Loop() {
		for i := range runs {
			began := time.Now()
			run(i)
			runs[i] = append(runs[i], time.Since(began).Seconds()*1e3)
		}
	}
	times := make([]float64, n)
	total := 0.0
	longest := 0.0
	for i := range runs {
		times[i] = Median(runs[i])
		total += times[i]
		longest = max(longest, slices.Max(runs[i]))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(total, "ms-all")
	b.ReportMetric(Median(times), "ms-median")
	b.ReportMetric(slices.Max(times), "ms-slowest")
	b.ReportMetric(longest, "ms-longest-run")
}

// CancelAfter returns a context that ends once the function beside it has been called so many times. With a
// search's reports of progress as the calls, the moment does not depend on the machine.
func CancelAfter[T any](parent context.Context, t testing.TB, calls int) (context.Context, func(T)) {
	ctx, cancel := context.WithCancel(parent)
	t.Cleanup(cancel)
	if calls == 0 {
		cancel()
	}
	return ctx, func(T) {
		if calls--; calls == 0 {
			cancel()
		}
	}
}

// Eventually waits for another goroutine to make a condition true. Only a failure waits long.
func Eventually(t testing.TB, what string, condition func() bool) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for !condition() {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
		time.Sleep(time.Millisecond)
	}
}
