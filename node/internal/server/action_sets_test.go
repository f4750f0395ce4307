package server_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/planning"
)

func (n node) awaitActionSet(t *testing.T, lacksSet bool) (set *planning.Answer) {
	testkit.Eventually(t, "an action's set", func() bool {
		set, _ = n.out.actionSets.Watch()
		return set != nil && set.LacksSet == lacksSet
	})
	return set
}

func TestAnActionsSetIsFinishedOnlyForAListener(t *testing.T) {
	n := startRoomyNode(t)
	n.set(t, func(v *config.Values) { v.RiskWeight = 20 })
	n.among(box(5, 5)...)
	n.out.deaf.Store(true)
	folder := n.record(t)
	answer := n.PlanAction(t.Context(), "", across())
	driven := answer.Paths[answer.Selected]
	lone := n.awaitActionSet(t, true)
	if lone.Complete || n.out.hasDrawnPath.Load() {
		t.Errorf("with nobody to hear it, the set is %+v, and hasDrawnPath is %v", lone, n.out.hasDrawnPath.Load())
	}
	checkReplay(t, folder, lone)

	n.out.deaf.Store(false)
	set := n.awaitActionSet(t, false)
	byLength := slices.IsSortedFunc(set.Paths, func(a, b planning.Path) int { return int(1e6 * (a.Length - b.Length)) })
	if !set.Complete || len(set.Paths) < 3 || !byLength || !reflect.DeepEqual(set.Paths[set.Selected], driven) {
		t.Errorf("the set is %+v, and the robot drives %+v", set, driven)
	}
	testkit.Eventually(t, "a picture", n.out.hasDrawnPath.Load)
}
