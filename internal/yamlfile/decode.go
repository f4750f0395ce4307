package yamlfile

import (
	"cmp"
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/shadowplan/shadowplan/internal/textio"
)

// Decode fills a pointer to a struct by its yaml tags. Keys match in any letter case; unknown and repeated ones
// are errors, and so is the absence of a field that is tagged need:"true". Numbers must be finite. A section with nothing
// in it keeps its defaults. A field named Line receives the line on which its struct begins. An [encoding.TextUnmarshaler]
// may be given as a string, or as a flat list, which it gets as the text of that list.
func Decode(root *yaml.Node, into any) error {
	return new(decoder).decode(root, reflect.ValueOf(into).Elem(), "")
}

// ReadKnown decodes a file in another program's format. It is as [Decode], but passes over unknown keys, and returns a
// sentence about each.
func ReadKnown(path string, into any) (ignored []string, err error) {
	root, err := Parse(path)
	if err != nil {
		return nil, err
	}
	d := decoder{lenient: true}
	err = d.decode(root, reflect.ValueOf(into).Elem(), "")
	return d.ignored, textio.In(path, err)
}

type decoder struct {
	lenient bool // about unknown keys
	ignored []string
}

func fail(n *yaml.Node, format string, args ...any) error {
	return textio.At(n.Line, fmt.Errorf(format, args...))
}

func (d *decoder) decode(n *yaml.Node, v reflect.Value, name string) error {
	if n.Alias != nil {
		n = n.Alias
	}
	if reader, reads := v.Addr().Interface().(encoding.TextUnmarshaler); reads {
		if text, ok := textOf(n); ok {
			return textio.At(n.Line, reader.UnmarshalText([]byte(text)))
		}
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return d.decode(n, v.Elem(), name)
	case reflect.Struct:
		return d.decodeStruct(n, v, name)
	case reflect.Slice, reflect.Array:
		return d.decodeList(n, v, name)
	}
	if n.Kind != yaml.ScalarNode || n.Tag == "!!null" {
		return fail(n, "%s needs a single value", name)
	}
	switch v.Kind() {
	case reflect.Float64:
		f, err := textio.Float(name, n.Value)
		v.SetFloat(f)
		return textio.At(n.Line, err)
	case reflect.Int, reflect.Int64:
		i, err := strconv.ParseInt(strings.TrimSuffix(n.Value, ".0"), 10, 64)
		if err != nil {
			return fail(n, "%s is %.40q; want a whole number", name, n.Value)
		}
		v.SetInt(i)
	case reflect.Bool:
		i := slices.Index([]string{"false", "true", "no", "yes", "off", "on", "0", "1"}, strings.ToLower(n.Value))
		if i < 0 {
			return fail(n, "%s is %.40q; want true or false", name, n.Value)
		}
		v.SetBool(i%2 == 1)
	default:
		v.SetString(n.Value)
	}
	return nil
}

// textOf returns a string, or a list of single values as it is written on one line.
func textOf(n *yaml.Node) (text string, ok bool) {
	if n.Kind != yaml.SequenceNode || len(n.Content) == 0 {
		return n.Value, n.Tag == "!!str"
	}
	values := make([]string, len(n.Content))
	for i, item := range n.Content {
		if item = cmp.Or(item.Alias, item); item.Kind != yaml.ScalarNode || item.Value == "" {
			return "", false
		}
		values[i] = item.Value
	}
	return "[" + strings.Join(values, ", ") + "]", true
}

func (d *decoder) decodeList(n *yaml.Node, v reflect.Value, name string) error {
	switch {
	case n.Tag == "!!null" && v.Kind() == reflect.Slice:
		return nil
	case n.Kind != yaml.SequenceNode:
		return fail(n, "%s must be a list", name)
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), len(n.Content), len(n.Content)))
	case len(n.Content) > v.Len():
		return fail(n, "%s has %d values; want %d (is one written with a decimal comma?)", name, len(n.Content), v.Len())
	case len(n.Content) < v.Len():
		return fail(n, "%s has %d values; want %d", name, len(n.Content), v.Len())
	}
	for i, item := range n.Content {
		if err := d.decode(item, v.Index(i), name+"["+strconv.Itoa(i)+"]"); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) decodeStruct(n *yaml.Node, v reflect.Value, name string) error {
	prefix := name + "."
	if name == "" {
		name, prefix = "the file", ""
	}
	if n.Kind != yaml.MappingNode && n.Tag != "!!null" {
		return fail(n, "%s must be a set of keys and values", name)
	}
	var keys []string
	var fields []reflect.StructField
	for field, value := range v.Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if field.Name == "Line" {
			value.SetInt(int64(n.Line))
		} else if key != "" && key != "-" {
			keys = append(keys, key)
			fields = append(fields, field)
		}
	}
	seen := make([]bool, len(keys))
	for pair := range slices.Chunk(n.Content, 2) {
		key := pair[0]
		i := slices.Index(keys, strings.ToLower(key.Value))
		switch {
		case i < 0 && (key.Tag == "!!int" || key.Tag == "!!float"):
			return fail(key, "%s has the stray number %s: is it the rest of one with a decimal comma?", name, key.Value)
		case i < 0 && d.lenient:
			d.ignored = append(d.ignored, fmt.Sprintf("line %d: the unknown key %.40q is ignored; %s", key.Line, key.Value, textio.Suggest(key.Value, keys)))
			continue
		case i < 0:
			return fail(key, "unknown key %.40q in %s; %s", key.Value, name, textio.Suggest(key.Value, keys))
		case seen[i]:
			return fail(key, "%s%s is repeated", prefix, keys[i])
		}
		seen[i] = true
		if err := d.decode(pair[1], v.FieldByIndex(fields[i].Index), prefix+keys[i]); err != nil {
			return err
		}
	}
	for i, field := range fields {
		if !seen[i] && field.Tag.Get("need") != "" {
			return fail(n, "%s%s is missing", prefix, keys[i])
		}
	}
	return nil
}
