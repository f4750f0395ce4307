package core

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/shadowplan/shadowplan/node/internal/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// fields returns the obstacles of both topics, and the stamp of the later to arrive. n.mu is held.
func (n *Node) fields() (fields []*shadows.Field, stamp tf.Time) {
	var order uint64
	for _, b := range n.sources() {
		if b.last != nil && b.last.order > order {
			order, stamp = b.last.order, b.last.stamp
		}
	}
	if len(n.detections.value) == 0 {
		return n.obstacles.value, stamp
	}
	fields = slices.Concat(n.obstacles.value, n.detections.value)
	taken := make(map[string]bool, len(fields))
	for i, f := range fields {
		if o := f.Obstacle(); taken[o.ID] {
			for taken[o.ID] {
				o.ID = "detection/" + o.ID
			}
			renamed, _ := shadows.Compile(o) // it has compiled before
			fields[i] = renamed[0]
		}
		taken[fields[i].ID()] = true
	}
	return fields, stamp
}

// unsure returns why the obstacles cannot be relied on, or nil. n.mu is held.
func (n *Node) unsure() error {
	heard, now := false, n.now()
	for _, b := range n.sources() {
		if b.last == nil {
			continue
		}
		heard = true
		if n.params.MaxAge > 0 && b.last.age(now) > seconds(n.params.MaxAge) {
			return failure(Timeout, "the last good message on %s is older than obstacles.max_age, %v", b.topic, seconds(n.params.MaxAge).Round(time.Millisecond))
		}
	}
	for _, b := range n.sources() {
		if !heard && b.problem != nil {
			return failure(Timeout, "no usable obstacles have arrived; the last message on %s was refused: %v", b.topic, b.problem)
		}
	}
	if !heard {
		return failure(Timeout, "no obstacles or detections have arrived yet; publish an empty array if there are none")
	}
	return nil
}

// riskCache keeps the last edge risks, so that the next request rebuilds only what has changed.
type riskCache struct {
	mu   sync.Mutex
	last *planar
}

func (c *riskCache) with(ctx context.Context, empty *planar, fields []*shadows.Field) (*planar, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.last == nil || c.last.Roadmap() != empty.Roadmap() {
		c.last = empty
	}
	p, err := c.last.With(ctx, fields, nil)
	if err == nil {
		c.last = p
	}
	return p, err
}
