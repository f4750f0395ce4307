package tracking

import (
	"math"

	"github.com/golang/geo/r2"
)

// measurement is a position with the variance of its error on each axis. That has a part which is known, and a part
// which is only a guess.
type measurement struct {
	at             r2.Point
	known, guessed float64
}

// hypothesis says how a body moves and how its measurements err.
type hypothesis struct {
	agility float64 // the density of its random acceleration, in m²/s³
	lasting float64 // the correlation of an error with the one 0.1 s before it
	trust   float64 // what a guessed variance is multiplied by
}

// A person mostly keeps a pace, and sometimes turns or stops. A real detector's errors last, and a plain Kalman filter
// is then too sure of itself.
var hypotheses = [...]hypothesis{
	{calm, 0, 0.05}, {agile, 0, 0.05},
	{calm, 0, 0.7}, {agile, 0, 0.7},
	{calm, 0.65, 1}, {agile, 0.65, 1},
}

const calm, agile = 0.003, 0.5

// switchRate returns how often a second one hypothesis gives way to another.
func switchRate(from, to hypothesis) float64 {
	switch sameErrors := from.lasting == to.lasting && from.trust == to.trust; {
	case sameErrors && to.agility == agile:
		return 0.15
	case sameErrors:
		return 0.5
	case from.agility == to.agility:
		return 0.02
	}
	return 0
}

// The entries of a state. The last is the error of the measurements, in standard deviations.
const (
	position = iota
	velocity
	lastingError
)

// estimate is a Kalman filter's state. The two axes have one covariance, and are independent.
type estimate struct {
	mean       [3]r2.Point
	covariance [3][3]float64
}

// filter is an interacting multiple model filter (Blom and Bar-Shalom), with an estimate for each hypothesis.
type filter struct {
	estimates [len(hypotheses)]estimate
	weights   [len(hypotheses)]float64
}

// firstSpeedSigma is the standard deviation of the velocity of a body that has been seen once, in metres a second.
const firstSpeedSigma = 1.0

func newFilter(m measurement) (f filter) {
	for i, h := range hypotheses {
		sigma := h.sigma(m)
		f.weights[i] = 1 / float64(len(hypotheses))
		f.estimates[i] = estimate{
			mean:       [3]r2.Point{position: m.at},
			covariance: [3][3]float64{{sigma * sigma, 0, -sigma}, {0, firstSpeedSigma * firstSpeedSigma, 0}, {-sigma, 0, 1}},
		}
	}
	return f
}

func (h hypothesis) sigma(m measurement) float64 { return math.Sqrt(m.known + h.trust*m.guessed) }

// mixture returns the mean and the covariance of the estimates, under weights that add up to 1.
func (f *filter) mixture(weights *[len(hypotheses)]float64) (mixed estimate) {
	for i := range f.estimates {
		for row, mean := range f.estimates[i].mean {
			mixed.mean[row] = mixed.mean[row].Add(mean.Mul(weights[i]))
		}
	}
	for i := range f.estimates {
		e := &f.estimates[i]
		for row := range 3 {
			for column := range 3 {
				spread := e.mean[row].Sub(mixed.mean[row]).Dot(e.mean[column].Sub(mixed.mean[column])) / 2
				mixed.covariance[row][column] += weights[i] * (e.covariance[row][column] + spread)
			}
		}
	}
	return mixed
}

func (f *filter) estimate() estimate { return f.mixture(&f.weights) }

// predict goes on by some seconds.
func (f *filter) predict(seconds float64) {
	var next filter
	for to, h := range hypotheses {
		var shares [len(hypotheses)]float64
		stays := 1.0
		for from, other := range hypotheses {
			if from != to {
				shares[from] = f.weights[from] * min(seconds, 1) * switchRate(other, h)
				stays -= min(seconds, 1) * switchRate(h, other)
			}
		}
		shares[to] = f.weights[to]*stays + 1e-12
		for _, share := range shares {
			next.weights[to] += share
		}
		for from := range shares {
			shares[from] /= next.weights[to]
		}
		next.estimates[to] = f.mixture(&shares)
		next.estimates[to].predict(h, seconds)
	}
	*f = next
}

func (e *estimate) predict(h hypothesis, t float64) {
	kept := math.Pow(h.lasting, t/0.1)
	e.mean[position] = e.mean[position].Add(e.mean[velocity].Mul(t))
	e.mean[lastingError] = e.mean[lastingError].Mul(kept)

	c := &e.covariance
	pp := c[position][position] + 2*t*c[position][velocity] + t*t*c[velocity][velocity] + h.agility*t*t*t/3
	pv := c[position][velocity] + t*c[velocity][velocity] + h.agility*t*t/2
	vv := c[velocity][velocity] + h.agility*t
	pe := kept * (c[position][lastingError] + t*c[velocity][lastingError])
	ve := kept * c[velocity][lastingError]
	ee := kept*kept*c[lastingError][lastingError] + 1 - kept*kept
	*c = [3][3]float64{{pp, pv, pe}, {pv, vv, ve}, {pe, ve, ee}}
}

// update takes a measurement.
func (f *filter) update(m measurement) {
	total := 0.0
	for i, h := range hypotheses {
		f.weights[i] *= f.estimates[i].update(m.at, h.sigma(m))
		total += f.weights[i]
	}
	for i := range f.weights {
		f.weights[i] /= total
	}
}

// update returns the measurement's likelihood. That has heavy tails, so that one outlier rules out no hypothesis.
func (e *estimate) update(at r2.Point, sigma float64) (likelihood float64) {
	const ownShare = 0.05 // of each error's variance is new, even for two measurements at one time
	c := e.covariance
	var shared [3]float64 // the covariance of each entry with the measurement
	for row := range shared {
		shared[row] = c[row][position] + sigma*c[row][lastingError]
	}
	variance := shared[position] + sigma*shared[lastingError] + ownShare*sigma*sigma
	innovation := at.Sub(e.mean[position]).Sub(e.mean[lastingError].Mul(sigma))
	for row := range shared {
		e.mean[row] = e.mean[row].Add(innovation.Mul(shared[row] / variance))
		for column := range shared {
			e.covariance[row][column] -= shared[row] * shared[column] / variance
		}
	}
	const dof = 20
	return math.Pow(1+innovation.Dot(innovation)/variance/dof, -dof/2-1) / variance
}

// course is a filter with its estimate, which is read far more often than it changes.
type course struct {
	filter filter
	now    estimate
}

func newCourse(m measurement) course {
	f := newFilter(m)
	return course{f, f.estimate()}
}

func (c *course) predict(seconds float64) {
	c.filter.predict(seconds)
	c.now = c.filter.estimate()
}

func (c *course) measure(m measurement) {
	c.filter.update(m)
	c.now = c.filter.estimate()
}
