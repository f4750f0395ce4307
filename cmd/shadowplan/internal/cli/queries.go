package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/internal/textio"
)

// queryFlags name the queries of a graph with vertex ids.
type queryFlags struct {
	file        string
	start, goal int
}

func (q *queryFlags) register(c *cobra.Command) {
	c.Flags().StringVar(&q.file, "queries", "", "`FILE` with a row of start,goal per query")
	c.Flags().IntVar(&q.start, "start", 0, "start vertex `ID`")
	c.Flags().IntVar(&q.goal, "goal", 0, "goal vertex `ID`")
	c.MarkFlagsRequiredTogether("start", "goal")
	c.MarkFlagsMutuallyExclusive("queries", "start")
}

func (q *queryFlags) read(c *cobra.Command, vertex func(id int) (int, error)) ([][2]int, error) {
	if q.file != "" {
		return textio.Queries(q.file, vertex)
	}
	if !c.Flags().Changed("start") || min(q.start, q.goal) < 0 {
		return nil, errors.New("give --queries FILE, or the vertex ids --start and --goal")
	}
	start, startErr := vertex(q.start)
	goal, goalErr := vertex(q.goal)
	return [][2]int{{start, goal}}, cmp.Or(startErr, goalErr)
}

// eachQuery answers the queries in order. One without a path does not stop the rest.
func eachQuery(ctx context.Context, n int, answer func(i int) error) error {
	runtime.GC() // so that the first search takes the memory of the files, and not new pages
	var first error
	failed := 0
	for i := 0; i < n && (i == 0 || ctx.Err() == nil); i++ {
		err := answer(i)
		if _, noPath := errors.AsType[noPathError](err); noPath {
			first = cmp.Or(first, err)
			failed++
		} else if err != nil {
			return err
		}
	}
	if failed > 0 && n > 1 {
		return noPathError{fmt.Errorf("%d of %d queries have no path", failed, n)}
	}
	return first
}
