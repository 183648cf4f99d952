package baseline

import (
	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// File is the baseline of a whole run, as --baseline gives it.
type File struct {
	name      string
	tolerance float64
	sessions  savedSessions
}

// Read takes the content of the named file. tolerance is the fraction of a saved figure by which a new one may be worse.
func Read(name string, data []byte, tolerance float64) (*File, error) {
	sessions, err := parse(data)
	if err != nil {
		return nil, problem.Problem{File: name, Cause: err.Error()}
	}
	if len(sessions) == 0 {
		return nil, problem.Problem{File: name, Cause: "has no MulticastSession with results; save a baseline with `hoplab run PATH -o json`"}
	}
	return &File{name: name, tolerance: tolerance, sessions: sessions}, nil
}

// Match warns of each session that is on one side only. It fails if none is on both, as then nothing would be checked.
func (f *File) Match(sessions []*v1alpha1.MulticastSession) (warnings problem.List, err error) {
	matched := map[problem.Object]bool{}
	for _, session := range sessions {
		if s := f.sessions.find(session); s != nil {
			matched[s.object] = true
		} else {
			warnings = append(warnings, problem.Problem{File: f.name, Object: resolve.Ref(v1alpha1.KindMulticastSession, session), Cause: "is not in the baseline"})
		}
	}
	if len(matched) == 0 {
		return nil, warnings.Err()
	}
	for _, s := range f.sessions {
		if !matched[s.object] {
			warnings = append(warnings, problem.Problem{File: f.name, Object: s.object, Cause: "is in the baseline, but not in this run"})
		}
	}
	return warnings, nil
}

// Compare sets a session's figures beside the saved ones. ok is false if there is no file, the session is not in it, or it has no results.
func (f *File) Compare(session *v1alpha1.MulticastSession) (comparisons Comparisons, ok bool) {
	if f == nil || session.Status.Results == nil {
		return nil, false
	}
	s := f.sessions.find(session)
	if s == nil {
		return nil, false
	}
	return compare(session, s.figures, f.tolerance), true
}

// Lacking names, after a semicolon, the checks' numbers that ask to be compared and have no figure in the file.
// The session must be in it.
func (f *File) Lacking(session *v1alpha1.MulticastSession) string {
	return f.sessions.find(session).figures.lacking(session)
}
