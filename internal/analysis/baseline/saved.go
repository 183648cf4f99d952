package baseline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	kubeyaml "k8s.io/apimachinery/pkg/util/yaml"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/api/v1alpha1/results"
	"github.com/hoplab/hoplab/internal/analysis/verdict"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/input/textfile"
)

var errSteered = errors.New("the run was steered from outside, so the manifests do not repeat its figures")

// savedSession is one session of a baseline. The brief form may give it no namespace.
type savedSession struct {
	object  problem.Object
	figures Figures
}

type savedSessions []savedSession

// find matches by namespace and name or else, since a cluster may use another namespace, by a name that is unique.
func (all savedSessions) find(session *v1alpha1.MulticastSession) *savedSession {
	var named []*savedSession
	for i, s := range all {
		if s.object == resolve.Ref(v1alpha1.KindMulticastSession, session) {
			return &all[i]
		}
		if s.object.Name == session.Name {
			named = append(named, &all[i])
		}
	}
	if len(named) != 1 {
		return nil
	}
	return named[0]
}

// findRenamed matches a session to which kustomize has given a prefix or a suffix. The longest name wins.
func (all savedSessions) findRenamed(session *v1alpha1.MulticastSession) (found *savedSession) {
	for i, s := range all {
		if isRenamed(s.object.Name, session.Name) && (found == nil || len(s.object.Name) > len(found.object.Name)) {
			found = &all[i]
		}
	}
	return found
}

// isRenamed reports whether a name is the written one with more words before or after it, as kustomize adds them.
func isRenamed(written, name string) bool {
	return name != written && strings.Contains("-"+name+"-", "-"+written+"-")
}

// parse reads the output of `hoplab run -o json` or of `kubectl get`, in JSON or YAML, or the brief form that refresh writes.
func parse(data []byte) (savedSessions, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	var sessions savedSessions
	decoder := kubeyaml.NewYAMLOrJSONDecoder(bytes.NewReader(text), 4096)
	for {
		var document json.RawMessage
		err := decoder.Decode(&document)
		if errors.Is(err, io.EOF) {
			return sessions, nil
		}
		if err == nil {
			err = sessions.add(document)
		}
		if err != nil {
			return nil, fmt.Errorf("is not saved results: %w", err)
		}
	}
}

// savedObject is as much of an object, or of a List, as a baseline needs.
type savedObject struct {
	Kind     string
	Metadata struct{ Namespace, Name string }
	Items    []json.RawMessage
	Status   struct {
		Conditions []metav1.Condition
		Results    json.RawMessage
	}
}

func (all *savedSessions) add(document json.RawMessage) error {
	if len(document) == 0 {
		return nil
	}
	var items []json.RawMessage
	if json.Unmarshal(document, &items) == nil {
		return all.addEach(items)
	}
	var header struct{ Kind string }
	if json.Unmarshal(document, &header) != nil || header.Kind == "" {
		return all.addBrief(document)
	}
	if header.Kind != v1alpha1.KindMulticastSession && !strings.HasSuffix(header.Kind, "List") {
		return nil
	}
	var object savedObject
	if err := json.Unmarshal(document, &object); err != nil {
		return err
	}
	if len(object.Status.Results) == 0 {
		return all.addEach(object.Items)
	}
	ready := meta.FindStatusCondition(object.Status.Conditions, v1alpha1.ConditionReady)
	if ready != nil && ready.Reason == v1alpha1.ReasonInterrupted {
		return fmt.Errorf("the run of session %s was interrupted, so its figures are partial", object.Metadata.Name)
	}
	if ready != nil && !verdict.Reached(ready.Reason) {
		return fmt.Errorf("the run of session %s ended as %s, so its figures cannot be trusted", object.Metadata.Name, ready.Reason)
	}
	figures, err := figuresIn(object.Status.Results)
	name := problem.Object{Kind: object.Kind, Namespace: cmp.Or(object.Metadata.Namespace, metav1.NamespaceDefault), Name: object.Metadata.Name}
	*all = append(*all, savedSession{name, figures})
	return err
}

func (all *savedSessions) addEach(items []json.RawMessage) error {
	for _, item := range items {
		if err := all.add(item); err != nil {
			return err
		}
	}
	return nil
}

