package core

import (
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/tf"
)

// letter is a message that has been received, with the way to bring it into the global frame.
type letter[T any] struct {
	convert  func(locator) (T, error)
	stamp    tf.Time
	received tf.Time
	order    uint64 // of arrival, over all topics
	expires  time.Time
}

// maxWaiting is how many messages of a topic may wait for their transforms.
const maxWaiting = 32

// inbox holds a topic's last good message. Newer ones wait in it until TF can place them, since a
// transform often arrives just after the message that needs it.
type inbox[T any] struct {
	topic   string
	patient bool // a message waits for ever: its topic is not sent again
	value   T
	last    *letter[T] // nil until there is a value
	waiting []*letter[T]
	problem error // why the newest message is not the value
	changed func()
}

// post takes a message. n.mu is held.
func (b *inbox[T]) post(n *Node, stamp tf.Time, convert func(locator) (T, error)) {
	n.arrivals++
	l := &letter[T]{convert, stamp, n.now(), n.arrivals, time.Now().Add(seconds(n.params.TransformTimeout))}
	value, err := convert(n.locate)
	if err == nil {
		b.waiting = nil
		b.accept(l, value)
		return
	}
	if codeOf(err) == TFError {
		// A fault of its own is reported now, and must not displace a good message.
		if _, err = convert(unmoved); err == nil {
			if len(b.waiting) == maxWaiting || b.patient {
				b.waiting = b.waiting[:max(len(b.waiting)-1, 0)] // the older ones are nearer to their transforms
			}
			b.waiting = append(b.waiting, l)
			return
		}
	}
	b.refuse(n, err)
}

func (b *inbox[T]) accept(l *letter[T], value T) {
	b.value, b.last, b.problem = value, l, nil
	b.changed()
}

func (b *inbox[T]) refuse(n *Node, err error) {
	b.problem = err
	n.refused++
	n.log(Error, "refused a message on %s, and kept the last good state: %v", b.topic, err)
}

// retry takes the newest waiting message that can now be placed, and gives up on those out of time.
func (b *inbox[T]) retry(n *Node) {
	for i, l := range slices.Backward(b.waiting) {
		value, err := l.convert(n.locate)
		switch late := !l.expires.IsZero() && time.Now().After(l.expires); {
		case err == nil:
			b.waiting = slices.Delete(b.waiting, 0, i+1)
			b.accept(l, value)
			return
		case codeOf(err) != TFError || late && !b.patient:
			b.waiting = slices.Delete(b.waiting, i, i+1)
			b.refuse(n, err)
		case late:
			b.problem, l.expires = err, time.Time{}
			n.log(Warning, "a message on %s waits for its transform: %v", b.topic, err)
		}
	}
}

// redo converts the last message again, after a change of the parameters that it was read with.
func (b *inbox[T]) redo(n *Node) {
	if b.last == nil {
		return
	}
	var none T
	b.last.expires = time.Now().Add(seconds(n.params.TransformTimeout))
	b.value, b.last, b.waiting = none, nil, slices.Insert(b.waiting, 0, b.last)
	b.changed()
	b.retry(n)
}

// age counts from the stamp, but from no later than the message's arrival.
func (l *letter[T]) age(now tf.Time) time.Duration {
	since := l.received
	if l.stamp != 0 && (l.stamp < since || since == 0) {
		since = l.stamp
	}
	return time.Duration(now - since)
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }
