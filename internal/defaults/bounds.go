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
