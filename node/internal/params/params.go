// Package params declares the node's parameters and reads them from its command line, since rclgo
// has none.
package params

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/scene"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Values holds every parameter. Its slices are replaced, never changed, so a copy is a snapshot.
type Values struct {
	GlobalFrame, RobotFrame string
	UseSimTime              bool
	TransformTimeout        float64
	Radius                  float64
	Samples, Seed           int64
	Bounds                  []float64
	VerticesFile, EdgesFile string
	UnknownIsFree           bool
	EpsRisk, EpsLength      float64
	TimeLimit               float64
	MaxMemory               int64
	MaxRisk, KeepRoute      float64
	MaxAge                  float64
	FallbackSigma, MaxSize  float64
	PlannerIDs              []string
	ShowRoadmap             bool
	ReplayDirectory         string
	ReplaySlow              float64
}

// Spec declares one parameter. Its type is its default's.
type Spec struct {
	Name, Description string
	Default           any
	Min, Max          float64 // for a number
	field             func(*Values) any
}

func spec[T any](name string, field func(*Values) *T, initial T, description string) Spec {
	return Spec{Name: name, Description: description, Default: initial, field: func(v *Values) any { return field(v) }}
}

func (s Spec) within(lo, hi float64) Spec {
	s.Min, s.Max = lo, hi
	return s
}

// Specs lists the parameters.
var Specs = []Spec{
	spec("global_frame", func(v *Values) *string { return &v.GlobalFrame }, "map", "The frame to plan in."),
	spec("robot_frame", func(v *Values) *string { return &v.RobotFrame }, "base_link", "The frame at the robot's centre."),
	spec("use_sim_time", func(v *Values) *bool { return &v.UseSimTime }, false, "Take the time from /clock."),
	spec("transform_timeout", func(v *Values) *float64 { return &v.TransformTimeout }, 0.3,
		"Seconds to wait for a transform that has not arrived yet.").within(0, 10),
	spec("robot.radius", func(v *Values) *float64 { return &v.Radius }, scene.DefaultRadius, "In metres; 0 is a point.").within(0, 100),
	spec("roadmap.samples", func(v *Values) *int64 { return &v.Samples }, scene.DefaultSamples,
		"Random vertices. A map's doors get more.").within(1, limits.Samples),
	spec("roadmap.seed", func(v *Values) *int64 { return &v.Seed }, scene.DefaultSeed, "The same seed gives the same roadmap.").within(0, 1<<53),
	spec("roadmap.bounds", func(v *Values) *[]float64 { return &v.Bounds }, nil,
		"[xmin, ymin, xmax, ymax] to plan in. Empty waits for a map."),
	spec("roadmap.vertices_file", func(v *Values) *string { return &v.VerticesFile }, "", "Rows of id x y, in place of sampling."),
	spec("roadmap.edges_file", func(v *Values) *string { return &v.EdgesFile }, "", "Rows of id and its neighbours."),
	spec("roadmap.unknown_is_free", func(v *Values) *bool { return &v.UnknownIsFree }, false, "Plan through a map's unknown cells."),
	spec("search.eps_risk", func(v *Values) *float64 { return &v.EpsRisk }, scene.DefaultEps, "Tolerance on risk; 0 is exact.").within(0, scene.MaxEps),
	spec("search.eps_length", func(v *Values) *float64 { return &v.EpsLength }, scene.DefaultEps,
		"Tolerance on length; 0 is exact.").within(0, scene.MaxEps),
	spec("search.time_limit", func(v *Values) *float64 { return &v.TimeLimit }, 0.25, "Seconds per search; 0 is no limit.").within(0, scene.MaxSeconds),
	spec("search.max_memory", func(v *Values) *int64 { return &v.MaxMemory }, 512,
		"MiB of labels at which a search returns its best set.").within(1, 1<<20),
	spec("selection.max_risk", func(v *Values) *float64 { return &v.MaxRisk }, scene.DefaultMaxRisk,
		"The shortest path within this risk is selected.").within(0, 1),
	spec("selection.keep_route", func(v *Values) *float64 { return &v.KeepRoute }, 0.03,
		"A replan keeps its route while that is at most this share longer; 0 never does.").within(0, 1),
	spec("obstacles.max_age", func(v *Values) *float64 { return &v.MaxAge }, 0,
		"Seconds after which obstacles or detections are stale; 0 is never.").within(0, scene.MaxSeconds),
	spec("detections.fallback_sigma", func(v *Values) *float64 { return &v.FallbackSigma }, 0.2,
		"Standard deviation in metres where a detection gives no covariance.").within(0.001, 100),
	spec("detections.max_size", func(v *Values) *float64 { return &v.MaxSize }, 10,
		"Metres beyond which a box is implausible, and its message refused.").within(0.001, 1e6),
	spec("planner_ids", func(v *Values) *[]string { return &v.PlannerIDs }, []string{"GridBased"},
		"Values of an action's planner_id to accept, beside an empty one."),
	spec("markers.roadmap", func(v *Values) *bool { return &v.ShowRoadmap }, false, "Draw the roadmap on roadmap_markers."),
	spec("replay.directory", func(v *Values) *string { return &v.ReplayDirectory }, "", "Save failed and slow requests here as scenes. Empty is off."),
	spec("replay.slow", func(v *Values) *float64 { return &v.ReplaySlow }, 1,
		"Seconds from which a request is slow. One that is not complete always is.").within(0, scene.MaxSeconds),
}

