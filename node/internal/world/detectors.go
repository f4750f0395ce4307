package world

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/clock"
	"github.com/shadowplan/shadowplan/node/internal/ros/rosout"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// detector is one source of detections: what one publisher sends in one frame. Two cameras may share a frame,
// and a bag or a bridge sends the messages of several.
type detector struct {
	topic[input.Detected]
	publisher input.Publisher
	frame     string
	lastHeard clock.Reading
	boxes     []sighting
}

// sighting is a box, and when it was last detected.
type sighting struct {
	*shadows.Field
	at clock.Reading
}

// Detections takes a Detection3DArray. It replaces the one before it from the same source.
func (w *World) Detections(from input.Publisher, h tf.Header, detections []input.Detection) {
	m := newMessage(w, h, func(v *config.Values, lookup input.Lookup) (input.Detected, error) {
		rules := input.DetectionRules{FallbackSigma: v.FallbackSigma, MaxSize: v.MaxSize}
		return input.Detections(h, detections, rules, lookup)
	})
	w.post(func(s *state) {
		frame := tf.Name(cmp.Or(h.Frame, s.config.GlobalFrame))
		d := s.detector(from, frame)
		d.lastHeard = m.arrival
		d.receive(m)
		s.dropGoneDetectors(d)
		if err := limits.Check("sources", len(s.detectors), limits.Detectors); err != nil {
			s.detectors = s.detectors[:limits.Detectors] // without the new one
			s.refuse(d.name, err)
		}
	})
}

// detector returns a source, which may be a new one.
func (s *state) detector(from input.Publisher, frame string) *detector {
	for _, d := range s.detectors {
		if d.publisher == from && d.frame == frame {
			return d
		}
	}
	d := &detector{publisher: from, frame: frame}
	d.topic = topic[input.Detected]{state: s, name: fmt.Sprintf("detections in frame %.80q", frame), onChange: d.update}
	s.detectors = append(s.detectors, d)
	return d
}

// detectionLife is how long a box is kept after its source has fallen silent, or has lost its depth.
func (s *state) detectionLife() time.Duration {
	return cmp.Or(clock.Seconds(s.config.MaxAge), 5*time.Second)
}

// dropGoneDetectors forgets the sources that have fallen silent while another speaks, and those that it has
// taken the place of. So the last source is never forgotten: it goes stale.
func (s *state) dropGoneDetectors(speaking *detector) {
	s.detectors = slices.DeleteFunc(s.detectors, func(d *detector) bool {
		if speaking.accepted == nil && d.accepted != nil { // it has nothing to put in their place
			return false
		}
		silent := speaking.lastHeard.Age(0, d.lastHeard) > s.detectionLife()
		replaced := d != speaking && d.frame == speaking.frame && input.Replaces(speaking.publisher, d.publisher)
		if silent || replaced {
			s.drop(len(d.boxes), fmt.Sprintf("a source of %s has gone; its %d boxes are dropped", d.name, len(d.boxes)))
			s.revise()
		}
		return silent || replaced
	})
}

// update takes the boxes of the accepted message. A camera loses the depth of what comes very near, so a box
// with an id of its own keeps its last good place for a while.
func (d *detector) update() {
	defer d.state.revise()
	before := d.boxes
	d.boxes = nil
	if d.accepted == nil {
		return
	}
	now := d.accepted.arrival
	for _, field := range d.value.Fields {
		d.boxes = append(d.boxes, sighting{field, now})
	}
	faults := d.value.Faults
	if len(faults) == 0 {
		return
	}
	lost := d.value.Lost()
	for _, box := range before {
		if lost[box.ID()] && now.Age(0, box.at) <= d.state.detectionLife() {
			d.boxes = append(d.boxes, box)
		}
	}
	d.state.drop(len(lost), fmt.Sprintf("dropped %d of the %s; the first fault is in %v", len(lost), d.name, faults[0]))
}

// Dropped says what the world has left out of the detections and the tracks.
type Dropped struct {
	Count int // of boxes, so far
	Last  string
	At    time.Time // of the last
}

func (s *state) drop(boxes int, why string) {
	s.dropped = Dropped{Count: s.dropped.Count + boxes, Last: why, At: time.Now()}
	s.log.Throttledf(rosout.Warning, "%s", why)
}

// allObstacles returns the obstacles, each source's detections and the tracks. One whose id is taken gets a prefix.
func (s *state) allObstacles() []*shadows.Field {
	all := slices.Clip(s.obstacles.value)
	if len(s.detectors) == 0 && len(s.tracks.fields)+len(s.tracks.value.StandIns) == 0 {
		return all
	}
	taken := map[string]bool{}
	for _, field := range all {
		taken[field.ID()] = true
	}
	add := func(field *shadows.Field, prefix string) {
		if o := field.Obstacle(); taken[o.ID] {
			for taken[o.ID] {
				o.ID = prefix + o.ID
			}
			o.Age = min(o.Age, limits.Age)
			renamed, _ := shadows.Compile(o) // it has compiled before
			field = renamed[0]
		}
		taken[field.ID()] = true
		all = append(all, field)
	}
	for _, d := range s.detectors {
		for _, box := range d.boxes {
			add(box.Field, "detection/")
		}
	}
	for _, field := range slices.Concat(s.tracks.fields, s.tracks.value.StandIns) {
		add(field, "track/")
	}
	return all
}
