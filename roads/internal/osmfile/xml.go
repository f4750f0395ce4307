package osmfile

import (
	"bufio"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/paulmach/osm"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

// tokenFilter passes on the elements of a document with their names in lower case, and only the attributes
// that routing needs, checked.
type tokenFilter struct {
	*xml.Decoder
	input   *tokenLimit
	depth   int
	deleted bool // the last node or way is one that an editor or a history marks as gone
}

// tokenLimit bounds what is read for one token, which the decoder would buffer whatever its size.
type tokenLimit struct {
	io.Reader
	taken int
}

func (m *tokenLimit) Read(p []byte) (int, error) {
	if m.taken > limits.LineBytes {
		return 0, fmt.Errorf("one element or text is over the limit of %d MiB", limits.LineBytes>>20)
	}
	n, err := m.Reader.Read(p)
	m.taken += n
	return n, err
}

var needed = map[string][]string{"node": {"id", "lat", "lon"}, "way": {"id"}, "nd": {"ref"}, "tag": {"k", "v"}}

const maxDepth = 32

func (t *tokenFilter) Token() (xml.Token, error) {
	t.input.taken = 0
	token, err := t.RawToken()
	switch e := token.(type) {
	case xml.StartElement:
		t.depth++
		if t.depth > maxDepth {
			return nil, fmt.Errorf("nesting is over the limit of %d levels", maxDepth)
		}
		return t.start(e)
	case xml.EndElement:
		t.depth--
		return xml.EndElement{Name: xml.Name{Local: strings.ToLower(e.Name.Local)}}, err
	}
	return token, err
}

func (t *tokenFilter) start(e xml.StartElement) (xml.Token, error) {
	out := xml.StartElement{Name: xml.Name{Local: strings.ToLower(e.Name.Local)}}
	value := func(name string) (string, bool) {
		i := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return strings.EqualFold(a.Name.Local, name) })
		if i < 0 {
			return "", false
		}
		return e.Attr[i].Value, true
	}
	if out.Name.Local == "node" || out.Name.Local == "way" {
		action, _ := value("action")
		visible, _ := value("visible")
		t.deleted = strings.EqualFold(action, "delete") || strings.EqualFold(visible, "false")
		if t.deleted {
			return out, nil
		}
	}
	for _, name := range needed[out.Name.Local] {
		v, ok := value(name)
		if !ok {
			return nil, fmt.Errorf("<%s> has no %s", out.Name.Local, name)
		}
		if out.Name.Local != "tag" {
			if _, err := textio.Float(name, strings.TrimSpace(v)); err != nil {
				return nil, err
			}
		}
		out.Attr = append(out.Attr, xml.Attr{Name: xml.Name{Local: name}, Value: v})
	}
	return out, nil
}

func (m *Map) readXML(ctx context.Context, r *bufio.Reader) error {
	text := textio.Decode(r)
	input := &tokenLimit{Reader: text}
	t := &tokenFilter{Decoder: xml.NewDecoder(input), input: input}
	t.CharsetReader = func(name string, in io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(name), "utf") || text != io.Reader(r) {
			return in, nil // its first bytes have settled it
		}
		charset, err := ianaindex.IANA.Encoding(name)
		if err != nil || charset == nil {
			return nil, errors.New("unknown encoding")
		}
		return charset.NewDecoder().Reader(in), nil
	}
	err := m.decode(ctx, t)
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = fmt.Errorf("not valid OSM XML: %s", syntax.Msg)
	}
	line, _ := t.InputPos()
	return textio.At(line, err)
}

func (m *Map) decode(ctx context.Context, t *tokenFilter) error {
	decoder := xml.NewTokenDecoder(t)
	rooted := false
	for ctx.Err() == nil {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && rooted {
			return nil
		}
		start, ok := token.(xml.StartElement)
		if errors.Is(err, io.EOF) || ok && !rooted && start.Name.Local != "osm" {
			return errors.New("it is neither OSM XML, with an <osm> element, nor PBF")
		} else if err != nil {
			return err
		}
		var object osm.Object
		rooted = rooted || ok
		switch start.Name.Local {
		case "node":
			object = new(osm.Node)
		case "way":
			object = new(osm.Way)
		default:
			continue
		}
		if err := decoder.DecodeElement(object, &start); err != nil {
			return err
		}
		if !t.deleted {
			if err := m.add(object); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}
