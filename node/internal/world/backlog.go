package world

import (
	"slices"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// Encoded is an array of obstacles or tracks that has not been decoded yet.
type Encoded[T any] struct {
	Bytes int
	// Stamped is false if its stamp is zero. It is then placed by the newest transform, so it cannot wait.
	Stamped bool
	Decode  func() (tf.Header, []T, error)
}

// A stream of large arrays costs more to read than a plan does, and most are replaced before anyone asks. So up to maxUnread of them
// wait until a snapshot is needed, and then only the newest is read.
const (
	largeArray = 8 << 10 // bytes
	maxUnread  = 100
)

// backlog holds the arrays of a topic that have not been read.
type backlog[T any] struct {
	unread []func() *message[T]
	bytes  int
}

// Decoded returns an array that needs no decoding, and is read at once.
func Decoded[T any](h tf.Header, items []T) Encoded[T] {
	return Encoded[T]{Decode: func() (tf.Header, []T, error) { return h, items, nil }}
}

// converter brings an array into the global frame.
type converter[Item, T any] func(tf.Header, []Item, *config.Values, input.Lookup) (T, error)

// enqueue gives a topic an array. The controller, and a planner with a standing goal, read it at once.
func enqueue[Item, T any](w *World, e Encoded[Item], of func(*state) *topic[T], convert converter[Item, T]) {
	const mostBytes = 8 << 20
	arrival := w.Clock.Read()
	read := func() *message[T] {
		h, items, err := e.Decode()
		return &message[T]{receipt: receipt{stamp: h.Stamp, arrival: arrival}, convert: func(v *config.Values, lookup input.Lookup) (none T, _ error) {
			if err != nil {
				return none, err
			}
			return convert(h, items, v, lookup)
		}}
	}
	w.post(func(s *state) {
		t := of(s)
		t.unread, t.bytes = append(t.unread, read), t.bytes+e.Bytes
		if e.Bytes < largeArray || !e.Stamped || len(t.unread) == maxUnread || t.bytes > mostBytes || !s.plans || s.goal != nil {
			t.catchUp()
		}
	})
}

// catchUp reads the backlog. It goes back to the newest array that is flawless, since nothing before that leaves a trace.
func (t *topic[T]) catchUp() {
	unread := t.unread
	t.backlog = backlog[T]{}
	var messages []*message[T]
	for i, read := range slices.Backward(unread) {
		m := read()
		if messages = append(messages, m); i > 0 && t.isFlawless(m) {
			break
		}
	}
	for _, m := range slices.Backward(messages) {
		t.receive(m)
	}
}

func (t *topic[T]) isFlawless(m *message[T]) bool {
	value, err := t.convert(m)
	detected, _ := any(value).(input.Detected)
	return err == nil && len(detected.Faults) == 0
}

// catchUp reads what has waited for a snapshot.
func (s *state) catchUp() {
	s.obstacles.catchUp()
	s.tracks.catchUp()
}
