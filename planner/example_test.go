package planner_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/planner"
	"github.com/shadowplan/shadowplan/roadmap"
	"github.com/shadowplan/shadowplan/robot"
	"github.com/shadowplan/shadowplan/shadows"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func post(x, y float64) []*shadows.Field {
	centre := []r2.Point{{X: x, Y: y}}
	return must(shadows.Compile(shadows.Obstacle{ID: "post", Shadows: []shadows.Shadow{
		{Polygon: centre, Margin: 0.3, Risk: 0.9}, {Polygon: centre, Margin: 1, Risk: 0.1},
	}}))
}

func Example() {
	ctx := context.Background()
	disc := must(robot.NewDisc(0.2, r2.RectFromPoints(r2.Point{}, r2.Point{X: 6, Y: 6}), nil))
	empty := planner.New(disc, must(roadmap.Build(ctx, disc, roadmap.Options{Samples: 2000, Seed: 1})))
	p := must(empty.With(ctx, post(3, 3), nil))
	for _, path := range must(p.Plan(ctx, []float64{1, 3}, []float64{5, 3}, planner.Options{Shortcut: true})).Paths {
		fmt.Printf("%.1f m at risk %v\n", path.Length, path.Risk)
	}
	// Output:
	// 4.0 m at risk 0.9
	// 4.1 m at risk 0.1
	// 4.8 m at risk 0
}

// crane is a new robot: a trolley on a 6 m rail, with a hook on up to 3 m of cable below it. Its
// configuration is the trolley's place and the cable's length.
type crane struct{}

func (crane) Dim() int                        { return 2 }
func (crane) Sample(rng *rand.Rand) []float64 { return []float64{6 * rng.Float64(), 3 * rng.Float64()} }
func (crane) Distance(a, b []float64) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }
func (crane) Connects(_, _ []float64) bool    { return true }

func (crane) Check(q []float64) error {
	if q[0] < 0 || q[0] > 6 || q[1] < 0 || q[1] > 3 {
		return roadmap.ErrOutside
	}
	return nil
}

// Levels must bound the whole motion. Here the cable at mid-motion is grown by half the travel.
func (c crane) Levels(a, b []float64, obstacles []*shadows.Field, levels []int) {
	x, drop := (a[0]+b[0])/2, (a[1]+b[1])/2
	for i, o := range obstacles {
		levels[i] = o.Level(r2.Point{X: x}, r2.Point{X: x, Y: -drop}, c.Distance(a, b)/2)
	}
}

// A robot from outside the module needs the five methods of a roadmap.Space, and Levels.
func ExampleRobot() {
	ctx := context.Background()
	empty := planner.New(crane{}, must(roadmap.Build(ctx, crane{}, roadmap.Options{Samples: 2000, Seed: 1})))
	p := must(empty.With(ctx, post(3, -2.5), nil))
	for _, path := range must(p.Plan(ctx, []float64{1, 2.8}, []float64{5, 2.8}, planner.Options{})).Paths {
		fmt.Printf("%.0f m at risk %v\n", path.Length, path.Risk)
	}
	// Output:
	// 4 m at risk 0.9
	// 4 m at risk 0.1
	// 5 m at risk 0
}

// A car that faces away from its goal turns round, passes a drum, and stops at the goal's yaw.
func ExampleNewSteered() {
	ctx := context.Background()
	workspace := roadmap.Workspace{Bounds: new(r2.RectFromPoints(r2.Point{}, r2.Point{X: 14, Y: 8}))}
	corners := []r2.Point{{X: 0.9, Y: 0.3}, {X: -0.2, Y: 0.3}, {X: -0.2, Y: -0.3}, {X: 0.9, Y: -0.3}}
	car := must(robot.NewPolygon(workspace, robot.PolygonSpec{Footprint: corners, MinTurningRadius: 1, ForwardOnly: true}))
	r := must(workspace.Build(ctx, car.Core(), roadmap.Options{Samples: 500}))
	drum := must(shadows.Compile(shadows.Obstacle{Shadows: []shadows.Shadow{{Polygon: []r2.Point{{X: 8, Y: 4}}, Margin: 1, Risk: 1}}}))
	p := must(planner.NewSteered(car, planner.NewPlanar[*shadows.Field](car.Core(), r)).With(ctx, drum, nil))

	result := must(p.Plan(ctx, []float64{3, 4, 3.14}, []float64{12, 4, 0}, planner.Options{Shortcut: true}))
	path := result.Paths[0]
	fmt.Printf("%.0f m at risk %v, to %.0f\n", path.Length, path.Risk, path.Waypoints[len(path.Waypoints)-1][:2])
	// Output: 12 m at risk 0, to [12 4]
}
