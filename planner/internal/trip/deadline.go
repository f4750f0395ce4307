package trip

import (
	"context"
	"errors"
	"sync"
	"time"
)

// Share is the part of the time that is left which a step may use. What it does not use passes on to the next.
type Share struct{ Alone, AmongMovers float64 }

// This table divides the deadline. A stage that no other follows gets all that is left.
var (
	All = Share{1, 1}

	// The stages of a request.
	Predicting  = Share{0, 0.15}
	Solving     = Share{0.85, 0.5}
	Relaxing    = Share{0.7, 0.4}
	Rerouting   = Share{0.6, 0.2}
	InTime      = Share{0, 0.8}
	Challenging = Share{0.8, 0.8}

	// The steps of one solve. Finishing the paths gets the rest.
	RoadmapSearch = Share{0.9, 0.9}
	DiscGuides    = Share{0.4, 0.45}
	PoseSearch    = Share{0.7, 0.7}
	TimeTree      = Share{0, 0.5}
	TimeSearch    = Share{0, 0.5}
)

// Leg returns the share of a leg that others follow. It is up to twice an even one, so that a hard leg does not
// starve the rest.
func Leg(following int) Share {
	if following == 0 {
		return All
	}
	share := 2 / float64(following+3)
	return Share{share, share}
}

// clock is what a context carries of the request that it is for.
type clock struct {
	request     context.Context
	amongMovers bool
	promised    bool
	lead        *time.Duration // the longest that a search has needed for its first path
}

type clockKey struct{}

func clockOf(ctx context.Context) clock { return ctx.Value(clockKey{}).(clock) }

// Begin returns the context of a request, which all other functions here need.
func Begin(ctx context.Context, amongMovers bool) context.Context {
	return context.WithValue(ctx, clockKey{}, clock{request: ctx, amongMovers: amongMovers, promised: true, lead: new(time.Duration)})
}

// Of returns a context that has the share of another's time.
func (s Share) Of(ctx context.Context) (context.Context, context.CancelFunc) {
	share := s.Alone
	if clockOf(ctx).amongMovers {
		share = s.AmongMovers
	}
	if deadline, ok := ctx.Deadline(); ok && share < 1 {
		return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
	}
	return ctx, func() {}
}

// Optional returns the context of work that the first answer does not need.
func Optional(ctx context.Context) context.Context {
	c := clockOf(ctx)
	c.promised = false
	return context.WithValue(ctx, clockKey{}, c)
}

// Promised reports whether some work is for the first answer. Only that may go on after the request's deadline.
func Promised(ctx context.Context) bool { return clockOf(ctx).promised }

// Late reports whether the request's deadline has passed. Promised work then does no more than it must.
func Late(ctx context.Context) bool { return clockOf(ctx).request.Err() != nil }

// Cutoff returns a context that ends when some work must be dropped. At the end of its share a step only wraps up.
func Cutoff(ctx context.Context) context.Context {
	if Promised(ctx) {
		return context.Background()
	}
	return clockOf(ctx).request
}

// TimeToFirstPath starts a watch, for a search that cannot be stopped before it has a path. The function stops it.
func TimeToFirstPath(ctx context.Context) (found func()) {
	began, lead := time.Now(), clockOf(ctx).lead
	return sync.OnceFunc(func() { *lead = max(*lead, time.Since(began)) })
}

// MayBegin returns an error if a search that has not been promised could not have its first path by the deadline.
func MayBegin(ctx context.Context) error {
	if deadline, ok := Cutoff(ctx).Deadline(); ok && time.Until(deadline) < *clockOf(ctx).lead {
		return context.DeadlineExceeded
	}
	return Cutoff(ctx).Err()
}

// Interruption says in a user's words why a context has ended.
func Interruption(ended error) string {
	if errors.Is(ended, context.DeadlineExceeded) {
		return "it stopped at its time limit"
	}
	return "it was interrupted"
}
