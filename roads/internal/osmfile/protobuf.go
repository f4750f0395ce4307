package osmfile

import (
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// field is one field of a protobuf message, with either bytes or a number.
type field struct {
	number protowire.Number
	bytes  []byte
	value  uint64
}

// fields returns those of a message's fields that are listed, each of which must have its wire type.
func fields(message []byte, ofBytes, ofNumbers []protowire.Number) (found []field, err error) {
	for len(message) > 0 {
		number, kind, n := protowire.ConsumeField(message)
		if n < 0 {
			return nil, errDamaged
		}
		_, _, tag := protowire.ConsumeTag(message)
		f := field{number: number}
		isBytes := slices.Contains(ofBytes, number)
		isNumber := slices.Contains(ofNumbers, number)
		switch {
		case isBytes && kind == protowire.BytesType:
			f.bytes, _ = protowire.ConsumeBytes(message[tag:])
			found = append(found, f)
		case isNumber && kind == protowire.VarintType:
			f.value, _ = protowire.ConsumeVarint(message[tag:])
			found = append(found, f)
		case isBytes || isNumber:
			return nil, errDamaged
		}
		message = message[n:]
	}
	return found, nil
}

func message(parts ...field) []byte {
	out := []byte{}
	for _, f := range parts {
		if f.bytes != nil {
			out = protowire.AppendBytes(protowire.AppendTag(out, f.number, protowire.BytesType), f.bytes)
		} else {
			out = protowire.AppendVarint(protowire.AppendTag(out, f.number, protowire.VarintType), f.value)
		}
	}
	return out
}

func get(found []field, number protowire.Number) field {
	for _, f := range found {
		if f.number == number {
			return f
		}
	}
	return field{number: number}
}

type numbers = []protowire.Number

// packedBelow reports whether data is whole varints, and if bounded, all below limit.
func packedBelow(data []byte, bounded bool, limit uint64) bool {
	for len(data) > 0 {
		v, n := protowire.ConsumeVarint(data)
		if n < 0 || bounded && v >= limit {
			return false
		}
		data = data[n:]
	}
	return true
}

// count returns the number of packed varints. Each ends in a byte without its high bit.
func count(varints []byte) (n int) {
	for _, b := range varints {
		n += int(^b >> 7)
	}
	return n
}
