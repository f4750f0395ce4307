package scene_test

import (
	"cmp"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/scene"
	"github.com/shadowplan/shadowplan/search"
)

// documented returns each default that a page's tables give as a value, in the form "key: value", by section. A key without
// a section belongs to implied.
func documented(t *testing.T, page, implied string) map[string][]string {
	text, err := os.ReadFile(testkit.Repo("docs/" + page))
	testkit.Check(t, err)
	row := regexp.MustCompile("(?m)^\\| (`[a-z_., `]+`) \\| (`[^|]+`|[0-9., ]+|false) \\|")
	sections := map[string][]string{}
	for _, cells := range row.FindAllStringSubmatch(string(text), -1) {
		values := []string{strings.Trim(cells[2], "`")}
		if values[0] == cells[2] {
			values = strings.Split(cells[2], ", ")
		}
		for i, name := range strings.Split(strings.ReplaceAll(cells[1], "`", ""), ", ") {
			section, key, dotted := strings.Cut(name, ".")
			if !dotted {
				section, key = implied, name
			}
			sections[section] = append(sections[section], key+": "+values[min(i, len(values)-1)])
		}
	}
	if len(sections) == 0 {
		t.Fatalf("%s has no table of defaults", page)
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
	return []any{s.Request, s.TimeLimit, s.WallThreshold, s.Roadmap().Lengths(), choice.Paths}
}

const crate = "version: 1\nobstacles: [{id: a, footprint: [[2, 1.2]], covariance: [0.01, 0, 0, 0.01]}]\n"

func TestASceneThatSaysNothingHasTheManualsDefaults(t *testing.T) {
	const bare = crate + "map: maps/bay.yaml\nstart: [1, 1]\ngoal: [3, 1]\n"
	stated, empty := bare, bare
	for section, keys := range documented(t, "formats.md", "") {
		if section == "" {
			stated += strings.Join(keys, "\n") + "\n"
			continue
		}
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
	for page, text := range map[string]string{
		"robots.md":  crate + "roadmap: {samples: 200}\nstart: [0, 0]\ngoal: [1, 0]\nrobot: {type: arm, links: [1, 1.2], %s}",
		"polygon.md": crate + "roadmap: {bounds: [0, 0, 4, 2], samples: 100}\nstart: [1, 1, 0]\ngoal: [3, 1, 3]\nrobot: {type: polygon, footprint: [[0.2, 0], [-0.1, 0.1], [-0.1, -0.1]], %s}",
	} {
		keys := strings.Join(documented(t, page, "robot")["robot"], ", ")
		if !reflect.DeepEqual(meaning(t, fmt.Sprintf(text, "")), meaning(t, fmt.Sprintf(text, keys))) {
			t.Errorf("%s: it makes a difference to state %s", page, keys)
		}
	}
}
