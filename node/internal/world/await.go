package world

import (
	"context"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/errcode"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
)

// maxBuildWait is how long a request waits for a roadmap that is being built.
const maxBuildWait = time.Minute

// AwaitRoadmap waits for a roadmap that knows of the present map and parameters. The one before it might
// lead through a new wall.
func (w *World) AwaitRoadmap(ctx context.Context) error {
	ordered := w.Latest().roadmapOrdered
	ready := func(s *Snapshot) bool { return s.Roadmap.Version >= ordered }
	if !ready(w.await(ctx, maxBuildWait, ready)) {
		return errStillBuilding
	}
	return nil
}

// AwaitTransforms calls locate until it does not fail for want of a transform, or transform_timeout has
// passed. It returns the snapshot and the error of the last call.
func (w *World) AwaitTransforms(ctx context.Context, locate func(*Snapshot) error) (*Snapshot, error) {
	var err error
	timeout := clock.Seconds(w.Latest().Config.TransformTimeout)
	last := w.await(ctx, timeout, func(s *Snapshot) bool {
		err = locate(s)
		return errcode.Of(err) != errcode.TFError
	})
	return last, err
}

// await calls done with the latest snapshot: at once, after each new snapshot or transform, and a last
// time when ctx or the timeout ends. It returns the snapshot of the last call.
func (w *World) await(ctx context.Context, timeout time.Duration, done func(*Snapshot) bool) *Snapshot {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	for {
		transformAdded := w.Frames.Added()
		s, replaced := w.Watch()
		if done(s) || ctx.Err() != nil {
			return s
		}
		select {
		case <-transformAdded:
		case <-replaced:
		case <-ctx.Done():
		}
	}
}

// Every calls work at once and then once a period, until ctx ends. Its snapshot may lack the arrays that wait for [World.Sync].
func (w *World) Every(ctx context.Context, period time.Duration, what string, work func(*Snapshot)) {
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for ctx.Err() == nil {
		w.log.Guard(what, func() { work(w.Latest()) })
		select {
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
}
