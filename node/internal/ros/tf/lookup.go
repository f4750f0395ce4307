package tf

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

// Lookup returns the transform from source to target at a time. At 0 it takes the latest time at
// which all frames between them are known, unless that is in the future. It never extrapolates.
func (b *Buffer) Lookup(target, source string, at clock.Time) (Transform, error) {
	future := b.soon(mostAhead)
	b.mu.RLock()
	defer b.mu.RUnlock()
	chains, err := b.chains(target, source, at)
	if err != nil {
		return Transform{}, err
	}
	if at == 0 {
		fresh := b.freshness(chains)
		if at = fresh.Stamp; fresh.Slowest != "" && at > future {
			return Transform{}, fmt.Errorf("frame %q was last placed at %v, which is in the future; do the clocks agree?", fresh.Slowest, at)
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

// Freshness says how recent the transform between two frames is.
type Freshness struct {
	// Slowest is the frame between them whose newest sample is oldest. It is empty if all are static.
	Slowest string
	// Stamp is that sample's, and so the latest time at which the transform is known.
	Stamp clock.Time
	// Lag is how far the frames on the source's side of Slowest have gone on since.
	Lag time.Duration
}

// Freshness fails only if no transform joins the frames.
func (b *Buffer) Freshness(target, source string) (Freshness, error) {
	b.mu.RLock()
	defer b.mu.RUnlock()
	chains, err := b.chains(target, source, 0)
	return b.freshness(chains), err
}

func (b *Buffer) freshness(chains [2][]string) Freshness {
	fresh := Freshness{Stamp: math.MaxInt64}
	var newest clock.Time
	for _, name := range slices.Concat(chains[0], chains[1]) {
		f := b.frames[name]
		if f.static {
			continue
		}
		newest = max(newest, f.newest())
		if f.newest() < fresh.Stamp {
			fresh = Freshness{Slowest: name, Stamp: f.newest(), Lag: time.Duration(newest - f.newest())}
		}
	}
	return fresh
}

// Odometry returns the pose of a robot in the frame that a localiser places, which is the highest of those above it that move. It
// reports false if only the robot moves in the global frame.
func (b *Buffer) Odometry(global, robot string) (t Transform, ok bool) {
	b.mu.RLock()
	chains, err := b.chains(global, robot, 0)
	moving := slices.DeleteFunc(slices.Clone(chains[0]), func(name string) bool { return b.frames[name].static })
	at := b.freshness(chains).Stamp
	b.mu.RUnlock()
	if err != nil || len(moving) < 2 {
		return t, false
	}
	t, err = b.Lookup(moving[len(moving)-1], robot, at)
	return t, err == nil
}

// chains returns the frames from source, and those from target, up to their common ancestor.
func (b *Buffer) chains(target, source string, at clock.Time) ([2][]string, error) {
	up := b.ancestry(Name(source), at)
	down := b.ancestry(Name(target), at)
	common := slices.IndexFunc(up, func(name string) bool { return slices.Contains(down, name) })
	if common < 0 {
		return [2][]string{}, fmt.Errorf("no transform joins frame %.80q to %q", source, target)
	}
	return [2][]string{up[:common], down[:slices.Index(down, up[common])]}, nil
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
