package sight

import (
	"math/rand/v2"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/roadmap"
)

func gridOf(t *testing.T, floor testkit.Floor) *roadmap.Grid {
	walls, err := roadmap.NewGrid(roadmap.Map(floor), true)
	testkit.Check(t, err)
	return walls
}

func TestNoStraightWalkReachesWhatIsHidden(t *testing.T) {
	const walker, radius = 0.25, 0.6
	hidden := 0
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 1))
		anywhere := func() r2.Point { return r2.Point{X: 0.5 + 11*rng.Float64(), Y: 0.5 + 7*rng.Float64()} }
		floor := testkit.Room(12, 8, 0.05)
		for i := range 6 {
			at, length := anywhere(), 3*rng.Float64()
			floor.Fill(at.X, at.Y, at.X+0.1+length*float64(i%2), at.Y+0.1+length*float64(1-i%2), 100)
		}
		walls, from := gridOf(t, floor), anywhere()
		view := From(walls, from)
		for range 50 {
			centre := anywhere()
			if !view.Hides(centre, radius, walker) {
				continue
			}
			hidden++
			for range 200 {
				if to := centre.Add(plane.Heading(7 * rng.Float64()).Mul(radius * rng.Float64())); walls.Clear(from, to, walker) {
					t.Fatalf("seed %d: someone walks from %v to %v, which is hidden", seed, from, to)
				}
			}
		}
	}
	if hidden < 300 {
		t.Errorf("only %d places are hidden", hidden)
	}
}

func TestADoorIsABlindCornerAndAWallIsNone(t *testing.T) {
	floor := testkit.Room(20, 8, 0.05)
	floor.Fill(0, 2.65, 20, 2.8, 100)
	floor.Fill(0, 5.2, 20, 5.35, 100)
	for _, y := range []float64{3.3, 4, 4.7} {
		if corners := BlindCorners(gridOf(t, floor), r2.Point{X: 7, Y: y}, 5); corners != nil {
			t.Errorf("a plain corridor has the corners %v", corners)
		}
	}
	floor.Fill(10, 5.1, 11, 5.4, 0)
	for _, from := range []r2.Point{{X: 7, Y: 4}, {X: 9, Y: 3.3}, {X: 8, Y: 4.7}} {
		if corners := BlindCorners(gridOf(t, floor), from, 5); len(corners) == 0 || plane.Norm(corners[0].Sub(r2.Point{X: 10, Y: 5.2})) > 1.1 {
			t.Errorf("from %v, the corners are %v", from, corners)
		}
	}
}
