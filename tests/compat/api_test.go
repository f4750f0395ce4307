// Package compat_test checks that the release in the folder release is not broken: its Go API here, and
// its files in files_test.go. test_interfaces.py checks the command line and the node.
package compat_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"

	"github.com/shadowplan/shadowplan/internal/testkit"
)

// releasedSource unpacks the released commit, and returns its folder.
func releasedSource(t *testing.T) string {
	commit, err := os.ReadFile("release/commit")
	testkit.Check(t, err)
	folder := t.TempDir()
	archive := filepath.Join(folder, "source.tar")
	out, err := exec.Command("git", "-C", testkit.Repo(""), "archive", "-o", archive, strings.TrimSpace(string(commit))).CombinedOutput()
	if err != nil {
		testkit.SkipUnlessRequired(t, "the released commit is not in this checkout's history: %v: %s", err, out)
	}
	testkit.Check(t, exec.Command("tar", "-C", folder, "-xf", archive).Run())
	return folder
}

// publicAPI loads the packages that another module can import. overlay replaces the content of some files.
func publicAPI(t *testing.T, folder, pattern string, overlay map[string][]byte) *apidiff.Module {
	config := &packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: folder, Overlay: overlay}
	loaded, err := packages.Load(config, pattern)
	testkit.Check(t, err)
	if packages.PrintErrors(loaded) > 0 {
		t.Fatalf("%s does not compile", folder)
	}
	module := &apidiff.Module{Path: "github.com/shadowplan/shadowplan"}
	for _, p := range loaded {
		if p.Name != "main" && !slices.Contains(strings.Split(p.PkgPath, "/"), "internal") {
			module.Packages = append(module.Packages, p.Types)
		}
	}
	return module
}

func breaks(released, current *apidiff.Module) (messages []string) {
	for _, change := range apidiff.ModuleChanges(released, current).Changes {
		if !change.Compatible {
			messages = append(messages, change.Message)
		}
	}
	return messages
}

// nodeFunctions lists the exported functions of package node with the types of their arguments and
// results. apidiff cannot see them, since they compile only with ROS.
func nodeFunctions(t *testing.T, folder string) (signatures []string) {
	files, err := filepath.Glob(filepath.Join(folder, "node", "*.go"))
	testkit.Check(t, err)
	for _, file := range files {
		parsed, err := parser.ParseFile(token.NewFileSet(), file, nil, 0)
		testkit.Check(t, err)
		for _, declaration := range parsed.Decls {
			if f, ok := declaration.(*ast.FuncDecl); ok && f.Recv == nil && f.Name.IsExported() {
				signatures = append(signatures, f.Name.Name+typesOf(f.Type.Params)+typesOf(f.Type.Results))
			}
		}
	}
	return signatures
}

func typesOf(fields *ast.FieldList) string {
	if fields == nil {
		return "()"
	}
	var names []string
	for _, field := range fields.List {
		names = append(names, slices.Repeat([]string{types.ExprString(field.Type)}, max(len(field.Names), 1))...)
	}
	return "(" + strings.Join(names, ", ") + ")"
}

func TestTheGoAPI(t *testing.T) {
	source := releasedSource(t)
	released := publicAPI(t, source, "./...", nil)

	t.Run("is kept", func(t *testing.T) {
		for _, message := range breaks(released, publicAPI(t, testkit.Repo(""), "./...", nil)) {
			t.Error(message)
		}
	})
	t.Run("is kept behind the ros tag", func(t *testing.T) {
		want, got := nodeFunctions(t, source), nodeFunctions(t, testkit.Repo(""))
		if len(want) == 0 || slices.ContainsFunc(want, func(f string) bool { return !slices.Contains(got, f) }) {
			t.Errorf("package node had %q, and has %q", want, got)
		}
	})
	t.Run("is missed when it is removed", func(t *testing.T) {
		emptied := map[string][]byte{testkit.Repo("shadows/boxes.go"): []byte("package shadows\n")}
		report := strings.Join(breaks(released, publicAPI(t, testkit.Repo(""), "./shadows", emptied)), "\n")
		for _, want := range []string{"ReadBoxes: removed", "/planner: removed"} {
			if !strings.Contains(report, want) {
				t.Errorf("%q is not in the report:\n%s", want, report)
			}
		}
	})
}
