package compat_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"os"
	"runtime"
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

// change is a reason why an answer differs from the release's.
type change struct {
	why     string
	applies func(r seededRequest, was answer) bool
	dearer  float64 // the share by which it may raise the selected path's cost
}

var changes = []change{
	{
		"a round robot avoids tight gaps on a roadmap as it is, too",
		func(r seededRequest, _ answer) bool { return r.kind == "roadmap" && r.ClearanceDetour > 0 }, 0.55, // 5 m of 9
	},
	{
		"the way out of the start's shadows may take several motions",
		func(r seededRequest, _ answer) bool { return r.LeaveShadows }, 0,
	},
	{
		"the kept route challenges the way round a tight gap, and both stay in the set",
		func(r seededRequest, _ answer) bool { return r.KeepRoute > 0 && r.ClearanceDetour > 0 }, 0,
	},
	{
		"a route that was the best for a while stays in the set if its price is not dominated",
		func(r seededRequest, _ answer) bool { return r.kind == "roadmap" && r.tight }, 0,
	},
	{
		"a polygon's paths are finished and fitted by the rule of the disc's",
		func(r seededRequest, _ answer) bool { return len(r.Start) == 3 && r.Shortcut }, 0.03,
	},
	{
		"paths in time come from a tree of the robot's own motions, and are sooner on average",
		func(r seededRequest, _ answer) bool { return r.people > 0 }, 0.02,
	},
	{
		"among people a route is kept by a search along it, for every robot and with stops",
		func(r seededRequest, _ answer) bool { return r.people > 0 && r.KeepRoute > 0 }, 0.1,
	},
	{
		"every path in time begins as the acceleration allows",
		func(r seededRequest, _ answer) bool { return r.Acceleration > 0 }, 0.03,
	},
	{
		"the tight bound takes the far stretches of a path together, which raises a risk by a few per cent at most",
		func(r seededRequest, _ answer) bool { return r.tight }, 0.001,
	},
	{
		"a path that qualifies only by being eased to the limit comes out longer or shorter under those risks",
		func(r seededRequest, was answer) bool {
			return r.tight && was.Risk == was.LeastRisk && was.Risk > 0.98*r.MaxRisk && was.Risk <= r.MaxRisk
		}, 0.015,
	},
}

// differences says how an answer differs from the release's, beyond what the changes explain.
func differences(r seededRequest, released, now answer) error {
	dearest, mayDiffer := released.Cost*(1+1e-9), false
	for _, c := range changes {
		if c.applies(r, released) {
			dearest, mayDiffer = dearest*(1+c.dearer), true
		}
	}
	// The search in time may find a way within the limit, or nearer to it, where the release's did not.
	isSafer := r.people > 0 && now.Selected && now.Complete == released.Complete &&
		(!released.Selected && now.Risk <= r.MaxRisk || released.Risk > r.MaxRisk && now.Risk < released.Risk-r.MaxRisk)
	switch {
	case now.Request != released.Request:
		return errors.New("the requests have changed")
	case isSafer:
	case now.Failed != released.Failed || now.Selected != released.Selected || now.Complete != released.Complete:
		return errors.New("it ends in another way")
	case now.Cost > dearest:
		return errors.New("the selected path is dearer")
	case !mayDiffer && now.Checksum != released.Checksum:
		return errors.New("the paths differ, and no change applies")
	}
	return nil
}

func TestTheReleasesAnswers(t *testing.T) {
	const requests = 400
	if *record != "" {
		var lines bytes.Buffer
		seededRequests(t, requests, func(r seededRequest) { testkit.Check(t, json.NewEncoder(&lines).Encode(answerTo(t, r))) })
		testkit.Check(t, os.WriteFile(*record, lines.Bytes(), 0o644))
		return
	}
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors round differently")
	}
	lines, err := os.ReadFile("release/answers.jsonl")
	testkit.Check(t, err)
	var before, after float64 // the times of arrival among people
	stored := json.NewDecoder(bytes.NewReader(lines))
	seededRequests(t, requests, func(r seededRequest) {
		var released answer
		testkit.Check(t, stored.Decode(&released))
		now := answerTo(t, r)
		if err := differences(r, released, now); err != nil {
			t.Errorf("%v:\nwas %+v\n is %+v", err, released, now)
		}
		if r.people > 0 && released.Selected {
			before, after = before+released.Cost, after+now.Cost
		}
	})
	if after > before {
		t.Errorf("among people the trips take %.1f s in all, and took %.1f s", after, before)
	}
}
