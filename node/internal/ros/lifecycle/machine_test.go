package lifecycle

import (
	"slices"
	"testing"
)

func TestTheMachine(t *testing.T) {
	var made []uint8
	m := &machine{current: unconfigured, made: func(t transition) { made = append(made, t.id) }}
	for _, step := range []struct {
		id    uint8
		label string
		want  state
	}{
		{3, "", unconfigured}, {1, "", inactive}, {0, "activate", active}, {1, "", active}, {40, "", active},
		{4, "", inactive}, {3, "cleanup", unconfigured}, {0, "shutdown", finalized}, {1, "", finalized},
	} {
		before := m.state()
		if changed := m.change(step.id, step.label); m.state() != step.want || changed != (before != step.want) {
			t.Errorf("%+v from %v gives %v, %v", step, before, m.state(), changed)
		}
	}
	if want := []uint8{1, 10, 3, 30, 4, 40, 2, 20, 5, 50}; !slices.Equal(made, want) {
		t.Errorf("the transitions were %v, want %v", made, want)
	}
}
