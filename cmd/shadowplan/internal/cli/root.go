// Package cli is the shadowplan command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/shadowplan/shadowplan/internal/atomicfile"
)

// Version is the release. package.xml must agree, which a test checks.
const Version = "0.1.0"

// Exit codes.
const (
	exitFailure     = 1
	exitBadInput    = 2
	exitNoPath      = 3
	exitInterrupted = 130
)

// noPathError marks an error as an honest answer to good input.
type noPathError struct{ error }

// Run runs the command line and returns its exit code.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) (code int) {
	out := &console{stdout: stdout, status: newStatus(stderr)}
	defer func() {
		if r := recover(); r != nil {
			out.status.say("shadowplan: internal error, please report it with the input: %v", r)
			code = exitFailure
		}
	}()
	root := &cobra.Command{
		Use:   "shadowplan",
		Short: "Plan the whole trade-off between risk and length among uncertain obstacles",
		Long: `shadowplan finds Pareto sets of paths by multi-objective search with objective aggregation.

Exit codes: 0 success, also at a time or memory limit; 1 the output could not be written;
2 bad input; 3 no path; 130 interrupted, after printing the best set so far.`,
		Example: "  shadowplan plan examples/warehouse.yaml --plot warehouse.png",
		Version: Version, SilenceUsage: true, SilenceErrors: true,
	}
	root.AddCommand(planCommand(out), graphCommand(out), inspectCommand(out), routeCommand(out), simulateCommand(out), benchCommand(out))
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	root.InitDefaultCompletionCmd()
	for _, c := range root.Commands() {
		if c.Name() == "completion" {
			c.Example = "  source <(shadowplan completion bash)"
		}
	}
	err := root.ExecuteContext(ctx)
	out.status.clear()
	if ctx.Err() != nil {
		out.status.say("shadowplan: interrupted")
		return exitInterrupted
	}
	if err == nil {
		return 0
	}
	out.status.say("shadowplan: %v", err)
	if errors.Is(err, atomicfile.ErrWrite) {
		return exitFailure
	}
	if _, ok := errors.AsType[noPathError](err); ok {
		return exitNoPath
	}
	return exitBadInput
}

// argument accepts at most one positional argument, or exactly one if it is needed.
func argument(name string, needed bool) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		if len(args) > 1 || needed && len(args) == 0 {
			return fmt.Errorf("%s takes one %s, not %d; see --help", c.Name(), name, len(args))
		}
		return nil
	}
}
