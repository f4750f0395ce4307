package rcl

import (
	"slices"
	"testing"
)

func TestCopies(t *testing.T) {
	for name, c := range map[string]struct{ channels, sent, want []int64 }{
		"in step":            {[]int64{0, 1, 1, 0}, []int64{1, 1, 2, 2}, []int64{1, 2}},
		"one lags":           {[]int64{0, 0, 0, 1, 1, 1}, []int64{1, 2, 3, 1, 2, 3}, []int64{1, 2, 3}},
		"a lost one is late": {[]int64{1, 0, 0}, []int64{2, 1, 2}, []int64{2, 1, 2}},
		"no stamps":          {[]int64{0, 0}, []int64{0, 0}, []int64{0, 0}},
	} {
		var copies copyFilter
		var got []int64
		for i, sent := range c.sent {
			if copies.admit(int(c.channels[i]), sent) {
				got = append(got, sent)
			}
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: handled %v, want %v", name, got, c.want)
		}
	}
}
