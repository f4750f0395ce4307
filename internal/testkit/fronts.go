package testkit

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// Uncovered returns a cost in want that no cost in got is within (1+eps)·cost + tolerance of, or nil.
// Short slices of eps or tolerance repeat their last value.
func Uncovered(got, want [][]float64, eps, tolerance []float64) []float64 {
	at := func(s []float64, i int) float64 { return s[min(i, len(s)-1)] }
	for _, w := range want {
		covers := func(g []float64) bool {
			for i := range w {
				if g[i] > w[i]*(1+at(eps, i))+at(tolerance, i) {
					return false
				}
			}
			return true
		}
		if !slices.ContainsFunc(got, covers) {
			return w
		}
	}
	return nil
}

// CheckFront fails unless got covers the exact front within eps, and beats it nowhere.
func CheckFront(t testing.TB, name string, got, exact [][]float64, eps []float64, tolerance ...float64) {
	t.Helper()
	if missed := Uncovered(got, exact, eps, tolerance); missed != nil {
		t.Fatalf("%s: %v is not covered within ε %v by %.200v", name, missed, eps, got)
	}
	if wrong := Uncovered(exact, got, []float64{0}, tolerance); wrong != nil {
		t.Fatalf("%s: %v beats the exact front", name, wrong)
	}
}

// FrontGap returns the least ε with which got covers exact on all objectives, give or take rounding. A cost whose
// first objective is within the line must be covered by another that is.
func FrontGap(got, exact [][]float64, line float64) (gap float64) {
	const rounding = 1e-13
	for _, e := range exact {
		least := math.Inf(1)
		for _, g := range got {
			if g[0] > line+rounding && e[0] < line-rounding {
				continue
			}
			eps := 0.0
			for i := range e {
				if g[i] > e[i]+rounding {
					eps = max(eps, (g[i]-rounding)/e[i]-1)
				}
			}
			least = min(least, eps)
		}
		gap = max(gap, least)
	}
	return gap
}

// CheckProof fails if the ε that is said to be proved is less than the true gap.
func CheckProof(t testing.TB, name string, got, exact [][]float64, proved, line float64) {
	t.Helper()
	if gap := FrontGap(got, exact, line); !(proved >= gap) {
		t.Fatalf("%s: ε %v is said to be proved, but the gap is %v", name, proved, gap)
	}
}

// Minimal adds v to a set of vectors of which none dominates another. It reports whether v was kept.
func Minimal(set *[][]float64, v []float64) bool {
	noWorse := func(a, b []float64) bool {
		for i := range a {
			if a[i] > b[i] {
				return false
			}
		}
		return true
	}
	if slices.ContainsFunc(*set, func(old []float64) bool { return noWorse(old, v) }) {
		return false
	}
	*set = append(slices.DeleteFunc(*set, func(old []float64) bool { return noWorse(v, old) }), v)
	return true
}

// WantError fails unless err mentions each of the words.
func WantError(t testing.TB, err error, words ...string) {
	t.Helper()
	if err == nil {
		t.Errorf("no error; want one that mentions %q", words)
		return
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("error %q does not mention %q", err, word)
		}
	}
}
