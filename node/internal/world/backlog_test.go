package world

import (
	"errors"
	"math"
	"sync/atomic"
	"testing"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

// large returns an array that may wait, and counts how often it is decoded.
func large[T any](h tf.Header, items []T, decoded *atomic.Int64) Encoded[T] {
	return Encoded[T]{Bytes: largeArray, Stamped: h.Stamp != 0, Decode: func() (tf.Header, []T, error) {
		decoded.Add(1)
		return h, items, nil
	}}
}

// settle waits until the world has seen all that it was given, and asks for no snapshot.
func (w *World) settle() {
	done := make(chan struct{})
	w.post(func(*state) { close(done) })
	<-done
}

func TestOnlyTheNewestOfSomeLargeArraysIsRead(t *testing.T) {
	w := start(t, config.Defaults())
	var decoded atomic.Int64
	for stamp := range clock.Time(20) {
		w.Obstacles(large(tf.Header{Stamp: stamp + 1}, post("a", 1), &decoded))
	}
	if w.settle(); decoded.Load() != 0 {
		t.Errorf("%d were read before anyone asked", decoded.Load())
	}
	if stamp := w.Sync().ObstaclesStamp(); stamp != 20 || decoded.Load() != 1 {
		t.Errorf("the snapshot is of %v, after %d were read", stamp, decoded.Load())
	}
}

func TestABadArrayDoesNotHideAGoodOneThatWaits(t *testing.T) {
	w := start(t, config.Defaults())
	var decoded atomic.Int64
	w.Obstacles(large(tf.Header{Stamp: 1}, post("good", 1), &decoded))
	w.Obstacles(large(tf.Header{Stamp: 2}, post("bad", math.NaN()), &decoded))
	w.Obstacles(Encoded[input.Obstacle]{Bytes: largeArray, Stamped: true, Decode: func() (tf.Header, []input.Obstacle, error) {
		return tf.Header{}, nil, errors.New("malformed")
	}})
	if now := w.Sync(); len(now.Obstacles) != 1 || now.Obstacles[0].ID() != "good" {
		t.Errorf("the snapshot has %v", now.Obstacles)
	}
}

func TestABadTrackIsCarriedOnFromAnArrayThatWaits(t *testing.T) {
	w := start(t, config.Defaults())
	var decoded atomic.Int64
	for _, x := range []float64{3, math.NaN()} {
		walker := input.Track{ID: "walker", Footprint: []r3.Vector{{X: x}}, Margin: 0.25}
		w.Tracks(large(tf.Header{Stamp: w.Clock.Now()}, []input.Track{walker}, &decoded))
	}
	if now := w.Sync(); len(now.Obstacles) != 1 || now.Obstacles[0].Obstacle().Footprint[0].X != 3 {
		t.Errorf("the snapshot has %v", now.Obstacles)
	}
}

func TestAnArrayWithoutAStampIsPlacedWhenItComes(t *testing.T) {
	w := start(t, config.Defaults())
	var decoded atomic.Int64
	testkit.Check(t, w.Frames.Add("map", "base_link", 1, tf.Identity, false))
	w.Obstacles(large(tf.Header{Frame: "base_link"}, post("a", 1), &decoded))
	w.settle()
	moved := tf.Identity
	moved.Translation.X = 5
	testkit.Check(t, w.Frames.Add("map", "base_link", 2, moved, false))
	if x := w.Sync().Obstacles[0].Obstacle().Shadows[0].Polygon[0].X; x != 1 {
		t.Errorf("it has moved with the robot, to %v", x)
	}
}

func TestAStandingGoalHearsOfEachArray(t *testing.T) {
	w := start(t, config.Defaults())
	var decoded atomic.Int64
	w.Obstacles(large(tf.Header{Stamp: 1}, post("a", 1), &decoded))
	w.Goal(tf.Pose{})
	w.settle()
	first := w.Latest().ObstaclesStamp()
	w.Obstacles(large(tf.Header{Stamp: 2}, post("a", 1), &decoded))
	if w.settle(); first != 1 || w.Latest().ObstaclesStamp() != 2 {
		t.Errorf("the snapshots are of %v and %v", first, w.Latest().ObstaclesStamp())
	}
}
