package world

import (
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// receipt says when a message came.
type receipt struct {
	stamp    clock.Time
	arrival  clock.Reading
	sequence int // of arrival, over all topics, from 1
}

// News says when a topic last brought any. A message that only repeats the stamp before brings none.
type News struct {
	Heard   bool
	Stamp   clock.Time
	Arrival clock.Reading
}

// Renewed returns the news after a message.
func (n News) Renewed(stamp clock.Time, arrival clock.Reading) News {
	if n.Heard && stamp == n.Stamp && stamp != 0 && !arrival.JumpedSince(n.Arrival) {
		return n
	}
	return News{true, stamp, arrival}
}

// message has been received, and converts to a T in the global frame.
type message[T any] struct {
	receipt
	convert  func(*config.Values, input.Lookup) (T, error)
	deadline time.Time // for its transform
	overdue  bool      // the deadline has passed, and that has been logged
}

func newMessage[T any](w *World, h tf.Header, convert func(*config.Values, input.Lookup) (T, error)) *message[T] {
	return &message[T]{receipt: receipt{stamp: h.Stamp, arrival: w.Clock.Read()}, convert: convert}
}

// maxWaiting is how many messages of a topic may wait for their transforms.
const maxWaiting = 32

// topic holds the last good message of one topic. Newer ones wait in it until TF can place them, since a
// transform often arrives just after the message that needs it.
type topic[T any] struct {
	state    *state
	name     string
	sentOnce bool   // no later message will come, so one waits for its transform for ever
	onChange func() // called when value changes

	backlog[T]
	value    T
	accepted *message[T] // the one that value is from, or nil
	waiting  []*message[T]
	problem  error // why the newest message is not the value
}

// anyTopic is a topic of any type.
type anyTopic interface {
	waits() bool
	retry()
	reconvert()
}

// receive reports whether the message is good, even if it has to wait.
func (t *topic[T]) receive(m *message[T]) bool {
	t.state.arrivals++
	m.sequence = t.state.arrivals
	value, err := t.convert(m)
	if err == nil {
		t.waiting = nil
		t.accept(m, value)
		return true
	}
	if errcode.Of(err) == errcode.TFError {
		// A fault of its own is reported now, so that it cannot displace a good message that waits.
		_, err = m.convert(t.state.config, input.Untransformed)
	}
	if err != nil {
		t.refuse(err)
		return false
	}
	if n := len(t.waiting); n == maxWaiting || n > 0 && t.sentOnce {
		t.waiting = t.waiting[:n-1] // the older ones are nearer to their transforms
	}
	t.startWaiting(m, len(t.waiting))
	return true
}

// startWaiting puts a message at a place in the queue, and gives it until transform_timeout.
func (t *topic[T]) startWaiting(m *message[T], place int) {
	m.deadline = time.Now().Add(clock.Seconds(t.state.config.TransformTimeout))
	m.overdue = false
	t.waiting = slices.Insert(t.waiting, place, m)
}

func (t *topic[T]) convert(m *message[T]) (T, error) {
	return m.convert(t.state.config, input.LookupIn(t.state.frames, t.state.config.GlobalFrame))
}

// convertNow waits no longer: a missing transform is a fault like any other, of the part that needs it.
func (t *topic[T]) convertNow(m *message[T]) (T, error) {
	lookup := input.LookupIn(t.state.frames, t.state.config.GlobalFrame)
	return m.convert(t.state.config, func(h tf.Header) (tf.Transform, error) {
		transform, err := lookup(h)
		if err != nil {
			err = errcode.Unknown.Errorf("%w", m.arrival.Explain(err, h.Stamp))
		}
		return transform, err
	})
}

func (t *topic[T]) waits() bool { return len(t.waiting) > 0 }

func (t *topic[T]) accept(m *message[T], value T) {
	t.value = value
	t.accepted = m
	t.problem = nil
	t.onChange()
}

func (t *topic[T]) refuse(err error) {
	t.problem = err
	t.state.refuse(t.name, err)
}

// retry accepts the newest waiting message that can now be placed, and gives up on those out of time.
func (t *topic[T]) retry() {
	for i, m := range slices.Backward(t.waiting) {
		value, err := t.convert(m)
		late := time.Now().After(m.deadline)
		if late && !t.sentOnce && errcode.Of(err) == errcode.TFError {
			value, err = t.convertNow(m)
		}
		switch {
		case err == nil:
			t.waiting = slices.Delete(t.waiting, 0, i+1)
			t.accept(m, value)
			return
		case errcode.Of(err) != errcode.TFError:
			t.waiting = slices.Delete(t.waiting, i, i+1)
			t.refuse(err)
		case late && !m.overdue:
			m.overdue = true
			t.problem = err
			t.state.unpublished = true
			t.state.log.Throttledf(rosout.Warning, "a message on %s waits for its transform: %v", t.name, err)
		}
	}
}

// reconvert converts the accepted message again, after a change of the parameters that it was read with.
func (t *topic[T]) reconvert() {
	if t.accepted == nil {
		return
	}
	t.startWaiting(t.accepted, 0)
	var none T
	t.value = none
	t.accepted = nil
	t.onChange()
	t.retry()
}

// source returns what a snapshot keeps of the topic, beside its value.
func (t *topic[T]) source() source {
	s := source{topic: t.name, problem: t.problem}
	if t.accepted != nil {
		s.receipt = t.accepted.receipt
	}
	return s
}