// figuresIn leaves out a metric that the text lacks, so that results from an older version still serve.
func figuresIn(text json.RawMessage) (Figures, error) {
	// Results that were cut down by hand may lack the counts, and still have figures.
	saved := results.Results{Totals: results.Totals{Expected: 1, Delivered: 1}}
	var written map[string]json.RawMessage
	if err := errors.Join(json.Unmarshal(text, &saved), json.Unmarshal(text, &written)); err != nil {
		return nil, err
	}
	if verdict.SteeredFromOutside(&saved) {
		return nil, errSteered
	}
	figures := measured(&saved)
	maps.DeleteFunc(figures, func(metric results.Metric, _ float64) bool {
		field, _, _ := strings.Cut(string(metric), ".")
		return written[field] == nil || !isComparable(metric)
	})
	if written["throughputKbps"] == nil {
		delete(figures, expected) // The versions that had no throughput let the load differ from their baselines'.
	}
	return figures, nil
}

func (all *savedSessions) addBrief(document json.RawMessage) error {
	var brief map[string]map[results.Metric]*float64
	if json.Unmarshal(document, &brief) != nil {
		return errors.New("it must be objects with their status, or sessions' names with `metric: number` under each")
	}
	for _, name := range slices.Sorted(maps.Keys(brief)) {
		s := savedSession{object: problem.Object{Kind: v1alpha1.KindMulticastSession, Name: name}, figures: Figures{}}
		if namespace, own, hasNamespace := strings.Cut(name, "/"); hasNamespace {
			s.object.Namespace = namespace
			s.object.Name = own
		}
		for _, metric := range slices.Sorted(maps.Keys(brief[name])) {
			switch {
			case !isComparable(metric):
				return fmt.Errorf("%s of session %s is not a metric that a baseline compares", metric, name)
			case brief[name][metric] == nil:
				return fmt.Errorf("%s of session %s has no number", metric, name)
			}
			s.figures[metric] = *brief[name][metric]
		}
		*all = append(*all, s)
	}
	return nil
}

// refresh gives the brief form of a baseline, which has a line for each figure: that of the sessions, and of any others in old.
// It fails if old, which may be empty, is not a baseline, or if a session has nothing to compare.
func refresh(old []byte, sessions []*v1alpha1.MulticastSession) (string, error) {
	kept, err := parse(old)
	if err != nil {
		return "", err
	}
	var fresh savedSessions
	for _, session := range sessions {
		if verdict.SteeredFromOutside(session.Status.Results) {
			return "", fmt.Errorf("session %s: %w", session.Name, errSteered)
		}
		s := savedSession{resolve.Ref(v1alpha1.KindMulticastSession, session), FiguresOf(session)}
		if absent := s.figures.absent(session); len(absent) > 0 {
			why := verdict.WhyUndefined(results.Metric(absent[0]), session.Status.Results)
			return "", fmt.Errorf("%s of session %s has no value because %s, so no later run could be compared with it", absent[0], session.Name, why)
		}
		if compare(session, s.figures, 0).Empty() {
			return "", fmt.Errorf("session %s has nothing to compare: nothing was delivered, and no check gave a number with `better`", session.Name)
		}
		if replaced := kept.find(session); replaced != nil {
			name := replaced.object
			kept = slices.DeleteFunc(kept, func(s savedSession) bool { return s.object == name })
		}
		fresh = append(fresh, s)
	}
	return append(kept, fresh...).format(), nil
}

func (all savedSessions) format() string {
	slices.SortFunc(all, func(a, b savedSession) int {
		return cmp.Or(resolve.CompareNames(a.object.Name, b.object.Name), cmp.Compare(a.object.Namespace, b.object.Namespace))
	})
	var text strings.Builder
	for _, s := range all {
		name := s.object.Name
		shared := slices.ContainsFunc(all, func(other savedSession) bool { return other.object != s.object && other.object.Name == name })
		if shared && s.object.Namespace != "" {
			name = s.object.Namespace + "/" + name
		}
		quoted, _ := yaml.Marshal(name) // A session may be named "no", or "1".
		fmt.Fprintf(&text, "%s:\n", bytes.TrimSpace(quoted))
		for _, metric := range s.figures.inOrder() {
			fmt.Fprintf(&text, "  %s: %s\n", metric, verdict.Exact(s.figures[metric]))
		}
	}
	return text.String()
}

// isBrief reports whether a file is empty, or a baseline in the brief form.
func isBrief(data []byte) bool {
	var brief map[string]Figures
	text, err := textfile.Decode(data)
	if err != nil || yaml.Unmarshal(text, &brief) != nil {
		return false
	}
	_, err = parse(text)
	return err == nil
}
