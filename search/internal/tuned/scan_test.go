package tuned

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const slotMax = 1<<15 - 1

func randomLabels(rng *rand.Rand, n int) (labels []closedLabel, sums [][slots]int64) {
	labels, sums = make([]closedLabel, n), make([][slots]int64, n)
	for i := range labels {
		for range 4 {
			obstacle, units := rng.Int32N(100), rng.Int64N(slotMax/4)
			sums[i][obstacle%slots] += units
			labels[i].signature.add(obstacle, units)
		}
		labels[i].length = rng.Int64N(100) - 10
	}
	return labels, sums
}

func TestScansAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	for range 20000 {
		labels, sums := randomLabels(rng, 1+rng.IntN(20))
		length, allowance, want := rng.Int64N(100), rng.Int64N(slotMax/2), -1
		for i := range labels[1:] {
			excess := int64(0)
			for k, x := range sums[i+1] {
				excess += max(0, x-sums[0][k])
			}
			if excess <= allowance && labels[i+1].length <= length {
				want = i
			}
		}
		got := []int{scan(labels[1:], &labels[0].signature, length, allowance), scanPortable(labels[1:], &labels[0].signature, length, allowance)}
		if !slices.Equal(got, []int{want, want}) {
			t.Fatalf("the scans give %v, want %d", got, want)
		}
	}
}

func BenchmarkScan(b *testing.B) {
	labels, _ := randomLabels(rand.New(rand.NewPCG(1, 9)), 20000)
	for name, f := range map[string]func([]closedLabel, *signature, int64, int64) int{"chosen": scan, "portable": scanPortable} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f(labels, &signature{}, 40, 0)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(labels)), "ns/row")
		})
	}
}
