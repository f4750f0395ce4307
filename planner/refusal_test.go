package planner_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func TestARefusalNamesWhatShutsTheWay(t *testing.T) {
	for _, kind := range robotKinds {
		r := planner.Request{Start: kind.at(2, 2), Goal: kind.at(10, 2), Options: usual(0.1)}
		_, err := kind.build(t, twoRooms(0.3), shadows.Model{}, 300).Choose(t.Context(), r)
		testkit.WantError(t, err, "no path joins start and goal: walls or unknown space shut the way")

		// Half of the door is left, which the disc within a cart does not fit either.
		empty := kind.build(t, twoRooms(1), shadows.Model{}, 300)
		for _, r.Via = range [][][]float64{nil, {kind.at(4, 4)}} {
			_, err = among(t, empty, ring("far", 2, 7, 0.2, 1), ring("nurse", 6.15, 4.5, 0.25, 1)).Choose(t.Context(), r)
			testkit.WantError(t, err, `obstacle "nurse" shuts the shortest way, and there is no way round`)
		}
		c, err := among(t, empty, person("nurse", r2.Point{X: 6.15, Y: 4.5}, r2.Point{}, 0.05)).Choose(t.Context(), r)
		if err != nil || c.Selected >= 0 || !strings.Contains(c.Caveat, `obstacle "nurse" is moving in the way`) {
			t.Errorf("%s: path %d is selected, with the caveat %q and the error %v", kind.name, c.Selected, c.Caveat, err)
		}
	}
}

// The disc within a fork passes the nurse, so only a long search can show that the fork does not.
func TestASearchThatGivesUpNamesTheObstacleAndTheLimit(t *testing.T) {
	w := onWheels(t, twoRooms(1), robot.PolygonSpec{Footprint: testkit.Fork}).among(t, ring("nurse", 6.15, 4.25, 0.25, 1))
	r := tripOf([]float64{2, 2, 0}, []float64{10, 2, 0}, 0)
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	for words, ctx := range map[string]context.Context{"its time limit": late, "it was interrupted": interrupted, "limit of memory": t.Context()} {
		if r.MaxMemory = 0; ctx.Err() == nil {
			r.MaxMemory = 1 << 20
		}
		c, err := w.Choose(ctx, r)
		testkit.WantError(t, err, words, `obstacle "nurse"`)
		if strings.Contains(err.Error(), "context") || ctx.Err() != nil && !errors.Is(err, ctx.Err()) || !c.CutShort {
			t.Errorf("the error is %v, and CutShort %v", err, c.CutShort)
		}
	}
}

func TestNewSteeredNeedsAPlanarCore(t *testing.T) {
	w := onWheels(t, twoRooms(1), carts[0].spec)
	for _, core := range []*planar{planner.New[*shadows.Field](w.body.Core(), w.Roadmap()), w.planar} {
		p := among(t, planner.NewSteered(w.body, core), ring("drum", 4, 2, 0.2, 1))
		c, err := p.Choose(t.Context(), tripOf([]float64{2, 2, 0}, []float64{10, 2, 0}, 0))
		if testkit.WantError(t, err, "needs a planner from NewPlanar"); c.Selected != -1 {
			t.Errorf("path %d is selected", c.Selected)
		}
	}
}

func TestAHorizonThatHasNoTimeChoosesAmongThePathsInHandAndSaysSo(t *testing.T) {
	empty := robotKinds[1].build(t, testkit.Room(12, 8, 0.05), shadows.Model{}, 300)
	late, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	for horizon, selects := range map[float64]bool{2: true, 8: false} {
		r := planner.Request{Start: []float64{1.5, 4}, Goal: []float64{10.5, 4}, Options: usual(0.3), Horizon: horizon}
		c, err := among(t, empty, ring("far", 10.5, 4, 1.5, 0.4)).Choose(late, r)
		if err != nil || len(c.Paths) == 0 || c.Selected >= 0 != selects || !c.CutShort || c.Stopped != "time limit" {
			t.Errorf("with a horizon of %v m the answer is %+v, %v", horizon, c, err)
		}
	}
}
