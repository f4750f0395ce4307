package tf

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"
	"time"

	"gonum.org/v1/gonum/num/quat"

	"github.com/shadowplan/shadowplan/internal/latest"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

// Bounds on what a Buffer keeps.
const (
	history    = clock.Time(30 * time.Second)
	maxSamples = 30_000 // per frame
	maxFrames  = 10_000
)

type sample struct {
	at     clock.Time
	parent string
	Transform
}

type frame struct {
	static  bool
	samples []sample // by time
}

// Buffer holds each frame's recent transforms to its parent. The zero value is empty. It is safe for
// concurrent use.
type Buffer struct {
	// Clock, if set, tells which samples are dated in the future.
	Clock *clock.Clock

	mu     sync.RWMutex
	frames map[string]*frame
	added  latest.Value[struct{}]
}

// Added returns a channel that is closed when the next transform is added.
func (b *Buffer) Added() <-chan struct{} {
	_, added := b.added.Watch()
	return added
}

// Name returns a frame's name without ROS 1's leading slash.
func Name(frame string) string { return strings.TrimPrefix(frame, "/") }

// Add records where a child frame was in its parent. As tf2 does, it refuses a quaternion that is not
// normalised, and a sample from before all that it keeps of the frame. Samples from the future that came before it
// are wrong, such as one that was under way when the clock jumped back, and it drops them.
func (b *Buffer) Add(parent, child string, at clock.Time, t Transform, static bool) error {
	parent, child = Name(parent), Name(child)
	if norm := quat.Abs(t.Rotation); !(math.Abs(norm*norm-1) < 0.01) {
		return fmt.Errorf("rotation is a quaternion of length %.3g; want 1", norm)
	}
	t, err := t.Checked()
	if err != nil {
		return err
	}
	if parent == "" || child == "" || parent == child {
		return errors.New("frame_id and child_frame_id must be two names")
	}
	future := max(at, b.soon(jitter))
	defer b.added.Store(struct{}{})
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.frames == nil {
		b.frames = map[string]*frame{}
	}
	f := b.frames[child]
	if f == nil && len(b.frames) >= maxFrames {
		return fmt.Errorf("there are over %d frames", maxFrames)
	}
	if f != nil && !f.static && f.newest() > future {
		later, _ := f.find(future + 1)
		f.samples = f.samples[:later]
	}
	isNew := f == nil || static || f.static || len(f.samples) == 0
	if !isNew && at < f.newest()-history {
		return fmt.Errorf("its stamp is over %v older than the frame's newest", time.Duration(history))
	}
	if isNew {
		f = &frame{static: static}
		b.frames[child] = f
	}
	f.insert(sample{at, parent, t})
	return nil
}

// By how much a stamp may be ahead of the clock: that of any sample, and that of a localiser, which dates its own ahead.
const (
	jitter    = clock.Time(250 * time.Millisecond)
	mostAhead = clock.Time(1500 * time.Millisecond)
)

// soon returns a time that is some way ahead of the clock, or the end of time if there is no clock.
func (b *Buffer) soon(ahead clock.Time) clock.Time {
	if b.Clock != nil {
		if now := b.Clock.Now(); now != 0 {
			return now + ahead
		}
	}
	return math.MaxInt64 - 1
}

// insert adds a sample in its place, and drops those that are too old or too many.
func (f *frame) insert(s sample) {
	if i, found := f.find(s.at); found {
		f.samples[i] = s
	} else {
		f.samples = slices.Insert(f.samples, i, s)
	}
	for len(f.samples) > maxSamples || len(f.samples) > 2 && f.samples[1].at < f.newest()-history {
		f.samples = f.samples[1:]
	}
}

// ForgetMotion drops all but the static transforms.
func (b *Buffer) ForgetMotion() {
	b.mu.Lock()
	defer b.mu.Unlock()
	maps.DeleteFunc(b.frames, func(_ string, f *frame) bool { return !f.static })
}

func (f *frame) newest() clock.Time { return f.samples[len(f.samples)-1].at }

func (f *frame) find(at clock.Time) (int, bool) {
	return slices.BinarySearchFunc(f.samples, at, func(s sample, at clock.Time) int { return cmp.Compare(s.at, at) })
}

func (f *frame) at(name string, at clock.Time) (Transform, error) {
	i, found := f.find(at)
	switch {
	case f.static:
		return f.samples[0].Transform, nil
	case found:
		return f.samples[i].Transform, nil
	case i == 0 || i == len(f.samples):
		return Transform{}, fmt.Errorf("frame %q is known from %v to %v, not at %v", name, f.samples[0].at, f.newest(), at)
	}
	before, after := f.samples[i-1], f.samples[i]
	if before.parent != after.parent {
		return before.Transform, nil
	}
	return before.interpolate(after.Transform, float64(at-before.at)/float64(after.at-before.at)), nil
}
