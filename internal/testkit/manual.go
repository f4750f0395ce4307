package testkit

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Settings returns the rows of the manual's table of settings that apply somewhere, such as in a "scene" or the "tracker". Each name has its
// default as YAML, which is empty if the table gives no value.
func Settings(t testing.TB, where string) map[string]string {
	text, err := os.ReadFile(Repo("docs/reference/settings.md"))
	Check(t, err)
	row := regexp.MustCompile("(?m)^\\| `([a-z_.]+)` \\| (?:`(.*?)`)?[^|]*?(?:in a scene `(.*?)`)? \\| ([a-z, ]+) \\|")
	settings := map[string]string{}
	for _, cells := range row.FindAllStringSubmatch(string(text), -1) {
		name, value, inScene, places := cells[1], cells[2], cells[3], strings.Split(cells[4], ", ")
		if where == "scene" && inScene != "" {
			value = inScene
		}
		if _, twice := settings[name]; twice {
			t.Errorf("the manual has %s twice", name)
		}
		if slices.Contains(places, where) {
			settings[name] = value
		}
	}
	return settings
}
