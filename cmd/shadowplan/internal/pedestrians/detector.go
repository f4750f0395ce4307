package pedestrians

import (
	"math"
	"math/rand/v2"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/tracking"
)

// detector sees a crossing's people, without ids or velocities. Every planner gets the same errors.
type detector struct {
	*crossing
	rng    *rand.Rand
	errors []r2.Point // per person
}

func newDetector(c *crossing) *detector {
	d := &detector{crossing: c, rng: rand.New(rand.NewPCG(c.seed[0], c.seed[1]))}
	for range c.people {
		d.errors = append(d.errors, d.noise())
	}
	return d
}

func (d *detector) noise() r2.Point {
	return r2.Point{X: d.rng.NormFloat64(), Y: d.rng.NormFloat64()}.Mul(detectorSigma)
}

// detect is to be called once a period.
func (d *detector) detect(time float64) (seen []tracking.Detection) {
	const variance = detectorSigma * detectorSigma
	for i, p := range d.people {
		at, inView := p.approaching(time, d.leadIn)
		if !inView {
			continue
		}
		d.errors[i] = d.errors[i].Mul(detectorCorrelation).Add(d.noise().Mul(math.Sqrt(1 - detectorCorrelation*detectorCorrelation)))
		if d.rng.Float64() >= detectorMisses {
			seen = append(seen, tracking.Detection{Footprint: []r2.Point{at.Add(d.errors[i])}, Covariance: [4]float64{variance, 0, 0, variance}})
		}
	}
	return seen
}
