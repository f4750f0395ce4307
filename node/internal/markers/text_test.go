package markers

import (
	"strings"
	"testing"

	"github.com/shadowplan/shadowplan/node/internal/planning"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
)

func TestASetWithoutAProofSaysSo(t *testing.T) {
	for _, cutShort := range []bool{false, true} {
		status := Scene{Answer: &planning.Answer{Paths: []planning.Path{{Waypoints: make([]tf.Pose2D, 1)}}, CutShort: cutShort}}.Markers()[1:]
		if said := len(status) == 1 && strings.Contains(status[0].Text, "NOT PROVED"); said != cutShort {
			t.Errorf("cut short is %v, and the status is %+v", cutShort, status)
		}
	}
}
