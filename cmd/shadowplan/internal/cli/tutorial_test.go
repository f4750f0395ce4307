package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

// The tutorial's first part must show the files as they are, and what its commands really print.
func TestTheTutorial(t *testing.T) {
	page, err := os.ReadFile(testkit.Repo("docs/guides/tutorial.md"))
	testkit.Check(t, err)
	text, _, _ := strings.Cut(string(page), "## Part 2")
	t.Chdir(t.TempDir())
	timing := regexp.MustCompile(`in [\d.]+ ms`)

	seen := "" // the scenes, and the output
	for _, match := range regexp.MustCompile(`(?m)^    shadowplan (plan .*)$`).FindAllStringSubmatch(text, -1) {
		args := strings.Fields(match[1])
		args[1] = testkit.Repo(args[1])
		scene, err := os.ReadFile(args[1])
		testkit.Check(t, err)
		code, stdout, stderr := run(t.Context(), args...)
		if code != 0 || stderr != "" {
			t.Errorf("%s: exit %d: %s", match[1], code, stderr)
		}
		seen += string(scene) + timing.ReplaceAllString(stdout, "")
	}
	blocks := regexp.MustCompile("(?s)```\\w+\n(.*?)```").FindAllStringSubmatch(text, -1)
	for _, block := range blocks {
		if !strings.Contains(seen, timing.ReplaceAllString(block[1], "")) {
			t.Errorf("no command reads or prints:\n%s", block[1])
		}
	}
	if len(blocks) < 5 {
		t.Errorf("only %d blocks were found", len(blocks))
	}
}
