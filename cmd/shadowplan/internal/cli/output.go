package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
	"github.com/shadowplan/shadowplan/search"
)

// console is where a command's output goes.
type console struct {
	stdout io.Writer
	status *status
}

// answer is one query's line of JSON. P is the command's kind of path.
type answer[P any] struct {
	Start     int64    `json:"start"`
	Goal      *int64   `json:"goal,omitempty"`
	Complete  bool     `json:"complete"`
	EpsProved *float64 `json:"eps_proved"`
	Stopped   string   `json:"stopped,omitempty"`
	Seconds   float64  `json:"seconds"`
	Labels    labels   `json:"labels"`
	Paths     []P      `json:"paths"`
	Selected  *int     `json:"selected,omitempty"`
	Reason    string   `json:"reason,omitempty"`
	Caveat    string   `json:"caveat,omitempty"`
	HoldsFor  float64  `json:"risk_holds_for,omitempty"`
	Error     string   `json:"error,omitempty"`
	*coverage
}

type labels struct {
	Generated int `json:"generated"`
	Expanded  int `json:"expanded"`
}

// outcome is how a search ended.
type outcome struct {
	complete, outOfMemory bool
	epsProved             float64
	stats                 search.Stats
}

func outcomeOf(r search.Result) outcome {
	return outcome{r.Complete, r.OutOfMemory, r.EpsProved, r.Stats}
}

// table lays out an answer's paths for a person.
type table[P any] struct {
	header string                  // cells end in tabs
	row    func(i int, p P) string // empty to leave it out
	footer string
	title  string // in place of the ids of start and goal
}

func (a *answer[P]) print(out *console, asJSON bool, t table[P]) error {
	var text bytes.Buffer
	if asJSON {
		if err := json.NewEncoder(&text).Encode(a); err != nil {
			return err
		}
	} else {
		a.describe(&text, t.title)
		cells := tabwriter.NewWriter(&text, 0, 0, 2, ' ', tabwriter.AlignRight)
		for i, p := range a.Paths {
			if i == 0 {
				_, _ = fmt.Fprintf(cells, "#\t%s\n", t.header) // a Buffer cannot fail
			}
			if row := t.row(i, p); row != "" {
				_, _ = fmt.Fprintf(cells, "%d\t%s\n", i, row)
			}
		}
		_ = cells.Flush()
		text.WriteString(t.footer)
	}
	return out.write(text.String())
}

func (a *answer[P]) describe(text *bytes.Buffer, title string) {
	switch {
	case title != "":
		text.WriteString(title)
	case a.Goal == nil:
		fmt.Fprintf(text, "From %d", a.Start)
	default:
		fmt.Fprintf(text, "From %d to %d", a.Start, *a.Goal)
	}
	if a.Error != "" {
		fmt.Fprintf(text, ": %s\n", a.Error)
		return
	}
	count := fmt.Sprintf("%d paths", len(a.Paths))
	if len(a.Paths) == 1 {
		count = "1 path"
	}
	verdict := "complete"
	if !a.Complete {
		verdict = "not proved complete (" + a.Stopped + ")"
		if a.EpsProved != nil {
			verdict += fmt.Sprintf(", but proved within ε = %.3g", roundedUp(*a.EpsProved))
		}
	}
	fmt.Fprintf(text, ": %s in %.1f ms, %s\n", count, a.Seconds*1e3, verdict)
}

// roundedUp rounds to three digits, so that the table claims no more than was proved.
func roundedUp(eps float64) float64 {
	if eps == 0 {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(eps))-2)
	return math.Ceil(eps/unit-1e-9) * unit
}

func (out *console) write(text string) error {
	out.status.clear()
	if _, err := io.WriteString(out.stdout, text); err != nil {
		return fmt.Errorf("%w the output: %w", atomicfile.ErrWrite, err)
	}
	return nil
}

// idsOf returns the file's own ids of vertices.
func idsOf[ID any](vertices []int, ids []ID) []ID {
	out := make([]ID, len(vertices))
	for i, v := range vertices {
		out[i] = ids[v]
	}
	return out
}
