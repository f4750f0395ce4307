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
func CheckBound(name, bound string) error { return CheckAmong(name, bound, ShadowBound, TightBound) }

// CheckAmong returns an error unless a setting has one of some values.
func CheckAmong(name, value string, known ...string) error {
	if !slices.Contains(known, value) {
		return fmt.Errorf("%s is %.40q; %s", name, value, textio.Suggest(value, known))
	}
	return nil
}
