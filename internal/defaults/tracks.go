package defaults

// Whims are tracks.velocity_scale and tracks.velocity_sigma. A tracker's covariance is that of the velocity now, and people also change
// their minds. They do so most while the tracker is unsure, since that is when they are turning.
type Whims struct{ Scale, Sigma float64 }

// Widen returns the covariance of a moving track's velocity, from the tracker's. It never narrows one.
func (w Whims) Widen(covariance [4]float64) [4]float64 {
	for i := range covariance {
		covariance[i] *= max(w.Scale*w.Scale, 1)
	}
	covariance[0] += w.Sigma * w.Sigma
	covariance[3] += w.Sigma * w.Sigma
	return covariance
}
