package shadows

import (
	"math"

	"github.com/golang/geo/r2"

	"github.com/shadowplan/shadowplan/internal/plane"
	"github.com/shadowplan/shadowplan/internal/rigid"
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
				all = append(all, Shadow{s.Polygon, s.Margin + m.RobotSigma*l.radii[k], risk})
			}
		}
	}
	return all
}

// blurredRisk bounds the mean risk of the worst shadow that the robot really touches. Each step from one risk
// down to the next counts with the chance that the robot touches a shadow above it.
func (f *Field) blurredRisk(ground rigid.Sweep, radius float64) (total float64) {
	law, sigma := f.model.law(), f.model.robotSigma()
	gaps, nearest := make([]float64, len(f.sharp)), math.Inf(1) // in standard deviations
	for i, s := range f.sharp {
		distance := nearestTo(ground, sigma, math.Inf(1), func(p rigid.Patch, _ float64) float64 {
			return math.Sqrt(plane.Polygons2(p.Polygon, s.Polygon)) - p.Pad
		})
		gaps[i] = max(0, distance-s.Margin-radius) / sigma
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
			cover := plane.ConvexCover(s.Polygon)
			ground.Cover(func(p rigid.Patch) bool { return !set.Add(p.Polygon, radius+s.Margin+p.Pad, p.Excess, cover...) })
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
