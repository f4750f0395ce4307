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

// Add records where a child frame was in its parent.
func (b *Buffer) Add(parent, child string, at clock.Time, t Transform, static bool) error {
	parent, child = Name(parent), Name(child)
	t, err := t.Checked()
	if err != nil {
		return err
	}
	if parent == "" || child == "" || parent == child {
		return errors.New("frame_id and child_frame_id must be two names")
	}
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
	// A sample from before all history means that its source has started again.
	if f == nil || static || f.static || at < f.newest()-history {
		f = &frame{static: static}
		b.frames[child] = f
	}
	f.insert(sample{at, parent, t})
	return nil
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

// ancestry lists a frame and its ancestors at a time. A loop ends the list.
func (b *Buffer) ancestry(name string, at clock.Time) []string {
	names := []string{name}
	for f := b.frames[name]; f != nil; f = b.frames[name] {
		i, found := f.find(cmp.Or(at, math.MaxInt64))
		if !found {
			i = max(i-1, 0)
		}
		name = f.samples[i].parent
		if slices.Contains(names, name) {
			break
		}
		names = append(names, name)
	}
	return names
}

// Lookup returns the transform from source to target at a time. At 0 it takes the latest time at
// which all frames between them are known. It never extrapolates.
func (b *Buffer) Lookup(target, source string, at clock.Time) (Transform, error) {
	b.mu.RLock()
	defer b.mu.RUnlock()
	up := b.ancestry(Name(source), at)
	down := b.ancestry(Name(target), at)
	common := slices.IndexFunc(up, func(name string) bool { return slices.Contains(down, name) })
	if common < 0 {
		return Transform{}, fmt.Errorf("no transform joins frame %.80q to %q", source, target)
	}
	chains := [2][]string{up[:common], down[:slices.Index(down, up[common])]}
	if at == 0 {
		at = math.MaxInt64
		for _, name := range slices.Concat(chains[0], chains[1]) {
			if f := b.frames[name]; !f.static {
				at = min(at, f.newest())
			}
		}
	}
	toCommon := [2]Transform{Identity, Identity}
	for i, chain := range chains {
		for _, name := range chain {
			t, err := b.frames[name].at(name, at)
			if err != nil {
				return Transform{}, err
			}
			toCommon[i] = t.Mul(toCommon[i])
		}
	}
	return toCommon[1].Inverse().Mul(toCommon[0]), nil
}
