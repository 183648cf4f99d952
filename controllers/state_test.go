package controllers

import (
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client/fake"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
)

func kstatusOf(t *testing.T, o object) kstatus.Status {
	t.Helper()
	content, err := runtime.DefaultUnstructuredConverter.ToUnstructured(o)
	if err != nil {
		t.Fatal(err)
	}
	u := &unstructured.Unstructured{Object: content}
	u.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(kindOf(o)))
	result, err := kstatus.Compute(u)
	if err != nil {
		t.Fatal(err)
	}
	return result.Status
}

func TestKstatusReadsEveryChangeOfState(t *testing.T) {
	states := map[kstatus.Status]state{
		kstatus.CurrentStatus: ready("A", "a"), kstatus.InProgressStatus: reconciling("B", "b"), kstatus.FailedStatus: stalled("C", "c"),
	}
	for _, blank := range []object{&v1alpha1.RadioTopology{}, &v1alpha1.Terminal{}, &v1alpha1.MulticastSession{}} {
		blank.SetGeneration(1)
		if blank.Common().ObservedGeneration = -1; kstatusOf(t, blank) != kstatus.InProgressStatus {
			t.Errorf("a new %s is %s", kindOf(blank), kstatusOf(t, blank))
		}
		for _, from := range states {
			for want, to := range states {
				o := blank.DeepCopyObject().(object)
				finalise(o, from)
				if o.SetGeneration(2); kstatusOf(t, o) != kstatus.InProgressStatus {
					t.Errorf("a %s that was %v is %s after an edit", kindOf(o), from, kstatusOf(t, o))
				}
				finalise(o, to)
				if got, current := recorded(o); kstatusOf(t, o) != want || got != to || !current {
					t.Errorf("a %s that went from %v to %v is %s, and records %v", kindOf(o), from, to, kstatusOf(t, o), got)
				}
			}
		}
	}
}

func TestLongMessagesAreCutBetweenCharacters(t *testing.T) {
	if got := shorten(strings.Repeat("é", 2000)); len(got) > 1000 || !utf8.ValidString(got) {
		t.Errorf("got %d bytes, valid: %v", len(got), utf8.ValidString(got))
	}
}

func TestRenumber(t *testing.T) {
	for _, c := range []struct{ recorded, terminals, want string }{
		{"", "a,b,c", "a,b,c"},
		{"b,c", "a,b,c", "b,c,a"},
		{"a,b,c", "a,c", "a,,c"},
		{"a,b,c", "a", "a"},
		{"a,,c", "a,c,d,e", "a,d,c,e"},
		{"a,b", "x,y", "x,y"},
	} {
		var terminals []*v1alpha1.Terminal
		for name := range strings.SplitSeq(c.terminals, ",") {
			terminals = append(terminals, &v1alpha1.Terminal{ObjectMeta: metav1.ObjectMeta{Name: name}})
		}
		if got := renumber(strings.Split(c.recorded, ","), terminals); !slices.Equal(got, strings.Split(c.want, ",")) {
			t.Errorf("%q with %s gives %q, want %s", c.recorded, c.terminals, got, c.want)
		}
	}
}

func TestWritesArePacedAndOutrunAStaleCache(t *testing.T) {
	scheme, _ := NewScheme()
	cached := &v1alpha1.Terminal{ObjectMeta: metav1.ObjectMeta{Name: "a", UID: "a", Generation: 1}}
	w := new(newStatusWriter(fake.NewClientBuilder().WithScheme(scheme).WithObjects(cached).WithStatusSubresource(cached).Build()))
	for _, c := range []struct {
		state state
		saved bool
	}{{starting("one"), true}, {starting("two"), false}, {ready("A", "three"), true}, {stalled("B", "four"), true}} {
		old, again := latest(w, cached), &alarm{}
		saved, err := w.write(t.Context(), old, old.DeepCopy(), c.state, time.Hour, again)
		got, _ := recorded(latest(w, cached))
		if err != nil || saved != c.saved || (got == c.state) != saved || (again.after == 0) != saved {
			t.Errorf("%v: saved %v, now %v, again after %v, error %v", c.state, saved, got, again.after, err)
		}
	}
}

func TestHistoryKeepsTheFailedChecksAndTheEndOfTheirOutput(t *testing.T) {
	checks := slices.Repeat([]results.Check{{Outcome: results.CheckPassed, Output: "fine"}}, 100)
	checks[99] = results.Check{Outcome: results.CheckFailed, Output: strings.Repeat("é", 1000) + "end"}
	kept := pastChecks(checks)
	first := kept[0].Output
	if len(kept) != mostPastChecks || !strings.HasSuffix(first, "end") || len(first) > mostPastOutput || !utf8.ValidString(first) || kept[1].Output != "" {
		t.Errorf("got %+v", kept)
	}
}

func TestHistoryKeepsTheLastVerdict(t *testing.T) {
	turn := &turn{pass: &pass{}, session: &v1alpha1.MulticastSession{}}
	for i, reason := range append([]string{v1alpha1.ReasonExpectationsMet}, slices.Repeat([]string{v1alpha1.ReasonSuperseded}, 9)...) {
		turn.session.Status.Run = &v1alpha1.CurrentRun{Run: v1alpha1.Run{Number: int64(i + 1)}}
		turn.end(reason, "")
	}
	var numbers []int64
	for _, past := range turn.session.Status.History {
		numbers = append(numbers, past.Number)
	}
	if want := []int64{10, 9, 8, 7, 1}; !slices.Equal(numbers, want) {
		t.Errorf("the history has runs %v, want %v", numbers, want)
	}
}
