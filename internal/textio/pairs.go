package textio

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var innerList = regexp.MustCompile(`\[([^\[\]]*)\]`)

// Pairs parses points as Nav2 writes them, [[x, y], [x, y]], or as one list of x, y, x, y. Commas are optional. An empty
// text has no points.
func Pairs(name, text string) (pairs [][2]float64, err error) {
	split := func(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }
	text = strings.TrimSpace(text)
	inside, opens := strings.CutPrefix(text, "[")
	inside, closes := strings.CutSuffix(inside, "]")
	lists := innerList.FindAllStringSubmatch(inside, -1)
	numbers := split(innerList.ReplaceAllString(inside, " "))
	switch {
	case text != "" && (!opens || !closes), lists != nil && len(numbers) > 0, strings.ContainsAny(strings.Join(numbers, ""), "[]"):
		return nil, fmt.Errorf("%s is %.80q; want [[x, y], [x, y], ...]", name, text)
	case len(numbers)%2 == 1:
		return nil, fmt.Errorf("%s has %d numbers; want an x and a y for each corner", name, len(numbers))
	}
	for i, list := range lists {
		pair := split(list[1])
		if len(pair) != 2 {
			return nil, fmt.Errorf("%s[%d] has %d values; want x and y (a decimal comma splits one in two)", name, i, len(pair))
		}
		numbers = append(numbers, pair...)
	}
	for fields := range slices.Chunk(numbers, 2) {
		var pair [2]float64
		for i, field := range fields {
			if pair[i], err = Float(fmt.Sprintf("%s[%d]", name, len(pairs)), field); err != nil {
				return nil, err
			}
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}
