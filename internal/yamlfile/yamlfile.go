// Package yamlfile decodes YAML files strictly, with errors that name the line and the field.
package yamlfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

var indentation = regexp.MustCompile(`(?m)^[ \t]*\t`)

// Parse returns the root of a file's only document. Tabs may stand for indentation.
func Parse(path string) (*yaml.Node, error) {
	text, err := textio.Text(path, limits.YAMLBytes)
	if err != nil {
		return nil, err
	}
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")) // as pasted from a web page
	// The parser needs some 200 bytes per value, so the marks that can begin one are counted first.
	marks := 0
	for _, mark := range []string{",", "[", ":", "- ", "-\n", "?"} {
		marks += bytes.Count(text, []byte(mark))
	}
	if marks > limits.YAMLNodes {
		return nil, textio.In(path, errTooMany)
	}
	root, err := parse(text)
	for width := 2; err != nil && width <= 8 && indentation.Match(text); width *= 2 {
		spaces := bytes.Repeat([]byte(" "), width)
		untab := func(indent []byte) []byte { return bytes.ReplaceAll(indent, []byte("\t"), spaces) }
		root, err = parse(indentation.ReplaceAllFunc(text, untab))
	}
	if err == nil {
		budget := limits.YAMLNodes
		err = measure(root, 0, &budget)
	}
	return root, textio.In(path, err)
}

func parse(text []byte) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var document, second yaml.Node
	switch err := decoder.Decode(&document); {
	case errors.Is(err, io.EOF):
		return nil, errors.New("the file is empty")
	case err != nil:
		return nil, syntaxError(err)
	}
	switch err := decoder.Decode(&second); {
	case errors.Is(err, io.EOF):
	case err != nil:
		return nil, syntaxError(err)
	case second.Content[0].Tag != "!!null":
		return nil, textio.At(second.Line, errors.New("a second document; want one"))
	}
	return document.Content[0], nil
}

func syntaxError(err error) error {
	if strings.Contains(err.Error(), "exceeded max depth") {
		return errTooDeep
	}
	return errors.New(strings.TrimPrefix(err.Error(), "yaml: ") + " (not valid YAML)")
}

var (
	errTooDeep = fmt.Errorf("nesting is over the limit of %d levels", limits.YAMLDepth)
	errTooMany = fmt.Errorf("the file is over the limit of %d values, with its aliases expanded", limits.YAMLNodes)
)

// measure bounds the tree with its aliases expanded, which also ends cycles.
func measure(n *yaml.Node, depth int, budget *int) error {
	*budget--
	if *budget < 0 {
		return errTooMany
	}
	if depth > limits.YAMLDepth {
		return textio.At(n.Line, errTooDeep)
	}
	if n.Alias != nil {
		return measure(n.Alias, depth+1, budget)
	}
	for _, child := range n.Content {
		if err := measure(child, depth+1, budget); err != nil {
			return err
		}
	}
	return nil
}
