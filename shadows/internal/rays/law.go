package rays

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Law is the law of a round error in the plane, whose covariance is the identity. It is Gaussian if DOF is 0,
// and otherwise Student's t with so many degrees of freedom, which must be above 2.
type Law struct{ DOF float64 }

// Beyond returns the chance that the error's squared length is above radius2.
func (l Law) Beyond(radius2 float64) float64 {
	switch l.DOF {
	case 0:
		return math.Exp(-radius2 / 2)
	case 4: // the usual choice, several times as fast
		return 4 / ((2 + radius2) * (2 + radius2))
	}
	return math.Exp(-l.DOF / 2 * math.Log1p(radius2/(l.DOF-2)))
}

// Radius2 is the inverse of Beyond.
func (l Law) Radius2(chance float64) float64 {
	if l.DOF == 0 {
		return -2 * math.Log(chance)
	}
	return (l.DOF - 2) * math.Expm1(-2*math.Log(chance)/l.DOF)
}

// Across returns the chance that the error crosses a line at a distance.
func (l Law) Across(distance float64) float64 {
	switch {
	case l.DOF == 0:
		return distuv.UnitNormal.CDF(-distance)
	case l.DOF == 4 && distance < 0:
		return 1 - l.Across(-distance)
	case l.DOF == 4: // the usual choice, in closed form
		square := 2 + distance*distance
		share := distance / math.Sqrt(square)
		rest := 2 / (square * (1 + share)) // 1 - share
		return rest * rest * (2 + share) / 4
	}
	return distuv.StudentsT{Sigma: l.scale(), Nu: l.DOF}.CDF(-distance)
}

// scale returns the size of a typical error. Heavy tails hold much of the variance, so it is then under 1.
func (l Law) scale() float64 {
	if l.DOF == 0 {
		return 1
	}
	return math.Sqrt((l.DOF - 2) / l.DOF)
}

// decay returns the share by which Beyond falls per unit of radius.
func (l Law) decay(radius float64) float64 {
	if l.DOF == 0 {
		return radius
	}
	return l.DOF * radius / (l.DOF - 2 + radius*radius)
}
