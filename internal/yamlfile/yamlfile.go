// Package yamlfile decodes YAML files strictly, with errors that name the line and the field.
package yamlfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/shadowplan/shadowplan/internal/limits"
	"github.com/shadowplan/shadowplan/internal/textio"
)

var indentation = regexp.MustCompile(`(?m)^[ \t]*\t`)

// Parse returns the root of a file's only document. Tabs may stand for indentation.
func Parse(path string) (*yaml.Node, error) {
	documents, err := parseFile(path)
	if err != nil {
		return nil, err
	}
	if len(documents) == 0 {
		return nil, textio.In(path, errors.New("the file is empty"))
	}
	if i := slices.IndexFunc(documents[1:], hasContent); i >= 0 {
		return nil, textio.In(path, textio.At(documents[1+i].Line, errors.New("a second document; want one")))
	}
	return documents[0].Content[0], nil
}

// ParseAll is Parse for a file of any number of documents. It leaves out the empty ones.
func ParseAll(path string) (roots []*yaml.Node, err error) {
	documents, err := parseFile(path)
	for _, document := range documents {
		if hasContent(document) {
			roots = append(roots, document.Content[0])
		}
	}
	return roots, err
}

func hasContent(document *yaml.Node) bool { return document.Content[0].Tag != "!!null" }

func parseFile(path string) (documents []*yaml.Node, err error) {
	text, err := textio.Text(path, limits.YAMLBytes)
	if err != nil {
		return nil, err
	}
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")) // as pasted from a web page
	// The parser needs some 200 bytes per value, so the marks that can begin one are counted first.
	marks := 0
	for _, mark := range []string{",", "[", ":", "- ", "-\n", "---", "?"} {
		marks += bytes.Count(text, []byte(mark))
	}
	if marks > limits.YAMLNodes {
		return nil, textio.In(path, errTooMany)
	}
	documents, err = parse(text)
	for width := 2; err != nil && width <= 8 && indentation.Match(text); width *= 2 {
		spaces := bytes.Repeat([]byte(" "), width)
		untab := func(indent []byte) []byte { return bytes.ReplaceAll(indent, []byte("\t"), spaces) }
		documents, err = parse(indentation.ReplaceAllFunc(text, untab))
	}
	budget := limits.YAMLNodes
	for i := 0; i < len(documents) && err == nil; i++ {
		err = measure(documents[i].Content[0], 0, &budget)
	}
	return documents, textio.In(path, err)
}

func parse(text []byte) (documents []*yaml.Node, err error) {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	for {
		document := new(yaml.Node)
		switch err := decoder.Decode(document); {
		case errors.Is(err, io.EOF):
			return documents, nil
		case err != nil:
			return nil, syntaxError(err)
		}
		documents = append(documents, document)
	}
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
