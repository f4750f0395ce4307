package world

import (
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// trackTopic is the topic tracks. Its fields are as they were at the stamp of its last good message.
type trackTopic struct {
	topic[input.Detected]
	fields []*shadows.Field
	asOf   receipt
	news   News
	// lastGood holds, for each id that is kept though its track was bad, the message in which it was last good.
	lastGood map[string]receipt
}

// Tracks takes a TrackArray.
func (w *World) Tracks(array Encoded[input.Track]) {
	of := func(s *state) *topic[input.Detected] { return &s.tracks.topic }
	enqueue(w, array, of, func(h tf.Header, tracks []input.Track, v *config.Values, lookup input.Lookup) (input.Detected, error) {
		return input.Tracks(h, tracks, input.TrackRules{FallbackSigma: v.FallbackSigma, Whims: v.Whims}, w.correcting(v, lookup))
	})
}

// update takes the tracks of the accepted message. One that has gone bad is carried on from its last good state for a while.
func (t *trackTopic) update() {
	defer t.state.revise()
	before, then, lastGood := t.fields, t.asOf, t.lastGood
	t.fields, t.lastGood = slices.Clip(t.value.Fields), map[string]receipt{}
	if t.accepted == nil {
		return
	}
	t.asOf = t.accepted.receipt
	t.news = t.news.Renewed(t.asOf.stamp, t.asOf.arrival)
	faults := t.value.Faults
	if len(faults) == 0 {
		return
	}
	age := func(r receipt) time.Duration { return t.asOf.arrival.Age(r.stamp, r.arrival) }
	lost := t.value.Lost()
	for _, field := range before {
		good, wasKept := lastGood[field.ID()]
		if !wasKept {
			good = then
		}
		if lost[field.ID()] && age(good) <= t.state.detectionLife() {
			t.fields = append(t.fields, field.After(max(age(then)-age(t.asOf), 0).Seconds()))
			t.lastGood[field.ID()] = good
		}
	}
	dropped := len(faults) - len(t.value.StandIns)
	t.state.drop(dropped, fmt.Sprintf("doubted %d and dropped %d of the tracks; the first fault is in %v", len(t.value.StandIns), dropped, faults[0]))
}

// maxTrackAge is the age at which moving tracks are stale, whatever obstacles.max_age is. They say nothing by then.
const maxTrackAge = limits.Age * time.Second

// HasMovers reports whether any obstacle moves.
func (s *Snapshot) HasMovers() bool { return slices.ContainsFunc(s.Obstacles, (*shadows.Field).Moves) }

func (s *Snapshot) tracksAge() time.Duration { return s.Taken.Age(s.tracks.stamp, s.tracks.arrival) }

// carryForward brings the moving obstacles from their stamp to the time at which the snapshot is taken.
func (s *Snapshot) carryForward() {
	if !s.HasMovers() {
		return
	}
	s.Obstacles = slices.Clone(s.Obstacles)
	for i, o := range s.Obstacles {
		s.Obstacles[i] = o.After(max(min(s.tracksAge().Seconds(), limits.Age-o.Obstacle().Age), 0))
	}
}
