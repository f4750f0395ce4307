package planning

import (
	"fmt"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/node/internal/config"
)

// Settings are the parameters that a request can override.
type Settings struct{ EpsRisk, EpsLength, TimeLimit, MaxRisk float64 }

// useParameter, as a setting, asks for the parameter's value.
const useParameter = -1

// Parameters overrides none of them.
var Parameters = Settings{useParameter, useParameter, useParameter, useParameter}

// setting is one of the Settings, with its name in a request and its greatest value.
type setting struct {
	name  string
	value *float64
	max   float64
}

func (s *Settings) list() [4]setting {
	return [4]setting{
		{"eps_risk", &s.EpsRisk, limits.Eps},
		{"eps_length", &s.EpsLength, limits.Eps},
		{"time_limit", &s.TimeLimit, limits.Seconds},
		{"max_risk", &s.MaxRisk, 1},
	}
}

func (s setting) checkRange() error { return limits.Within(s.name, *s.value, 0, s.max) }

// Check returns an error if a setting is out of its range.
func (s Settings) Check() error {
	for _, x := range s.list() {
		if err := x.checkRange(); err != nil && *x.value != useParameter {
			return fmt.Errorf("%w, or -1 for the parameter", err)
		}
	}
	return nil
}

// orParameters returns s with the parameter's value for each setting that is left to it, or is bad.
func (s Settings) orParameters(v *config.Values) Settings {
	parameters := Settings{v.EpsRisk, v.EpsLength, v.TimeLimit, v.MaxRisk}
	for i, x := range s.list() {
		if x.checkRange() != nil {
			*x.value = *parameters.list()[i].value
		}
	}
	return s
}
