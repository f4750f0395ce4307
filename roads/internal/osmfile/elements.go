package osmfile

import (
	"bufio"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/ianaindex"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

const maxDepth = 32

var errNeither = errors.New("it is neither OSM XML, with an <osm> element, nor PBF")

// element is the start of an XML element. Its name is in lower case.
type element struct {
	name       string
	attributes []xml.Attr
}

func (e element) text(name string) (value string, present bool) {
	for _, a := range e.attributes {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value, true
		}
	}
	return "", false
}

// word returns an attribute without the space round it, or "" if it is absent.
func (e element) word(name string) string {
	value, _ := e.text(name)
	return strings.TrimSpace(value)
}

func (e element) require(names ...string) error {
	for _, name := range names {
		if _, present := e.text(name); !present {
			return fmt.Errorf("<%s> has no %s", e.name, name)
		}
	}
	return nil
}

func (e element) id(name string) (int64, error) {
	if err := e.require(name); err != nil {
		return 0, err
	}
	id, err := strconv.ParseInt(e.word(name), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%s is %.40q; want a whole number", name, e.word(name))
	}
	return id, nil
}

// document walks the elements of an XML file, within limits.
type document struct {
	ctx     context.Context
	decoder *xml.Decoder
	input   *tokenLimit
	open    []string // the names of the elements that have not ended, outermost first
	text    []byte   // the last text that was passed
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

// readDocument calls read with each <osm> element, and gives any error its line.
func readDocument(ctx context.Context, r *bufio.Reader, read func(*document) error) error {
	decoded := textio.Decode(r)
	text := bufio.NewReader(decoded)
	head, _ := text.Peek(256)
	head = bytes.TrimSpace(head)
	if bytes.HasPrefix(head, []byte("{")) {
		return errors.New("it is JSON; want OSM XML or PBF, for which an Overpass query begins with [out:xml]")
	}
	isMarkup := len(head) == 0 || head[0] == '<'

	d := &document{ctx: ctx, input: &tokenLimit{Reader: text}}
	d.decoder = xml.NewDecoder(d.input)
	d.decoder.CharsetReader = func(name string, in io.Reader) (io.Reader, error) {
		if strings.HasPrefix(strings.ToLower(name), "utf") || decoded != io.Reader(r) {
			return in, nil // its first bytes have settled it
		}
		charset, err := ianaindex.IANA.Encoding(name)
		if err != nil || charset == nil {
			return nil, errors.New("unknown encoding")
		}
		return charset.NewDecoder().Reader(in), nil
	}
	rooted := false
	err := d.children(func(e element) error {
		if !rooted && e.name != "osm" {
			return errNeither
		}
		rooted = true
		return read(d)
	})
	if !rooted && ctx.Err() == nil && (err == nil || !isMarkup) {
		return errNeither
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		err = fmt.Errorf("not valid OSM XML: %.120s", syntax.Msg)
	}
	line, _ := d.decoder.InputPos()
	return textio.At(line, err)
}

// children calls visit with each child of the innermost open element, until that ends. What visit
// does not read of a child is skipped.
func (d *document) children(visit func(element) error) error {
	depth := len(d.open)
	for len(d.open) >= depth {
		d.input.taken = 0
		token, err := d.decoder.RawToken()
		if errors.Is(err, io.EOF) {
			return d.endOfFile()
		}
		switch t := token.(type) {
		case xml.StartElement:
			e := element{strings.ToLower(t.Name.Local), t.Attr}
			if err = d.begin(e.name); err == nil && len(d.open) == depth+1 {
				err = visit(e)
			}
		case xml.EndElement:
			err = d.end(strings.ToLower(t.Name.Local))
		case xml.CharData:
			d.text = append(d.text[:0], t...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// skip passes over the rest of the innermost open element.
func (d *document) skip() error { return d.children(func(element) error { return nil }) }

func (d *document) begin(name string) error {
	d.open = append(d.open, name)
	if len(d.open) > maxDepth {
		return fmt.Errorf("nesting is over the limit of %d levels", maxDepth)
	}
	return d.ctx.Err()
}

func (d *document) end(name string) error {
	if len(d.open) == 0 {
		return &xml.SyntaxError{Msg: fmt.Sprintf("</%s> ends nothing", name)}
	}
	if innermost := d.open[len(d.open)-1]; innermost != name {
		return &xml.SyntaxError{Msg: fmt.Sprintf("<%s> is ended by </%s>", innermost, name)}
	}
	d.open = d.open[:len(d.open)-1]
	return nil
}

func (d *document) endOfFile() error {
	if len(d.open) > 0 {
		return &xml.SyntaxError{Msg: fmt.Sprintf("the file is cut short, inside <%s>", d.open[len(d.open)-1])}
	}
	return nil
}
