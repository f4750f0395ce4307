package textio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// Queries reads rows of start and goal, and turns each id into a vertex. Title rows may come first.
// A header that names the two columns allows them in any order, beside others.
func Queries(path string, vertex func(id int) (int, error)) (queries [][2]int, err error) {
	columns, width := [2]int{0, 1}, 2
	err = Rows(path, func(l *Line) error {
		l.SplitTable()
		if len(l.Fields) == 0 {
			return nil
		}
		if len(queries) == 0 && l.IsHeading() {
			start := column(l, "start", "source", "from")
			goal := column(l, "goal", "target", "to", "end")
			if start >= 0 && goal >= 0 {
				columns = [2]int{start, goal}
				width = len(l.Fields)
			}
			return nil
		}
		if len(l.Fields) > width {
			return fmt.Errorf("%d fields; want start and goal, or a header that names those two columns", len(l.Fields))
		}
		var q [2]int
		for i, name := range [2]string{"start", "goal"} {
			v, err := vertex(l.Int(columns[i], name, math.MaxInt))
			l.Fail(err)
			q[i] = v
		}
		queries = append(queries, q)
		return limits.Check("queries", len(queries), limits.Queries)
	})
	if err == nil && len(queries) == 0 {
		err = In(path, errors.New("the file has no rows of start and goal"))
	}
	return queries, err
}

func column(l *Line, names ...string) int {
	return slices.IndexFunc(l.Fields, func(f string) bool {
		word, _, _ := strings.Cut(strings.ReplaceAll(strings.ToLower(f), "_", " "), " ")
		return slices.Contains(names, word)
	})
}
