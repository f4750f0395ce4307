//go:build ros

package wire

import "github.com/tiiuae/rclgo/pkg/rclgo"

// Reliable resends lost messages.
func Reliable(depth int) rclgo.QosProfile {
	q := rclgo.NewDefaultQosProfile()
	q.Depth = depth
	q.Reliability = rclgo.ReliabilityReliable
	q.Durability = rclgo.DurabilityVolatile
	return q
}

// Latched is Reliable, and also gives a late subscriber the last messages.
func Latched(depth int) rclgo.QosProfile {
	q := Reliable(depth)
	q.Durability = rclgo.DurabilityTransientLocal
	return q
}

// BestEffort resends nothing.
func BestEffort(depth int) rclgo.QosProfile {
	q := Reliable(depth)
	q.Reliability = rclgo.ReliabilityBestEffort
	return q
}
