// Package distro holds all that differs between the interfaces of Humble, Jazzy, Kilted and Lyrical. It goes by the fields of the messages
// that are installed, since Nav2 has also added some within a distribution. cmake/distro.cmake does the same for the trees.
package distro

import "reflect"

// field returns a field of a pointer to a message, by the names that lead to it. It is not valid if the message lacks it.
func field(message any, names ...string) reflect.Value {
	v := reflect.ValueOf(message).Elem()
	for _, name := range names {
		if v.Kind() != reflect.Struct {
			return reflect.Value{}
		}
		v = v.FieldByName(name)
	}
	return v
}

// get returns the value of a field, or the zero value if there is none of that type.
func get[T any](message any, names ...string) (value T) {
	if f := field(message, names...); f.IsValid() {
		value, _ = f.Interface().(T)
	}
	return value
}

// values holds a value for each of some fields.
type values map[string]any

// fill sets those of the fields that a message has. A value may be the values of a message within it.
func (all values) fill(message any) {
	for name, value := range all {
		f := field(message, name)
		if !f.IsValid() {
			continue
		}
		if inner, ok := value.(values); ok {
			inner.fill(f.Addr().Interface())
		} else {
			f.Set(reflect.ValueOf(value).Convert(f.Type()))
		}
	}
}
