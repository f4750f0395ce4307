package compat_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"hash/crc32"
	"os"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

var record = flag.String("record", "", "write the answers to this `file`, and compare nothing")

// answer sums up a choice. Cost is the selected path's length, or its time of arrival.
type answer struct {
	Request          string
	Failed, Selected bool
	Complete         bool
	Paths            int
	Cost, Risk       float64
	LeastRisk        float64
	Checksum         uint32 // of all the paths
}

func answerTo(t *testing.T, r seededRequest) answer {
	c, err := r.planner.Choose(t.Context(), r.Request)
	a := answer{Request: r.name, Failed: err != nil, Selected: c.Selected >= 0, Complete: c.Complete, Paths: len(c.Paths), LeastRisk: 1}
	var text []byte
	for i, p := range c.Paths {
		text = fmt.Appendf(text, "%.9g %.9g %.9g %.9g %v", p.Length, p.Risks, p.Waypoints, p.Times, p.Vertices)
		a.LeastRisk = min(a.LeastRisk, p.Risk)
		if i == c.Selected {
			a.Cost, a.Risk = append([]float64{p.Length}, p.Times...)[len(p.Times)], p.Risk
		}
	}
	a.Checksum = crc32.ChecksumIEEE(text)
	return a
}

func TestTheReleasesAnswers(t *testing.T) {
	var lines bytes.Buffer
	seededRequests(t, 400, func(r seededRequest) {
		testkit.Check(t, json.NewEncoder(&lines).Encode(answerTo(t, r)))
	})
	testkit.Check(t, os.WriteFile(*record, lines.Bytes(), 0o644))
}
