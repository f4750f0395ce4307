package defaults

import (
	"errors"
	"fmt"
	"math"

	"github.com/shadowplan/shadowplan/internal/limits"
)

// CheckErrorGrowth returns an error unless selection.error_growth is in its range, and has the horizon that it needs.
func CheckErrorGrowth(growth, horizon float64) error {
	if growth > 0 && horizon == 0 {
		return errors.New("selection.error_growth needs selection.horizon, up to which the risk limit holds")
	}
	return limits.Within("selection.error_growth", growth, 0, limits.ErrorGrowth)
}

// DoubtAngle returns a warning of an angle that is over a whole turn, or nothing.
func DoubtAngle(name string, radians float64) string {
	const wholeTurn = 6.3 // as people round it
	if math.Abs(radians) <= wholeTurn {
		return ""
	}
	return fmt.Sprintf("%s is %v, and is read as radians; %v degrees would be %.4g", name, radians, radians, radians*math.Pi/180)
}
