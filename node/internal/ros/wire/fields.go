//go:build ros

package wire

import (
	"time"

	builtin "github.com/shadowplan/shadowplan/msgs/_gen/builtin_interfaces/msg"
)

// Each converts the items of a sequence.
func Each[From, To any](items []From, convert func(From) To) []To {
	out := make([]To, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}

// Time returns the message for a time in nanoseconds.
func Time[T ~int64](nanoseconds T) builtin.Time {
	t := time.Unix(0, int64(nanoseconds))
	return builtin.Time{Sec: int32(t.Unix()), Nanosec: uint32(t.Nanosecond())}
}

// Duration returns the message for a duration.
func Duration(d time.Duration) builtin.Duration { return builtin.Duration(Time(d)) }
