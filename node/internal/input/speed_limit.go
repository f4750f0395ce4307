package input

import "github.com/shadowplan/shadowplan/internal/limits"

// SpeedLimit is nav2_msgs/SpeedLimit. A limit of 0 is none.
type SpeedLimit struct {
	Limit      float64
	Percentage bool
}

// Check returns an error unless the limit is a finite number, 0 or more.
func (l SpeedLimit) Check() error { return limits.Distance("speed_limit", l.Limit) }

// For returns the limit in metres a second, for a robot of some top speed.
func (l SpeedLimit) For(speed float64) float64 {
	if l.Percentage {
		return speed * l.Limit / 100
	}
	return l.Limit
}
