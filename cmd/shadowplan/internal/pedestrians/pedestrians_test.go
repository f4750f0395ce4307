package pedestrians

import (
	"math"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestARecordingIsReadInAnyOrder(t *testing.T) {
	r, err := Read(testkit.Write(t, "square.csv", "ID,Time,y,x,note\n7,0.4,2,1,a\n7,0,2,0,b\n8,0,5,5,c\n7,0.8,2,2,d\n"))
	testkit.Check(t, err)
	if at, inView := r.people[0].at(0.6); r.Name != "square" || len(r.people) != 2 || !inView || at.Sub(r2.Point{X: 1.5, Y: 2}).Norm() > 1e-9 {
		t.Errorf("the recording is %+v, and its first person at %v", r, at)
	}
	if _, inView := r.people[0].at(-0.4); inView {
		t.Error("the person is there before the first row")
	}
	if at, inView := r.people[0].approaching(-0.4, 1); !inView || at.Sub(r2.Point{X: -1, Y: 2}).Norm() > 1e-9 {
		t.Errorf("during the lead-in the person is at %v", at)
	}
}

func TestABadRecordingIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                         "no rows",
		"id,frame,x,y\n1,0,0,0\n":  "line 1: the columns",
		"0,1,0,0\n0.4,1,0\n":       "line 2: 3 fields",
		"0,1,0,0\n0.4,1,nan,0\n":   "line 2: x",
		"0,1,0,0\n0,1,1,1\n":       "line 2: this id has a row",
		"0,1,0,0\n0.4,1,1e300,0\n": "line 2: the row holds",
	} {
		_, err := Read(testkit.Write(t, "bad.csv", text))
		testkit.WantError(t, err, "bad.csv", want)
	}
}

func TestOnlyThoseWhoPredictMissAPersonWhoCrosses(t *testing.T) {
	walker := &person{times: []float64{-5, 15}, places: []r2.Point{{X: 5, Y: -14.85}, {X: 5, Y: 15.15}}}
	c := &crossing{people: []*person{walker}, goal: r2.Point{X: tripLength}, seed: [2]uint64{1, 1}}
	straight, err := c.drive(t.Context(), rules[0])
	testkit.Check(t, err)
	// It loses half of the time in which it gathers speed.
	if want := (tripLength-arrivedWithin)/topSpeed + topSpeed/acceleration/2; straight.nearest > 0 || math.Abs(straight.seconds-want) > 0.1 {
		t.Errorf("the straight run is %+v; want a collision, and %.2f s", straight, want)
	}
	for _, r := range rules {
		if !r.predicts {
			continue
		}
		trip, err := c.drive(t.Context(), r)
		testkit.Check(t, err)
		if !trip.arrived || trip.nearest <= 0 || (len(trip.claims) > 0) != (r.maxRisk > 0) {
			t.Errorf("%v: arrived is %v, the least gap %.2f m, and there are %d claims", r, trip.arrived, trip.nearest, len(trip.claims))
		}
	}
}
