package sim_test

import (
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/sim"
	"github.com/shadowplan/shadowplan/internal/testkit"
)

func TestARecordingIsReadInAnyOrder(t *testing.T) {
	r, err := sim.ReadRecording(testkit.Write(t, "square.csv", "ID,Time,y,x,note\n7,0.4,2,1,a\n7,0,2,0,b\n8,0,5,5,c\n7,0.8,2,2,d\n"))
	testkit.Check(t, err)
	first := r.Walks[0]
	if at, presence := first.At(0.6); r.Name != "square" || len(r.Walks) != 2 || presence != sim.Present || at.Sub(r2.Point{X: 1.5, Y: 2}).Norm() > 1e-9 {
		t.Errorf("the recording is %+v, and its first person at %v", r, at)
	}
	if _, presence := first.At(-0.4); presence != sim.Absent {
		t.Error("the person is there before the first row")
	}
	first.LeadIn = 1
	if at, presence := first.At(-0.4); presence != sim.Approaching || at.Sub(r2.Point{X: -1, Y: 2}).Norm() > 1e-9 {
		t.Errorf("during the lead-in the person is at %v", at)
	}
}

func TestEachKindOfHeadingIsRead(t *testing.T) {
	for _, text := range []string{
		"2,7,3,4\n",
		"# people in a hall\n# time,id,y,x\n2,7,4,3\n",
		"#time id y x\n2 7 4 3\n",
		"# columns: id, time, x, y, z\n7,2,3,4,0\n",
		"# rows of time id y x\n2 7 4 3\n",
		"# x and y are in metres, and time in seconds\n2,7,3,4\n",
		"# time,id,y,x\ntime,id,x,y\n2,7,3,4\n",
		"time (s),id,y (m),x (m)\n2,7,4,3\n",
		"time [ms]\tid\ty [cm]\tx [mm]\n2000\t7\t400\t3000\n",
		"time_s;id;y/m;x/m\n2;7;4;3\n",
		"time,id,y,x,\n2,7,4,3,\n",
		"time,id,y,x,note\n2,7,4,3,\n",
		",time,id,y,x\n0,2,7,4,3\n",
		"2,7,3,4\n# time,id,y,x\n",
	} {
		r, err := sim.ReadRecording(testkit.Write(t, "walks.csv", text))
		if err != nil || r.Walks[0].Times[0] != 2 || r.Walks[0].Places[0] != (r2.Point{X: 3, Y: 4}) {
			t.Errorf("%q gives %+v, %v", text, r, err)
		}
	}
}

func TestABadRecordingIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                               "no rows",
		"id,frame,x,y\n1,0,0,0\n":        "line 1: the columns",
		"time,id,x (px),y\n0,1,0,0\n":    `line 2: the heading gives x in "px"`,
		"0,1,0,0\n0.4,1,0\n":             "line 2: 3 fields",
		"time,id,x,y,z\n0,1,0,0,0,0,0\n": "line 2: 7 fields",
		"0,1,0,0\n0.4,1,nan,0\n":         "line 2: x",
		"0,1,0,0\n0,1,1,1\n":             "line 2: this id has a row",
		"0,1,0,0\n0.4,1,1e300,0\n":       "line 2: the row holds",
	} {
		_, err := sim.ReadRecording(testkit.Write(t, "bad.csv", text))
		testkit.WantError(t, err, "bad.csv", want)
	}
}
