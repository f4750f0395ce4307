package layout_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

var (
	link        = regexp.MustCompile(`\]\(([^()#\s]*)#?([^()\s]*)\)`)
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN_\- ]`)
)

func hasAnchor(page []byte, anchor string) bool {
	return slices.ContainsFunc(heading.FindAllSubmatch(page, -1), func(h [][]byte) bool {
		return strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(string(h[1])), ""), " ", "-") == anchor
	})
}

func TestTheManualsLinksLeadSomewhereAndItsIndexToEveryPage(t *testing.T) {
	pages, err := filepath.Glob(testkit.Repo("docs/*/*.md"))
	testkit.Check(t, err)
	index := testkit.Repo("docs/README.md")
	unlisted := slices.Clone(pages)
	for _, page := range append(pages, index, testkit.Repo("README.md")) {
		text, err := os.ReadFile(page)
		testkit.Check(t, err)
		for _, l := range link.FindAllStringSubmatch(string(text), -1) {
			target := page
			if l[1] != "" {
				target = filepath.Join(filepath.Dir(page), l[1])
			}
			_, err := os.Stat(target)
			content, _ := os.ReadFile(target) // a folder has none
			if err != nil || l[2] != "" && !hasAnchor(content, l[2]) {
				t.Errorf("%s: %s leads nowhere", page, l[0])
			}
			if page == index {
				unlisted = slices.DeleteFunc(unlisted, func(p string) bool { return p == target })
			}
		}
	}
	if len(pages) == 0 || len(unlisted) > 0 {
		t.Errorf("of %d pages, the index lacks %v", len(pages), unlisted)
	}
}