// Defaults returns each parameter at its default.
func Defaults() (v Values) {
	for _, s := range Specs {
		s.in(&v).Set(reflect.ValueOf(s.Default))
	}
	return v
}

func (s Spec) in(v *Values) reflect.Value { return reflect.ValueOf(s.field(v)).Elem() }

// Of returns the parameter's value.
func (s Spec) Of(v Values) any { return s.in(&v).Interface() }

// ErrUnknown is in the error for a name that is not declared.
var ErrUnknown = errors.New("unknown parameter")

// Find returns a parameter's declaration, whatever the letter case of its name.
func Find(name string) (Spec, error) {
	var names []string
	for _, s := range Specs {
		if names = append(names, s.Name); strings.EqualFold(s.Name, name) {
			return s, nil
		}
	}
	return Spec{}, fmt.Errorf("%w %.80q; %s", ErrUnknown, name, textio.Suggest(name, names))
}

// Set changes one parameter, or leaves it and says why. The value is a bool, int64, float64 or
// string, or a slice of such. An integer is accepted for a float.
func (v *Values) Set(name string, value any) error {
	s, err := Find(name)
	if err != nil {
		return err
	}
	if value, err = s.convert(value); err == nil {
		err = s.check(value)
	}
	if err == nil {
		s.in(v).Set(reflect.ValueOf(value))
	}
	return err
}

func (s Spec) convert(value any) (any, error) {
	want, got := reflect.TypeOf(s.Default), reflect.ValueOf(value)
	if want.Kind() == reflect.Slice && got.Kind() == reflect.Slice {
		list := reflect.Zero(want)
		for i := range got.Len() {
			item, err := Spec{Name: s.Name, Default: reflect.Zero(want.Elem()).Interface()}.convert(got.Index(i).Interface())
			if err != nil {
				return nil, err
			}
			list = reflect.Append(list, reflect.ValueOf(item))
		}
		return list.Interface(), nil
	}
	switch x := value.(type) {
	case int64:
		if want.Kind() == reflect.Float64 {
			return float64(x), nil
		}
	case string:
		if _, err := textio.Float(s.Name, x); want.Kind() == reflect.Float64 && err != nil {
			return nil, err
		}
	}
	if !got.IsValid() || got.Type() != want {
		return nil, fmt.Errorf("%s is %.80q; want %s", s.Name, fmt.Sprint(value), map[reflect.Kind]string{
			reflect.Bool: "true or false", reflect.Int64: "a whole number", reflect.Float64: "a number",
			reflect.String: "a string", reflect.Slice: "a list",
		}[want.Kind()])
	}
	return value, nil
}

func (s Spec) check(value any) error {
	switch x := value.(type) {
	case float64:
		return scene.Within(s.Name, x, s.Min, s.Max)
	case int64:
		return scene.Within(s.Name, float64(x), s.Min, s.Max)
	case string:
		if strings.HasSuffix(s.Name, "_frame") && strings.Trim(x, "/ ") == "" {
			return fmt.Errorf("%s is empty", s.Name)
		}
	case []float64:
		beyond := func(v float64) bool { return !(math.Abs(v) <= limits.Coordinate) }
		if len(x) > 0 && (len(x) != 4 || slices.ContainsFunc(x, beyond) || x[0] >= x[2] || x[1] >= x[3]) {
			return fmt.Errorf("%s is %.6g; want [xmin, ymin, xmax, ymax], finite and each minimum below its maximum", s.Name, x[:min(len(x), 8)])
		}
	}
	return nil
}

// List returns the names under any of the prefixes, to a depth in dotted parts, and their own
// prefixes, as ROS's list_parameters does. No prefixes means all, and a depth of 0 any.
func List(prefixes []string, depth uint64) (names, groups []string) {
	for _, s := range Specs {
		shallow := func(rest string) bool { return depth == 0 || uint64(strings.Count(rest, ".")) < depth }
		under := func(prefix string) bool {
			rest, ok := strings.CutPrefix(s.Name, prefix+".")
			return s.Name == prefix || ok && shallow(rest)
		}
		if len(prefixes) == 0 && shallow(s.Name) || slices.ContainsFunc(prefixes, under) {
			names = append(names, s.Name)
			if group, _, ok := strings.Cut(s.Name, "."); ok && !slices.Contains(groups, group) {
				groups = append(groups, group)
			}
		}
	}
	return names, groups
}
