package maneuver

import "github.com/shadowplan/shadowplan/internal/rung"

// Aim says how safe a way should be. It pays for the risk that it takes beyond the allowed level of each obstacle.
type Aim struct {
	Allowed []int
	// Price is the effort that a risk of 1 is worth.
	Price float64
	// Trade is the risk up to which polishing may take a way deeper into one obstacle, to bring it out of another.
	Trade float64
}

// toll returns what a level of an obstacle costs.
func (a Aim) toll(risks []float64, obstacle, level int) float64 {
	if allowed := a.Allowed[obstacle]; level > allowed {
		return a.Price * (rung.Risk(risks, level) - rung.Risk(risks, allowed))
	}
	return 0
}
