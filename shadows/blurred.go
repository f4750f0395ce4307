package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/shadows/internal/rays"
)

// A robot with an error of its own may touch explicit shadows that its path misses. They are blurred.

// blurred returns the shadows with rims, which guide a search away from them. The more shadows there are, the
// fewer rims each gets.
func (m Model) blurred(shadows []Shadow) (all []Shadow) {
	l := m.ladder()
	chances := m.risksOn(l, math.Inf(1))
	stride := min(len(shadows), len(chances)/4)
	for _, s := range shadows {
		all = append(all, s)
		for k := len(chances) - 1 - stride; k >= 0; k -= stride {
			if risk := s.Risk * chances[k]; risk >= chances[0] {
				all = append(all, Shadow{s.Polygon, s.Margin + m.RobotSigma*math.Sqrt(l.radii2[k]), risk})
			}
		}
	}
	return all
}

// blurredRisk bounds the mean risk of the worst shadow that the robot really touches. Each step from one risk
// down to the next counts with the chance that the robot touches a shadow above it.
func (f *Field) blurredRisk(path []r2.Point, radius float64) (total float64) {
	law, sigma := f.model.law(), f.model.robotSigma()
	gaps, nearest := make([]float64, len(f.sharp)), math.Inf(1) // in standard deviations
	for i, s := range f.sharp {
		least2 := math.Inf(1)
		for a, b := range motions(path) {
			least2 = min(least2, plane.ToPolygon2(a, b, s.Polygon))
		}
		gaps[i] = max(0, math.Sqrt(least2)-s.Margin-radius) / sigma
		nearest = min(nearest, gaps[i])
	}
	var set *rays.Set
	if f.model.Tight && law.Beyond(nearest*nearest) >= negligible {
		set = rays.New(law, r2.Point{X: sigma, Y: sigma}, nearest, math.Inf(1))
		defer set.Release()
	}

	least := math.Inf(1)
	for i, s := range f.sharp { // riskiest first
		if least = min(least, gaps[i]); least == 0 {
			return min(1, total+s.Risk)
		}
		chance := law.Beyond(least * least)
		if set != nil && least*sigma <= set.Reach() {
			for _, part := range plane.ConvexCover(s.Polygon) {
				for a, b := range motions(path) {
					set.Add(a, b, radius+s.Margin, part)
				}
			}
			chance = min(chance, set.ChanceBehind())
		}
		step := s.Risk
		if i+1 < len(f.sharp) {
			step -= f.sharp[i+1].Risk
		}
		total += step * chance
	}
	return total
}
