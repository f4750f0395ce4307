// Package margins compares planning on risk with planning by a margin, on seeded worlds whose errors are known.
package margins

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shadowplan/shadowplan/internal/defaults"
	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/sim"
)

// Errors is a kind of world. Each box's standard deviation is drawn from a range, evenly in its logarithm.
type Errors struct {
	Name        string
	least, most float64 // metres
	dof         float64 // 0 is Gaussian
}

var kinds = []Errors{
	{"equal", 0.15, 0.15, 0},
	{"mixed", 0.03, 0.6, 0},
	{"heavy-tailed", 0.03, 0.6, 4},
}

// A trip crosses a field of boxes on an open floor, so that there is a way round for any margin.
var (
	start, goal = r2.Point{}, r2.Point{X: 12}
	field       = plane.Rect([4]float64{2.5, -3, 9.5, 3})
	floor       = plane.Rect([4]float64{-1, -7, 13, 7})
)

const (
	boxes = 10
	// draws is how many true places each box gets. All are equally likely, given what the robot has seen.
	draws = 500
	// stride is how far the robot drives between two plans, in metres.
	stride = 1.5
)

// looks says how well a box is known, as a share of its first standard deviation, once the robot has replanned
// within so many metres of its centre.
var looks = [...]struct{ within, share float64 }{{math.Inf(1), 1}, {5, 5.0 / 6}, {4, 4.0 / 6}, {3, 3.0 / 6}, {2, 2.0 / 6}}

// box is an obstacle. Each look moves its estimate by just what the fall in variance allows. So every estimate
// is honest, and its error lasts from one look to the next.
type box struct {
	id      string
	corners []r2.Point // about its centre
	sigma   float64    // at the first look
	seenAt  [len(looks)]r2.Point
	// The true centres, given the first look alone and given them all.
	afterFirst, afterAll []r2.Point
}

func (b *box) at(centre r2.Point) []r2.Point {
	corners := make([]r2.Point, len(b.corners))
	for i, c := range b.corners {
		corners[i] = centre.Add(c)
	}
	return corners
}

type world struct {
	Errors
	boxes []box
}

// newWorld draws the world of a kind with a number. No two have the same boxes.
func newWorld(kind int, seed, number uint64) *world {
	rng := rand.New(rand.NewPCG(seed, number*uint64(len(kinds))+uint64(kind)))
	between := func(least, most float64) float64 { return least + (most-least)*rng.Float64() }
	w := &world{Errors: kinds[kind], boxes: make([]box, boxes)}
	for i := range w.boxes {
		b := &w.boxes[i]
		b.id = fmt.Sprint(i)
		turn := plane.Heading(between(0, math.Pi))
		for _, c := range r2.RectFromCenterSize(r2.Point{}, r2.Point{X: between(0.3, 0.9), Y: between(0.3, 0.9)}).Vertices() {
			b.corners = append(b.corners, plane.Turn(c, turn))
		}
		b.sigma = math.Exp(between(math.Log(w.least), math.Log(w.most)))
		b.seenAt[0] = r2.Point{X: between(field.X.Lo, field.X.Hi), Y: between(field.Y.Lo, field.Y.Hi)}
		w.drawErrors(b, rng)
	}
	return w
}

func (e Errors) drawErrors(b *box, rng *rand.Rand) {
	normal := func(sigma float64) r2.Point { return r2.Point{X: rng.NormFloat64(), Y: rng.NormFloat64()}.Mul(sigma) }
	// Student's t is a Gaussian whose size is itself drawn.
	size := func() float64 {
		if e.dof == 0 {
			return b.sigma
		}
		return b.sigma * math.Sqrt((e.dof-2)/distuv.ChiSquared{K: e.dof, Src: rng}.Rand())
	}
	own, last := size(), len(looks)-1
	for k := range last {
		before, after := looks[k].share, looks[k+1].share
		b.seenAt[k+1] = b.seenAt[k].Add(normal(own * math.Sqrt(before*before-after*after)))
	}
	for range draws {
		b.afterFirst = append(b.afterFirst, b.seenAt[0].Add(normal(size())))
		b.afterAll = append(b.afterAll, b.seenAt[last].Add(normal(own*looks[last].share)))
	}
}

// collisions returns the share of the draws in which the robot touches a box on its way.
func (w *world) collisions(way []r2.Point, centresOf func(*box) []r2.Point) float64 {
	var collided [draws]bool
	for i := range w.boxes {
		b := &w.boxes[i]
		centres := centresOf(b)
		gap := b.gap(centres[0], way...)
		for k, centre := range centres {
			mayTouch := plane.Norm(centre.Sub(centres[0])) >= gap
			collided[k] = collided[k] || mayTouch && b.gap(centre, way...) <= 0
		}
	}
	count := 0.0
	for _, c := range collided {
		if c {
			count++
		}
	}
	return count / draws
}

// gap returns the distance between the box and the robot's rim, on its way through one point or more.
func (b *box) gap(centre r2.Point, way ...r2.Point) float64 {
	size, least, shape := plane.Norm(b.corners[0]), math.Inf(1), sim.Shape{Corners: b.corners}
	for i, to := range way {
		from, to := way[max(i-1, 0)].Sub(centre), to.Sub(centre)
		if math.Sqrt(plane.ToSegment2(r2.Point{}, from, to))-size < least {
			least = min(least, shape.Gap(sim.Shape{Corners: []r2.Point{from, to}}))
		}
	}
	return least - defaults.Radius
}
