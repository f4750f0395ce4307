package scene_test

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/scene"
	"github.com/shadowplan/shadowplan/search"
)

// documented returns each default that the manual gives as a value, in the form "key: value", by section. It leaves out some keys.
func documented(t *testing.T, without ...string) map[string][]string {
	sections := map[string][]string{}
	for name, value := range testkit.Settings(t, "scene") {
		if section, key, _ := strings.Cut(name, "."); value != "" && !slices.Contains(without, name) {
			sections[section] = append(sections[section], key+": "+value)
		}
	}
	return sections
}

// meaning returns all that a scene's settings decide.
func meaning(t *testing.T, text string) []any {
	s, err := scene.Open(t.Context(), testkit.Write(t, "scene.yaml", text), scene.Options{Data: testkit.Repo("examples")})
	testkit.Check(t, err)
	choice, err := s.Choose(t.Context(), s.Request)
	testkit.Check(t, err)
	s.Request.MaxMemory = cmp.Or(s.Request.MaxMemory, search.DefaultMaxMemory)
	s.Request.TurnRate = cmp.Or(s.Request.TurnRate, defaults.TurnRate)
	return []any{s.Request, s.TimeLimit, s.WallThreshold, s.Roadmap().Lengths(), choice.Paths}
}

const crate = "version: 1\nobstacles: [{id: a, footprint: [[2, 1.2]], covariance: [0.01, 0, 0, 0.01]}]\n"

func TestASceneThatSaysNothingHasTheManualsDefaults(t *testing.T) {
	const bare = crate + "map: maps/bay.yaml\nstart: [1, 1]\ngoal: [3, 1]\n"
	stated, empty := bare, bare
	for section, keys := range documented(t, "robot.base", "robot.footprint") {
		stated += fmt.Sprintf("%s: {%s}\n", section, strings.Join(keys, ", "))
		empty += section + ":\n"
	}
	want := meaning(t, stated)
	for _, text := range []string{bare, empty} {
		if !reflect.DeepEqual(meaning(t, text), want) {
			t.Errorf("%s\ndoes not mean the same as\n%s", text, stated)
		}
	}
}

func TestEachRobotHasTheManualsDefaults(t *testing.T) {
	manual := testkit.Settings(t, "scene")
	for keys, text := range map[string]string{
		"radius: 0, base: " + manual["robot.base"]: crate + "roadmap: {samples: 200}\nstart: [0, 0]\ngoal: [1, 0]\nrobot: {type: arm, links: [1, 1.2], %s}",
		"min_turning_radius: " + manual["robot.min_turning_radius"] + ", forward_only: " + manual["robot.forward_only"]: crate +
			"roadmap: {bounds: [0, 0, 4, 2], samples: 100}\nstart: [1, 1, 0]\ngoal: [3, 1, 3]\nrobot: {type: polygon, footprint: [[0.2, 0], [-0.1, 0.1], [-0.1, -0.1]], %s}",
	} {
		if !reflect.DeepEqual(meaning(t, fmt.Sprintf(text, "")), meaning(t, fmt.Sprintf(text, keys))) {
			t.Errorf("it makes a difference to state %s", keys)
		}
	}
}
