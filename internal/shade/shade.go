// Package shade holds the colours that plots and RViz markers share.
package shade

import (
	"image/color"
	"math"
)

// The two colour ramps, as red, green and blue at even steps.
var (
	riskRamp = [][3]float64{{255, 244, 200}, {253, 190, 110}, {235, 100, 60}, {140, 20, 35}}
	pathRamp = [][3]float64{{150, 40, 170}, {40, 110, 220}, {20, 165, 95}}
)

// blend returns the colour a share t along a ramp.
func blend(t float64, stops [][3]float64) color.NRGBA {
	at := min(max(t, 0), 1) * float64(len(stops)-1)
	i := min(int(at), len(stops)-2)
	mix := func(c int) uint8 { return uint8(stops[i][c] + (stops[i+1][c]-stops[i][c])*(at-float64(i))) }
	return color.NRGBA{mix(0), mix(1), mix(2), 255}
}

// Risk runs from pale yellow through orange to the dark red of a wall. Small risks get most of the
// range, since that is where limits are set.
func Risk(risk float64) color.NRGBA {
	return blend(math.Cbrt(risk), riskRamp)
}

// Path colours the i-th of n paths, from purple for the shortest to green for the safest.
func Path(i, n int) color.NRGBA {
	return blend(float64(i)/float64(max(n-1, 1)), pathRamp)
}

// Future returns the colour of a predicted shadow, at a share of the horizon.
func Future(share float64, opacity uint8) color.NRGBA {
	return color.NRGBA{uint8(215 - 150*share), uint8(70 + 50*share), uint8(60 + 150*share), opacity}
}

// Times returns at most six round times, up to a horizon, at which predicted shadows are drawn.
func Times(horizon float64) (times []float64) {
	step := 0.1
	for _, step = range []float64{0.1, 0.5, 1, 2, 5, 10, 20, 50, 100} {
		if horizon < 6*step {
			break
		}
	}
	for i := 1.0; i*step <= horizon+1e-9; i++ {
		times = append(times, math.Round(i*step*10)/10)
	}
	return times
}
