package terminal

import (
	"cmp"
	"fmt"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/hoplab/hoplab/protocol/clock"
)

// mostFirings is far more timers than a protocol has cause to fire at one terminal in one instant.
const mostFirings = 100_000

// Failure is a protocol's panic or endless loop, with what is needed to repeat it. A terminal panics with one.
type Failure struct {
	Protocol, Session, Terminal string
	Seed                        int64
	// At is the time on the topology's clock.
	At time.Duration
	// What is a clause, such as "panicked: index out of range".
	What string
	// Stack has the calls from the terminal's into the protocol up to the failure, the latest first.
	Stack string
}

func (f *Failure) Error() string { return f.Summary() + "\n" + f.Stack }

// Summary is the failure in one line.
func (f *Failure) Summary() string {
	return fmt.Sprintf("the protocol %s of session %s failed on terminal %s at %v with seed %d: it %s", f.Protocol, f.Session, f.Terminal, f.At, f.Seed, f.What)
}

// Catch, when deferred, turns a Failure into the function's error. Any other panic goes on.
func Catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *Failure:
		*err = cause
	default:
		panic(cause)
	}
}

// blame is deferred around each call into the protocol.
func (s *session) blame() { s.blameFor(recover()) }

func (s *session) blameFor(cause any) {
	if cause != nil {
		panic(s.failure(cause))
	}
}

// spinning is what a timer panics with in an endless loop.
type spinning struct{ callback string }

func (s *session) failure(cause any) *Failure {
	f := &Failure{
		Protocol: cmp.Or(s.setup.Protocol, "unicast routing"), Session: s.setup.Name, Terminal: s.terminal.config.Name, Seed: s.setup.Seed, At: s.Now(),
	}
	switch cause := cause.(type) {
	case *Failure:
		return cause
	case spinning:
		f.What = fmt.Sprintf("fired %d timers with no time passing, as a timer does that always calls Reset(0)", mostFirings)
		f.Stack = "the last timer calls " + cause.callback
	default:
		f.What = fmt.Sprint("panicked: ", cause)
		f.Stack = protocolCalls(string(debug.Stack()))
	}
	return f
}

// protocolCalls cuts from a panicking goroutine's stack the calls that handle the panic, and those that led to the protocol.
func protocolCalls(stack string) string {
	const ours = "github.com/hoplab/hoplab/internal/world/terminal."
	_, stack, _ = strings.Cut(stack, "\npanic(")
	var kept []string
	inProtocol := false
	lines := strings.Split(stack, "\n")
	for i := 2; i+1 < len(lines); i += 2 { // A call has one line for its function and one for its file.
		isOurs := strings.HasPrefix(lines[i], ours)
		if isOurs && inProtocol {
			break
		}
		inProtocol = !isOurs && !strings.HasPrefix(lines[i], "runtime.")
		kept = append(kept, lines[i], lines[i+1])
	}
	return strings.Join(kept, "\n")
}

// NewTimer implements clock.Clock.
func (s *session) NewTimer(fire func()) *clock.Timer {
	return s.Scope.NewTimer(func() {
		defer s.blame()
		if now := s.Now(); now != s.firedAt {
			s.firedAt = now
			s.firings = 0
		}
		s.firings++
		if s.firings > mostFirings {
			panic(spinning{nameOf(fire)})
		}
		fire()
	})
}

func nameOf(callback func()) string {
	name := runtime.FuncForPC(reflect.ValueOf(callback).Pointer()).Name()
	return strings.TrimSuffix(name, "-fm") // which marks a method that is used as a value
}
