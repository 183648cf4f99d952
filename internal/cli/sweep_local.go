package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	kubejson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/internal/engine/local"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/internal/sweep"
	"github.com/hoplab/hoplab/internal/sweep/job"
)

// localRunCommand, under the worker's, does one run of a sweep with programs. Each has a process, and so namespaces, of its own.
const localRunCommand = "local"

// localRunReply is what that command prints.
type localRunReply struct {
	Result   sweep.Result
	Warnings []string
}

// localExecutor does runs with programs on this machine.
func (s *sweepCommand) localExecutor(c *console) sweep.Executor {
	var mu sync.Mutex // for the console
	warned := map[string]bool{}
	launch := func(ctx context.Context, work sweep.Work, run sweep.Run) (sweep.Result, float64, error) {
		work.Runs = []sweep.Run{run}
		reply, load, err := launchLocalRun(ctx, work, s.logsOf(work.Variants[run.Variant], run))
		mu.Lock()
		defer mu.Unlock()
		for _, warning := range reply.Warnings {
			if !warned[warning] {
				warned[warning] = true
				c.makeRoom()
				c.warnings(problem.List{{Cause: warning}})
			}
		}
		return reply.Result, load, err
	}
	return func(ctx context.Context, work sweep.Work, done func(sweep.Result) error, progress func(float64)) error {
		work.VirtualTime = s.virtualTime
		return sweep.Paced(runtime.GOMAXPROCS(0), s.parallel, launch)(ctx, work, done, func(fraction float64) {
			mu.Lock()
			defer mu.Unlock()
			progress(fraction)
		})
	}
}

var unsafeInFileNames = regexp.MustCompile(`[^a-zA-Z0-9=._-]+`)

// logsOf begins with the variant's number, since two names may differ only in what is left out.
func (s *sweepCommand) logsOf(variant sweep.Variant, run sweep.Run) string {
	name := fmt.Sprintf("%d-%.100s", run.Variant+1, unsafeInFileNames.ReplaceAllString(variant.Name, "_"))
	return filepath.Join(s.folder, "logs", strings.TrimSuffix(name, "-"), fmt.Sprint("seed-", run.Seed))
}

// launchLocalRun gives the process its work as one line. The end of its input then asks it to stop, and comes even if this process is killed.
func launchLocalRun(ctx context.Context, work sweep.Work, logs string) (reply localRunReply, load float64, err error) {
	self, err := os.Executable()
	if err != nil {
		return reply, 0, err
	}
	var out, said bytes.Buffer
	process := exec.CommandContext(ctx, self, job.WorkerCommand, localRunCommand, "--", logs)
	process.Stdout = &out
	process.Stderr = &said
	in, err := process.StdinPipe()
	if err != nil {
		return reply, 0, err
	}
	process.Cancel = in.Close
	began := time.Now()
	if err := process.Start(); err != nil {
		return reply, 0, err
	}
	_ = json.NewEncoder(in).Encode(work) // If the process has ended, what it said is the better error.
	if err := process.Wait(); err != nil {
		return reply, 0, errors.New(cmp.Or(strings.TrimPrefix(strings.TrimSpace(said.String()), "error: "), err.Error()))
	}
	busy := process.ProcessState.UserTime() + process.ProcessState.SystemTime()
	err = json.Unmarshal(out.Bytes(), &reply)
	return reply, busy.Seconds() / time.Since(began).Seconds(), err
}

func newSweepLocalRun(protocols registry.Protocols) *cobra.Command {
	return &cobra.Command{
		Use: localRunCommand + " LOGS", Hidden: true, Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			in := rawInput(cmd)
			ctx, err := local.Isolate(cmd.Context(), local.Streams{In: in, Out: cmd.OutOrStdout(), Err: cmd.ErrOrStderr()})
			if err != nil {
				return err
			}
			var text json.RawMessage
			var work sweep.Work
			if err := json.NewDecoder(in).Decode(&text); err != nil {
				return err
			}
			if err := kubejson.UnmarshalCaseSensitivePreserveInts(text, &work); err != nil {
				return err
			}
			work.Protocols = protocols
			ctx, stop := context.WithCancel(ctx)
			go func() {
				defer stop()
				_, _ = io.Copy(io.Discard, in) // Any end is the signal.
			}()

			var mu sync.Mutex
			var reply localRunReply
			reply.Result, err = work.DoWithPrograms(ctx, local.Options{Logs: args[0], Warn: func(cause string) {
				mu.Lock()
				defer mu.Unlock()
				reply.Warnings = append(reply.Warnings, cause)
			}})
			if err != nil {
				return err
			}
			return json.NewEncoder(cmd.OutOrStdout()).Encode(reply)
		},
	}
}
