// Package param gives a node its parameters, which rclgo does not. A [Table] binds each name to a
// variable, as package flag does. It reads the command line and its files, and backs the six services.
package param

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// Type is what a parameter can be.
type Type interface {
	bool | int64 | float64 | string | []float64 | []string
}

// Param is one parameter, bound to its variable.
type Param struct {
	name, description string
	variable          reflect.Value
	initial           any
	min, max          float64 // of a number
	takesList         bool
	check             func(value any) error
}

// Declare binds a variable to a name, with its default. A number also needs [Param.Within].
func Declare[T Type](variable *T, name string, initial T, description string) Param {
	return Param{name: name, description: description, variable: reflect.ValueOf(variable).Elem(), initial: initial}
}

// Within gives a number its range.
func (p Param) Within(lo, hi float64) Param {
	p.min, p.max = lo, hi
	return p
}

// OrList lets a string be given as a list, or as a list of lists. It then holds the list as YAML writes it on one line.
func (p Param) OrList() Param {
	p.takesList = true
	return p
}

// Checked is Declare for a parameter whose values must pass a check.
func Checked[T Type](variable *T, name string, initial T, description string, check func(name string, value T) error) Param {
	p := Declare(variable, name, initial, description)
	p.check = func(value any) error { return check(name, value.(T)) }
	return p
}

// Table is all of a node's parameters.
type Table []Param

// Reset gives each parameter its default.
func (t Table) Reset() {
	for _, p := range t {
		p.variable.Set(reflect.ValueOf(p.initial))
	}
}

// Check returns an error if a variable holds a value that Set would refuse.
func (t Table) Check() error {
	for _, p := range t {
		if err := p.accepts(p.variable.Interface()); err != nil {
			return err
		}
	}
	return nil
}

// Only returns the parameters that have some names.
func (t Table) Only(names ...string) Table {
	return slices.DeleteFunc(slices.Clone(t), func(p Param) bool { return !slices.Contains(names, p.name) })
}

// find returns a parameter, whatever the letter case of its name.
func (t Table) find(name string) (Param, error) {
	var names []string
	for _, p := range t {
		if strings.EqualFold(p.name, name) {
			return p, nil
		}
		names = append(names, p.name)
	}
	return Param{}, fmt.Errorf("unknown parameter %.80q; %s", name, textio.Suggest(name, names))
}

// Set changes one parameter, or leaves it and says why. The value is a bool, int64, float64 or
// string, or a slice of such. An integer is accepted for a float, a whole float for an integer, and a
// string for what it spells. A slice is replaced, never changed.
func (t Table) Set(name string, value any) error {
	p, err := t.find(name)
	if err != nil {
		return err
	}
	if p.takesList && reflect.ValueOf(value).Kind() == reflect.Slice {
		value = spell(reflect.ValueOf(value))
	}
	value, err = convert(p.name, p.spelt(value), p.variable.Type())
	if err != nil {
		return err
	}
	if err := p.accepts(value); err != nil {
		return err
	}
	p.variable.Set(reflect.ValueOf(value))
	return nil
}

func (p Param) accepts(value any) error {
	if p.check != nil {
		return p.check(value)
	}
	switch x := value.(type) {
	case float64:
		return limits.Within(p.name, x, p.min, p.max)
	case int64:
		return limits.Within(p.name, float64(x), p.min, p.max)
	}
	return nil
}

func spell(v reflect.Value) string {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = v.Elem()
	}
	if v.Kind() != reflect.Slice {
		return fmt.Sprint(v)
	}
	items := make([]string, v.Len())
	for i := range items {
		items[i] = spell(v.Index(i))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

var kindNames = map[reflect.Kind]string{
	reflect.Bool:    "true or false",
	reflect.Int64:   "a whole number",
	reflect.Float64: "a number",
	reflect.String:  "a string",
	reflect.Slice:   "a list",
}

// convert returns the value as the wanted type.
func convert(name string, value any, want reflect.Type) (any, error) {
	got := reflect.ValueOf(value)
	switch {
	case want.Kind() == reflect.Slice && got.Kind() == reflect.Slice:
		return convertList(name, got, want)
	case want.Kind() == reflect.Float64 && got.Kind() == reflect.Int64:
		return float64(got.Int()), nil
	case want.Kind() == reflect.Int64 && got.Kind() == reflect.Float64 && got.Float() == float64(int64(got.Float())):
		return int64(got.Float()), nil
	case want.Kind() == reflect.Float64 && got.Kind() == reflect.String:
		// This error names a decimal comma.
		if _, err := textio.Float(name, got.String()); err != nil {
			return nil, err
		}
	case got.IsValid() && got.Type() == want:
		return value, nil
	}
	return nil, fmt.Errorf("%s is %.80q; want %s", name, fmt.Sprint(value), kindNames[want.Kind()])
}

func convertList(name string, items reflect.Value, want reflect.Type) (any, error) {
	list := reflect.Zero(want)
	for i := range items.Len() {
		item, err := convert(name, items.Index(i).Interface(), want.Elem())
		if err != nil {
			return nil, err
		}
		list = reflect.Append(list, reflect.ValueOf(item))
	}
	return list.Interface(), nil
}

// List returns the names under any of the prefixes, to a depth in dotted parts, and their own
// prefixes, as ROS's list_parameters does. No prefixes means all, and a depth of 0 any.
func (t Table) List(prefixes []string, depth uint64) (names, groups []string) {
	shallow := func(name string) bool { return depth == 0 || uint64(strings.Count(name, ".")) < depth }
	for _, p := range t {
		under := func(prefix string) bool {
			rest, ok := strings.CutPrefix(p.name, prefix+".")
			return p.name == prefix || ok && shallow(rest)
		}
		listed := len(prefixes) == 0 && shallow(p.name) || slices.ContainsFunc(prefixes, under)
		if !listed {
			continue
		}
		names = append(names, p.name)
		if group, _, ok := strings.Cut(p.name, "."); ok && !slices.Contains(groups, group) {
			groups = append(groups, group)
		}
	}
	return names, groups
}
