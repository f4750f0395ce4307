package server

import (
	"path/filepath"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/input"
)

func TestAHoldIsReadBackUntilItIsOver(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "hold.json")
	for _, state := range []holdState{{}, {true, input.SpeedLimit{Limit: 80, Percentage: true}}, {}} {
		testkit.Check(t, state.write(path))
		if read, err := readHoldState(path); read != state || err != nil {
			t.Errorf("%v is read as %v, %v", state, read, err)
		}
	}
}

func TestAGarbledFileFreesTheRobot(t *testing.T) {
	for text, words := range map[string]string{
		"":                                  "hold.json: unexpected end",
		`{"version": 2}`:                    "version is 2",
		`{"version": 1, "speed_limit": -1}`: "speed_limit is -1",
	} {
		state, err := readHoldState(testkit.Write(t, "hold.json", text))
		if testkit.WantError(t, err, words); state != (holdState{Holding: true}) {
			t.Errorf("%q is read as %v", text, state)
		}
	}
}
