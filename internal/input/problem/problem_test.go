package problem_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/hoplab/hoplab/internal/input/problem"
)

func TestAProblemNamesOnlyWhatIsKnown(t *testing.T) {
	for want, p := range map[string]problem.Problem{
		"a.yaml:3: Terminal t: spec.x: wrong": {File: "a.yaml", Line: 3, Object: problem.Object{Kind: "Terminal", Namespace: "default", Name: "t"}, Field: "spec.x", Cause: "wrong"},
		"Terminal lab/t: wrong":               {Object: problem.Object{Kind: "Terminal", Namespace: "lab", Name: "t"}, Cause: "wrong"},
		"wrong":                               {Cause: "wrong"},
	} {
		if got := p.Error(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestOnlyMissing(t *testing.T) {
	var list problem.List
	if problem.OnlyMissing(list.Err()) || problem.OnlyMissing(errors.New("plain")) {
		t.Error("neither no error nor a plain one is a missing reference")
	}
	list.Missing(problem.Object{}, "f", "absent")
	if !problem.OnlyMissing(fmt.Errorf("wrapped: %w", list)) {
		t.Error("a wrapped missing reference was not seen")
	}
	list.Invalid(problem.Object{}, "f", "wrong")
	if problem.OnlyMissing(list) {
		t.Error("waiting cannot mend an invalid field")
	}
}

func TestNearest(t *testing.T) {
	candidates := []string{"payloadBytes", "position", "ttl", "members"}
	for word, want := range map[string]string{
		"payload_bytes": "payloadBytes", "payload": "payloadBytes", "postiion": "position", "tll": "ttl", "member": "members", "colour": "", "": "", "x": "",
	} {
		if got := problem.Nearest(word, candidates); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
