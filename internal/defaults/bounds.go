package defaults

import (
	"fmt"
	"slices"

	"github.com/shadowplan/shadowplan/internal/textio"
)

// The values of risk.bound. The first is the default.
const (
	ShadowBound = "shadow"
	TightBound  = "tight"
)

// CheckBound returns an error unless a value is one of them.
func CheckBound(name, bound string) error {
	if known := []string{ShadowBound, TightBound}; !slices.Contains(known, bound) {
		return fmt.Errorf("%s is %.40q; %s", name, bound, textio.Suggest(bound, known))
	}
	return nil
}

// Widened returns a covariance in the plane with a round error more, as tracks.velocity_sigma adds one.
func Widened(covariance [4]float64, sigma float64) [4]float64 {
	covariance[0] += sigma * sigma
	covariance[3] += sigma * sigma
	return covariance
}
