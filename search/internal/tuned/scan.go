package tuned

import "math/bits"

const slots = 16

// signature is a coarse picture of a state, for rejecting most dominance tests cheaply. Slot s, of
// 16 bits, holds the weights of the obstacles whose number is s modulo 16. The slots of a label
// that is worth keeping sum to less than 2^15.
type signature [slots / 4]uint64

// shiftFor returns the shift that brings weights up to heaviest into a slot's range.
func shiftFor(heaviest int64) uint { return uint(max(0, bits.Len64(uint64(heaviest))-15)) }

// add adds an obstacle's weight, in the signature's unit, to its slot.
func (s *signature) add(obstacle int32, units int64) {
	s[obstacle>>2&3] += uint64(units) << (obstacle & 3 * 16)
}

// scanPortable returns the last label that is no longer than length and whose slots exceed those of
// sig by at most allowance in all, or -1.
func scanPortable(labels []closedLabel, sig *signature, length, allowance int64) int {
	const high, ones = 0x8000800080008000, 0x0001000100010001
	for i := len(labels) - 1; i >= 0; i-- {
		l := &labels[i]
		if l.length > length {
			continue
		}
		var excess uint64
		for k, a := range &l.signature {
			d := (a | high) - sig[k] // a slot keeps its high bit unless it went below zero
			keep := d & high
			excess += d & (keep - keep>>15)
		}
		if int64(excess*ones>>48) <= allowance {
			return i
		}
	}
	return -1
}
