package distro

import "testing"

type (
	inner   struct{ Speed float32 }
	message struct {
		Code  uint16
		Inner inner
	}
)

func TestAFieldThatIsNotInstalledIsLeftOut(t *testing.T) {
	var m message
	values{"Code": 208, "Absent": "text", "Inner": values{"Speed": 0.5, "Absent": 1}, "AbsentInner": values{"Speed": 2}}.fill(&m)
	if want := (message{208, inner{0.5}}); m != want {
		t.Errorf("got %+v; want %+v", m, want)
	}
	if got := get[float32](&m, "Inner", "Speed"); got != 0.5 {
		t.Errorf("got a speed of %v; want 0.5", got)
	}
	for _, names := range [][]string{{"Absent"}, {"Absent", "Speed"}, {"Code", "Speed"}, {"Code"}} {
		if got := get[float32](&m, names...); got != 0 {
			t.Errorf("%v is %v; want 0, since there is no such float", names, got)
		}
	}
}
