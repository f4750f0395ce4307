package param

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/shadowplan/shadowplan/internal/textio"
	"github.com/shadowplan/shadowplan/internal/yamlfile"
)

// Override is the argument of one --params-file or -p.
type Override struct {
	File bool
	Text string
}

// Split takes the parameters out of a command line. rcl would parse them too, but knows neither the
// lines of a file nor any encoding but UTF-8.
func Split(args []string) (rest []string, overrides []Override) {
	inROS := false
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if inROS && i+1 < len(args) && (arg == "--params-file" || arg == "-p" || arg == "--param") {
			overrides = append(overrides, Override{arg == "--params-file", args[i+1]})
			i++
			continue
		}
		inROS = arg == "--ros-args" || inROS && arg != "--"
		rest = append(rest, arg)
	}
	return rest, overrides
}

// Load applies the overrides in order, for the node with this fully qualified name. An unknown
// parameter is a warning, and a bad value an error. A section for every node does not change the parameters in ownOnly.
func (t Table) Load(node string, overrides []Override, ownOnly ...string) (warnings []string, err error) {
	l := &loader{table: t, node: node, ownOnly: ownOnly}
	for _, o := range overrides {
		l.source, l.forAll = o.Text, false
		if o.File {
			err = l.file(o.Text)
		} else {
			err = l.argument(o.Text)
		}
		if err != nil {
			return nil, err
		}
	}
	return l.warnings, nil
}

type loader struct {
	table        Table
	node, source string
	warnings     []string
	sections     int // of this file, that name this node
	ownOnly      []string
	forAll       bool // the present section is for every node
}

func (l *loader) argument(text string) error {
	name, value, ok := strings.Cut(text, ":=")
	if !ok {
		return fmt.Errorf("-p %s: want NAME:=VALUE", text)
	}
	if node, own, ok := strings.Cut(name, ":"); ok {
		if !strings.HasSuffix(l.node, "/"+node) {
			return nil
		}
		name = own
	}
	n, err := parseValue(value)
	if err != nil {
		return fmt.Errorf("-p %s: %w", text, err)
	}
	return l.set(name, n, 0)
}

// parseValue reads one value, as it is typed on a command line.
func parseValue(text string) (*yaml.Node, error) {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil || len(document.Content) == 0 {
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str"}, err
	}
	return document.Content[0], nil
}

func (l *loader) file(path string) error {
	roots, err := yamlfile.ParseAll(path)
	if err != nil {
		return err
	}
	l.sections = 0
	for _, root := range roots {
		if err := l.section(root, ""); err != nil {
			return textio.In(path, err)
		}
	}
	if l.sections == 0 && len(roots) > 0 {
		l.warnings = append(l.warnings, fmt.Sprintf("%s has no section for %s; a section named /** is for every node", path, l.node))
	}
	return nil
}

const sectionKey = "ros__parameters"

// section walks the keys that spell a node's name, down to its parameters.
func (l *loader) section(n *yaml.Node, pattern string) error {
	if n.Kind != yaml.MappingNode {
		return textio.At(n.Line, fmt.Errorf("a value outside %q; is that key missing or misspelt?", sectionKey))
	}
	for pair := range slices.Chunk(n.Content, 2) {
		var err error
		switch key := pair[0].Value; {
		case !strings.EqualFold(key, sectionKey):
			err = l.section(resolved(pair[1]), pattern+"/"+strings.Trim(key, "/"))
		case pattern == "":
			err = textio.At(pair[0].Line, fmt.Errorf("%s needs a node's name, or /**, above it", sectionKey))
		case matches(pattern, l.node):
			l.sections++
			l.forAll = strings.HasSuffix(pattern, "*")
			err = l.group(resolved(pair[1]), "", map[string]bool{})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// matches follows ROS: * is one part of a name, and ** any number of them.
func matches(pattern, node string) bool {
	quoted := regexp.QuoteMeta(strings.ToValidUTF8(pattern, ""))
	expression := strings.NewReplacer(`/\*\*`, `(/\w+)*`, `/\*`, `/\w+`).Replace(quoted)
	ok, _ := regexp.MatchString("(?i)^"+expression+"$", node) // one too large to compile matches nothing
	return ok
}

func resolved(n *yaml.Node) *yaml.Node {
	if n.Alias != nil {
		return n.Alias
	}
	return n
}

func (l *loader) group(n *yaml.Node, prefix string, seen map[string]bool) error {
	if n.Kind != yaml.MappingNode && n.Tag != "!!null" {
		return textio.At(n.Line, fmt.Errorf("%s must be a set of keys and values", sectionKey))
	}
	for pair := range slices.Chunk(n.Content, 2) {
		name := prefix + strings.ToLower(pair[0].Value)
		value := resolved(pair[1])
		var err error
		switch {
		case value.Kind == yaml.MappingNode:
			err = l.group(value, name+".", seen)
		case seen[name]:
			err = textio.At(pair[0].Line, fmt.Errorf("%s is repeated", name))
		case pair[0].Tag == "!!int" && value.Tag == "!!null":
			err = textio.At(pair[0].Line, fmt.Errorf("the stray number %s: is it the rest of one with a decimal comma?", pair[0].Value))
		default:
			seen[name] = true
			err = l.set(name, value, pair[0].Line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) set(name string, n *yaml.Node, line int) error {
	p, err := l.table.find(name)
	if err != nil {
		l.warnings = append(l.warnings, textio.In(l.source, textio.At(line, err)).Error())
		return nil
	}
	if l.forAll && slices.Contains(l.ownOnly, p.name) {
		if p.valueOf(n) != p.initial {
			ignored := fmt.Errorf("%s is ignored in a section for every node; to set it, give %s a section of its own", p.name, l.node)
			l.warnings = append(l.warnings, textio.In(l.source, textio.At(line, ignored)).Error())
		}
		return nil
	}
	return textio.At(line, l.table.Set(name, p.valueOf(n)))
}

// valueOf reads a scalar or a list for the parameter.
func (p Param) valueOf(n *yaml.Node) any {
	if n.Kind != yaml.SequenceNode {
		_, isText := p.initial.(string)
		return scalar(n, isText)
	}
	_, isText := p.initial.([]string)
	list := []any{}
	for _, item := range n.Content {
		if p.takesList && item.Kind == yaml.SequenceNode {
			list = append(list, p.valueOf(item))
		} else {
			list = append(list, scalar(resolved(item), isText))
		}
	}
	return list
}

// spelt returns the number or list that a text spells, if the parameter wants one. `ros2 param set` sends
// 1e-3 and [0, 12.5] as text. Anything else is returned as it is.
func (p Param) spelt(value any) any {
	text, isText := value.(string)
	if _, wantsText := p.initial.(string); !isText || wantsText {
		return value
	}
	if n, err := parseValue(text); err == nil && n.Kind != yaml.MappingNode {
		return p.valueOf(n)
	}
	return value
}

// scalar reads a value as the type that it looks like, unless text is wanted.
func scalar(n *yaml.Node, text bool) any {
	if n.Kind != yaml.ScalarNode {
		return nil
	}
	if text {
		return n.Value
	}
	if i, err := strconv.ParseInt(n.Value, 10, 64); err == nil {
		return i
	}
	if f, err := textio.Float("", n.Value); err == nil {
		return f
	}
	if i := slices.Index([]string{"false", "true", "no", "yes", "off", "on"}, strings.ToLower(n.Value)); i >= 0 {
		return i%2 == 1
	}
	return n.Value
}
