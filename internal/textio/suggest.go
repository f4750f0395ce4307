package textio

import (
	"fmt"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Suggest returns advice for a word that is not among the known ones.
func Suggest(word string, known []string) string {
	word = strings.ToLower(word[:min(len(word), 100)])
	best, distance := "", 2+len(word)/4
	for _, k := range known {
		if d := levenshtein.ComputeDistance(word, k); d <= distance && (best == "" || d < distance) && d < len(k) {
			best, distance = k, d
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "want one of " + strings.Join(known, ", ")
}
