package osmfile

import (
	"errors"
	"iter"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

var errDamaged = errors.New("a PBF block is damaged")

// message is a protobuf message, whose fields are looked up by number. A fault in it, or in a message
// inside it, sets damaged and reads as an absent field.
type message struct {
	data    []byte
	damaged *bool
}

func newMessage(data []byte) message { return message{data, new(bool)} }

func (m message) err() error {
	if *m.damaged {
		return errDamaged
	}
	return nil
}

// fields yields the wire type and the encoded value of each occurrence of a field.
func (m message) fields(field protowire.Number) iter.Seq2[protowire.Type, []byte] {
	return func(yield func(protowire.Type, []byte) bool) {
		for rest := m.data; len(rest) > 0; {
			number, kind, size := protowire.ConsumeField(rest)
			if size < 0 {
				*m.damaged = true
				return
			}
			if number == field {
				_, _, tag := protowire.ConsumeTag(rest)
				if !yield(kind, rest[tag:size]) {
					return
				}
			}
			rest = rest[size:]
		}
	}
}

// children yields each message or string of a repeated field.
func (m message) children(field protowire.Number) iter.Seq[message] {
	return func(yield func(message) bool) {
		for kind, value := range m.fields(field) {
			if kind != protowire.BytesType {
				*m.damaged = true
				return
			}
			data, _ := protowire.ConsumeBytes(value)
			if !yield(message{data, m.damaged}) {
				return
			}
		}
	}
}

// child returns a message or a string, whose data is nil if it is absent.
func (m message) child(field protowire.Number) message {
	last := message{nil, m.damaged}
	for c := range m.children(field) {
		last = c
	}
	return last
}

// number returns an integer field, or fallback if it is absent.
func (m message) number(field protowire.Number, fallback int64) int64 {
	for kind, value := range m.fields(field) {
		*m.damaged = *m.damaged || kind != protowire.VarintType
		v, _ := protowire.ConsumeVarint(value)
		fallback = int64(v)
	}
	return fallback
}

// signed returns an integer field of type sint64, which must be present.
func (m message) signed(field protowire.Number) int64 {
	one := m.deltas(field)
	if len(one) != 1 {
		*m.damaged = true
		return 0
	}
	return one[0]
}

// numbers returns a repeated integer field, packed or not.
func (m message) numbers(field protowire.Number) (list []int64) {
	for kind, value := range m.fields(field) {
		if kind == protowire.BytesType {
			value, _ = protowire.ConsumeBytes(value)
		}
		list = slices.Grow(list, len(value)) // a number takes a byte at least
		for len(value) > 0 {
			v, size := protowire.ConsumeVarint(value)
			if size < 0 || kind != protowire.BytesType && kind != protowire.VarintType {
				*m.damaged = true
				return nil
			}
			list = append(list, int64(v))
			value = value[size:]
		}
	}
	return list
}

// deltas returns a repeated sint64 field in which each entry is stored as its difference from the last.
func (m message) deltas(field protowire.Number) []int64 {
	list := m.numbers(field)
	sum := int64(0)
	for i, v := range list {
		sum += protowire.DecodeZigZag(uint64(v))
		list[i] = sum
	}
	return list
}
