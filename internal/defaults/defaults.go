// Package defaults holds the default settings that scenes, the command line and the node share.
package defaults

import "github.com/shadowplan/shadowplan/internal/rigid"

// The defaults. They are released, so none may change.
const (
	Radius    = 0.22 // metres
	Clearance = 0.2  // metres
	Samples   = 5000
	Seed      = 1
	Eps       = 0.01
	MaxRisk   = 0.05
	KeepRoute = 0.03

	Speed             = 0.5 // metres a second
	PredictionHorizon = 3.0 // seconds
	TurnRate          = rigid.TurningRate
)
