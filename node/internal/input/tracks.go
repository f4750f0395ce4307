package input

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/golang/geo/r3"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/shadows"
)

// Track is shadow_planner/Track.
type Track struct {
	ID                 string
	Footprint          []r3.Vector
	Margin             float64
	Covariance         [4]float64
	Velocity           r3.Vector
	VelocityCovariance [4]float64
}

// TrackRules holds the parameters that say how a track is read.
type TrackRules struct {
	FallbackSigma float64
	defaults.Whims
}

// Tracks converts a TrackArray. Doubt about a track never removes it: only one without a place is dropped. That does not
// cost the others, but a message in which none has a place fails.
func Tracks(h tf.Header, tracks []Track, rules TrackRules, lookup Lookup) (found Detected, err error) {
	if len(tracks) == 0 {
		return found, nil // no tracks are none in every frame
	}
	points := 0
	for _, track := range tracks {
		points += len(track.Footprint)
	}
	if err := cmp.Or(limits.Check("tracks", len(tracks), limits.Obstacles), limits.Check("polygon points in all", points, limits.ScenePoints)); err != nil {
		return found, err
	}
	t, err := lookup(h)
	if err == nil {
		err = checkLevel(t, h.Frame)
	}
	if err != nil {
		return found, err
	}
	taken := map[string]bool{}
	for i, track := range tracks {
		track.ID = uniqueID(track.ID, "track", i, taken)
		field, fault := track.field(t, rules)
		if field != nil {
			found.Fields = append(found.Fields, field)
		}
		if fault == nil {
			continue
		}
		if standIn, err := track.standIn().field(t, rules); err == nil {
			found.StandIns = append(found.StandIns, standIn)
			fault = fmt.Errorf("%w; a still obstacle holds its place", fault)
		}
		found.Faults = append(found.Faults, &shadows.Error{Index: i, ID: track.ID, Err: fault})
	}
	if len(found.Fields)+len(found.StandIns) == 0 {
		return found, found.Faults[0]
	}
	return found, nil
}

// vague is a standard deviation, in metres or in metres a second, from which a track's chance of being in any one place is
// so small that a path could go straight through it.
const vague = 2

func isVague(c [4]float64) bool {
	return !(min(c[0], c[3]) >= 0 && max(c[0], c[3]) <= vague*vague && math.Abs(c[1])+math.Abs(c[2]) <= 2*vague*vague)
}

// field returns the track as it is given. If that is vague, it returns the error too.
func (track Track) field(t tf.Transform, rules TrackRules) (*shadows.Field, error) {
	if len(track.Footprint) == 0 {
		return nil, errors.New("footprint is empty")
	}
	fallback := rules.FallbackSigma * rules.FallbackSigma
	turn := tf.Transform{Rotation: t.Rotation}
	o := shadows.Obstacle{
		ID:                 track.ID,
		Footprint:          onGround(t, track.Footprint),
		Margin:             track.Margin,
		Covariance:         groundCovariance(t, cmp.Or(mended(track.Covariance), [4]float64{fallback, 0, 0, fallback})),
		Velocity:           onGround(turn, []r3.Vector{track.Velocity})[0],
		VelocityCovariance: groundCovariance(t, mended(track.VelocityCovariance)),
	}
	fields, err := shadows.Compile(o)
	if err == nil && fields[0].Moves() && (rules.Sigma > 0 || rules.Scale > 1) {
		o.VelocityCovariance = rules.Widen(o.VelocityCovariance)
		fields, err = shadows.Compile(o)
	}
	switch {
	case err != nil:
		return nil, errors.Unwrap(err) // the caller names the track
	case isVague(track.Covariance) || isVague(track.VelocityCovariance):
		return fields[0], fmt.Errorf("its position or its velocity has a standard deviation over %v", vague)
	}
	return fields[0], nil
}

// standIn returns a still track at the same place, with room for a step in any direction.
func (track Track) standIn() Track {
	const step = 0.25 // metres
	still := Track{ID: track.ID, Footprint: track.Footprint, Margin: step}
	if limits.Distance("margin", track.Margin) == nil {
		still.Margin += track.Margin
	}
	if !isVague(track.Covariance) {
		still.Covariance = track.Covariance
	}
	return still
}

// mended returns a covariance whose entries have been rounded as one that is symmetric and positive semi-definite, and no
// smaller. It leaves one with a negative variance as it is.
func mended(c [4]float64) [4]float64 {
	if !(min(c[0], c[3]) >= 0) {
		return c
	}
	across := (c[1] + c[2]) / 2
	minor := (c[0]+c[3])/2 - math.Hypot((c[0]-c[3])/2, across)
	more := max(-minor, 0) + math.Abs(c[1]-c[2])/2
	return [4]float64{c[0] + more, across, across, c[3] + more}
}
