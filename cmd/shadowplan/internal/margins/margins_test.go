package margins

import (
	"math"
	"testing"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/testkit"
	"github.com/shadowplan/shadowplan/shadows"
)

// The study is fair only if the standard deviations that the planners are told are the true ones.
func TestEveryLookIsHonest(t *testing.T) {
	for kind, e := range kinds {
		// A round error of either law is longer than 1.5 σ with a known chance.
		want := math.Exp(-1.125)
		if e.dof > 0 {
			want = math.Pow(1+2.25/(e.dof-2), -e.dof/2)
		}
		const worlds = 400
		var beyond [len(looks) + 1]float64
		for number := range uint64(worlds) {
			for _, b := range newWorld(kind, 1, number).boxes {
				count := func(i int, miss r2.Point, share float64) {
					if miss.Norm() > 1.5*share*b.sigma {
						beyond[i] += 1.0 / (worlds * boxes)
					}
				}
				for k, look := range looks {
					count(k, b.afterAll[0].Sub(b.seenAt[k]), look.share)
				}
				count(len(looks), b.afterFirst[0].Sub(b.seenAt[0]), 1)
			}
		}
		for _, share := range beyond {
			if math.Abs(share-want) > 0.03 {
				t.Fatalf("%s errors: the shares beyond 1.5 σ are %.3f; want %.3f", e.Name, beyond, want)
			}
		}
	}
}

func TestCollisionsAreCountedAsTheBoundStatesThem(t *testing.T) {
	stated, counted, way := 0.0, 0.0, []r2.Point{start, {X: 6, Y: 3.5}, goal}
	for number := range uint64(60) {
		w := newWorld(2, 1, number)
		d := driver{world: w, at: start}
		stated += d.risk(way, shadows.Model{Tight: true, TailDOF: w.dof})
		counted += w.collisions(way, func(b *box) []r2.Point { return b.afterFirst })
	}
	if ratio := stated / counted; ratio < 0.98 || ratio > 1.06 {
		t.Errorf("the stated risks are %.3f times the collisions", ratio)
	}
}

func TestARivalKeepsItsMargin(t *testing.T) {
	empty, err := emptyFloor(t.Context())
	testkit.Check(t, err)
	w := newWorld(1, 1, 0)
	for _, s := range []setting{{byMargin, 0.3}, {bySigmas, 2}} {
		d := driver{world: w, setting: s, planner: empty, at: start}
		way, err := d.plan(t.Context())
		testkit.Check(t, err)
		spare := math.Inf(1)
		for _, b := range w.boxes {
			margin := map[string]float64{byMargin: 0.3, bySigmas: 2 * b.sigma}[s.rule]
			spare = min(spare, b.gap(b.seenAt[0], way...)-margin)
		}
		if trail := d.drive(t.Context(), way); spare < 0 || spare > 0.01 || trail[len(trail)-1] != goal {
			t.Errorf("%v: the path has %.3f m to spare, and the drive ends at %v", s, spare, trail[len(trail)-1])
		}
	}
}

func TestARivalIsReadAtTheSameDetour(t *testing.T) {
	outcomes := make([]outcome, len(settings))
	for i, s := range settings {
		outcomes[i].detour[once], outcomes[i].collided[once] = s.value, math.Exp(-s.value)
	}
	if got := bestWithin(outcomes, once, bySigmas, 1.2); math.Abs(got-math.Exp(-1.2)) > 1e-12 {
		t.Errorf("got %v; want %v", got, math.Exp(-1.2))
	}
	for _, detour := range []float64{0.1, 9} {
		if got := bestWithin(outcomes, once, bySigmas, detour); !math.IsNaN(got) {
			t.Errorf("got %v for a detour of %v, which the rule never takes", got, detour)
		}
	}
}
