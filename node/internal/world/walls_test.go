package world

import (
	"slices"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/rigid"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/node/internal/config"
	"github.com/shadowplan/shadowplan/node/internal/input"
	"github.com/shadowplan/shadowplan/node/internal/ros/tf"
	"github.com/shadowplan/shadowplan/roadmap"
)

// strip returns a grid of one row that begins at x.
func strip(x, resolution float64, cells ...int8) input.Map {
	return input.Map{Origin: shiftedBy(x), Grid: roadmap.Map{Width: len(cells), Height: 1, Resolution: resolution, Cells: cells}}
}

func useLayers(t *testing.T, w *World, layers ...string) {
	values := *w.Latest().Config
	values.Layers, values.Samples = layers, 10
	testkit.Check(t, w.Configure(values))
}

// wantWalls checks the cells of a map of one row that are walls.
func wantWalls(t *testing.T, w *World, want ...int) {
	t.Helper()
	var got []int
	for i, c := range built(t, w).Spec.Map.Cells {
		if c >= roadmap.Occupied || c < 0 {
			got = append(got, i)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the walls are at %v, want %v", got, want)
	}
}

func TestLayersAddTheirLethalCells(t *testing.T) {
	w := simulated(t)
	w.Grid(StaticMap, strip(0, 1, 100, 0, 0, 0, 0, 0, 0, 0, 0, 0))
	w.Grid(GlobalCostmap, strip(0, 1, 0, 99, 100, 99, 70, -1))
	w.Grid(Keepout, strip(4, 2, 50, 100, 0, 100)) // the last lies beyond the map
	wantWalls(t, w, 0)

	useLayers(t, w, config.GlobalCostmap, config.Keepout)
	wantWalls(t, w, 0, 2, 6, 7)
	w.GridUpdate(GlobalCostmap, input.MapUpdate{X: 2, Width: 2, Height: 1, Cells: []int8{99, 100}})
	wantWalls(t, w, 0, 3, 6, 7)
	w.ClearCostmaps()
	wantWalls(t, w, 0, 6, 7)
	useLayers(t, w)
	wantWalls(t, w, 0)
}

func TestOnlyTheMapsWallsStopPeople(t *testing.T) {
	w := simulated(t)
	useLayers(t, w, config.Keepout)
	w.Grid(StaticMap, strip(0, 1, 100, 0, 0, -1, 0, 100))
	w.Grid(Keepout, strip(0, 1, 100, 0, 100))
	wantWalls(t, w, 0, 2, 3, 5)
	walls, err := roadmap.NewGrid(*built(t, w).Spec.Map, false)
	testkit.Check(t, err)
	for x, stops := range []bool{true, false, false, false, false, true} {
		if at := (r2.Point{X: float64(x) + 0.5, Y: 0.5}); walls.Solid().Clear(at, at, 0.1) == stops {
			t.Errorf("cell %d stops people: %v", x, !stops)
		}
	}
}

func TestALocalCostmapIsRemembered(t *testing.T) {
	w := simulated(t)
	useLayers(t, w, config.GlobalCostmap, config.LocalCostmap)
	w.Grid(StaticMap, strip(0, 1, make([]int8, 10)...))
	w.Grid(LocalCostmap, strip(0, 1, 100, 0, 100))
	w.Grid(LocalCostmap, strip(2, 1, 0, 0, 100))
	wantWalls(t, w, 0, 4)
	w.ClearCostmaps()
	w.Grid(LocalCostmap, strip(5, 1, 0, 100))
	wantWalls(t, w, 6)
	w.Grid(GlobalCostmap, strip(0, 1, 0, 100))
	wantWalls(t, w, 1)
}

func TestLayersNeedNoMap(t *testing.T) {
	w := simulated(t)
	useLayers(t, w, config.GlobalCostmap)
	w.Grid(GlobalCostmap, strip(0, 1, -1, 99, 100, 99))
	wantWalls(t, w, 0, 2)

	values := *w.Latest().Config
	values.Bounds = []float64{0, 0, 10, 10}
	testkit.Check(t, w.Configure(values))
	robot, err := w.Sync().NewestRobot()
	testkit.Check(t, err)
	along := func(y float64) []rigid.Pose { return rigid.Unturned(r2.Point{X: 0.5, Y: y}, r2.Point{X: 9, Y: y}) }
	if robot.Drives(along(1.2)) || !robot.Drives(along(1.3)) {
		t.Error("the costmap's cell is not where it should be within the bounds")
	}
}

func TestALayerThatIsNotInUseCausesNoErrors(t *testing.T) {
	w := simulated(t)
	unplaced := strip(0, 1, 100)
	unplaced.Header = tf.Header{Frame: "odom"}
	w.Grid(LocalCostmap, unplaced)
	w.GridUpdate(Keepout, input.MapUpdate{})
	if s := w.Sync(); s.Refused != 0 || s.Problem() != nil {
		t.Errorf("%d messages were refused: %v", s.Refused, s.Problem())
	}
}
