// Package local is the engine of `hoplab run --local`. It runs the virtual engine's medium and terminals by the wall clock,
// and gives each terminal Linux namespaces in which this machine's programs run. With Options.VirtualTime all follow the lab's own clock instead.
package local

import (
	"errors"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/engine/virtual"
	"github.com/hoplab/hoplab/internal/world/steer"
)

// Options are the optional parts of a run. Its functions may be called from any goroutine.
type Options struct {
	// Logs is the folder for the output of programs and checks.
	Logs string
	// VirtualTime puts the programs on the lab's clock, which need not keep to the wall clock.
	VirtualTime bool
	// Warn is told of what the user should know while the run goes on.
	Warn func(cause string)
	// Prepare is called before a lab's sessions start, to add observers. later has the lab's goroutine call a function.
	Prepare func(lab *experiment.Lab, e *virtual.Engine, later func(func()))
	// Steerable, unless nil, lets `hoplab steer` reach the labs, and is given the same way in.
	Steerable func(lab *experiment.Lab, steering steer.Lab)
	// Started says that a lab's terminals are up, and its sessions running. logs is empty if it has none.
	Started func(lab *experiment.Lab, took time.Duration, logs string)
	// Changed is told of a lab's sessions as they start, and at each check, crash and verdict. Calls for one lab come in order,
	// from a goroutine that may take its time. The last has every verdict.
	Changed func(lab *experiment.Lab, change Change)
}

// Change is news of a lab.
type Change struct {
	// Sessions are copies of all the lab's, with their status.
	Sessions []*v1alpha1.MulticastSession
	// Checks and Crashes are those that no earlier Change had.
	Checks  []results.Check
	Crashes []v1alpha1.Crash
}

// ErrInterrupted says that a session with a duration was cut short. Every object has its status all the same.
var ErrInterrupted = errors.New("interrupted")

// Command is one to run in a terminal of a local run.
type Command struct {
	// Terminal is NAME or NAMESPACE/NAME.
	Terminal string
	// Args is empty for a shell.
	Args []string
	// Run is the process ID of the run, and 0 if only one has such a terminal.
	Run      int
	In       *os.File
	Out, Err *os.File
}

// Exit ends the command line with a status, when all has already been said.
type Exit int

func (e Exit) Error() string { return "exit status " + strconv.Itoa(int(e)) }

// Streams are those of the command line.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}
