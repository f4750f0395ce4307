package margins

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// interval is a figure with its 95 % confidence interval.
type interval struct{ value, low, high float64 }

// means holds the mean outcome of each setting: first over the worlds, and then over resamples of them. Every
// setting is resampled on the same worlds, so comparisons are paired.
type means [][]outcome

func meansOf(worlds [][]outcome) means {
	const resamples = 400
	rng := rand.New(rand.NewPCG(1, 1))
	all := make(means, 1+resamples)
	for i := range all {
		all[i] = make([]outcome, len(settings))
		for k := range worlds {
			if i > 0 {
				k = rng.IntN(len(worlds))
			}
			for s, o := range worlds[k] {
				all[i][s].add(o, 1/float64(len(worlds)))
			}
		}
	}
	return all
}

func (o *outcome) add(other outcome, weight float64) {
	for mode := range modes {
		o.detour[mode] += weight * other.detour[mode]
		o.collided[mode] += weight * other.collided[mode]
	}
	for i := range statements {
		o.stated[i] += weight * other.stated[i]
	}
}

// of returns a figure of the mean outcomes, with its bootstrap interval. An end is NaN if a resample has no figure.
func (m means) of(figure func([]outcome) float64) interval {
	var resampled []float64
	for _, outcomes := range m[1:] {
		resampled = append(resampled, figure(outcomes))
	}
	if slices.ContainsFunc(resampled, math.IsNaN) {
		return interval{figure(m[0]), math.NaN(), math.NaN()}
	}
	slices.Sort(resampled)
	return interval{figure(m[0]), stat.Quantile(0.025, stat.Empirical, resampled, nil), stat.Quantile(0.975, stat.Empirical, resampled, nil)}
}

func (m means) detour(mode, setting int) interval {
	return m.of(func(o []outcome) float64 { return o[setting].detour[mode] })
}

func (m means) collided(mode, setting int) interval {
	return m.of(func(o []outcome) float64 { return o[setting].collided[mode] })
}

// against returns how many times as often as a setting another rule collides, at its best for the same detour.
func (m means) against(mode, setting int, rule string) interval {
	return m.of(func(o []outcome) float64 {
		return bestWithin(o, mode, rule, o[setting].detour[mode]) / o[setting].collided[mode]
	})
}

// bestWithin returns the fewest collisions that a rule has within a mean detour. Between two of its values it
// interpolates their logarithm. It is NaN for a detour outside the rule's range.
func bestWithin(outcomes []outcome, mode int, rule string, detour float64) float64 {
	best, reached := math.Inf(1), false
	for i, s := range settings {
		if s.rule != rule || outcomes[i].detour[mode] > detour {
			continue
		}
		here := outcomes[i]
		best = min(best, here.collided[mode])
		if i+1 < len(settings) && settings[i+1].rule == rule && outcomes[i+1].detour[mode] > detour {
			next := outcomes[i+1]
			share := (detour - here.detour[mode]) / (next.detour[mode] - here.detour[mode])
			best, reached = min(best, math.Pow(here.collided[mode], 1-share)*math.Pow(next.collided[mode], share)), true
		}
	}
	if !reached {
		return math.NaN()
	}
	return best
}
