package input

import (
	"cmp"
	"errors"

	"github.com/golang/geo/r3"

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
type TrackRules struct{ FallbackSigma, VelocitySigma float64 }

// Tracks converts a TrackArray. A bad track does not cost the good ones, but a message in which none is good fails.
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
		field, err := track.field(t, rules)
		if err != nil {
			found.Faults = append(found.Faults, &shadows.Error{Index: i, ID: track.ID, Err: err})
			continue
		}
		found.Fields = append(found.Fields, field)
	}
	if len(found.Fields) == 0 {
		return found, found.Faults[0]
	}
	return found, nil
}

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
		Covariance:         groundCovariance(t, cmp.Or(track.Covariance, [4]float64{fallback, 0, 0, fallback})),
		Velocity:           onGround(turn, []r3.Vector{track.Velocity})[0],
		VelocityCovariance: groundCovariance(t, track.VelocityCovariance),
	}
	fields, err := shadows.Compile(o)
	if err == nil && fields[0].Moves() && rules.VelocitySigma > 0 {
		o.VelocityCovariance[0] += rules.VelocitySigma * rules.VelocitySigma
		o.VelocityCovariance[3] += rules.VelocitySigma * rules.VelocitySigma
		fields, err = shadows.Compile(o)
	}
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the track
	}
	return fields[0], nil
}
