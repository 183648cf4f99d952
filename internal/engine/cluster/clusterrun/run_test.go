package clusterrun

import (
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/apimachinery/pkg/types"
	"k8s.io/client-go/dynamic/fake"
	clienttesting "k8s.io/client-go/testing"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/cluster/kube"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/resolve"
	"github.com/hoplab/hoplab/internal/input/tracefile"
)

const manifests = `
{apiVersion: hoplab.dev/v1alpha1, kind: MulticastSession, metadata: {name: s, uid: old, resourceVersion: "7"}, status: {phase: Passed},
 spec: {topology: air, group: 239.1.1.1, protocol: Flooding, duration: 1ms, cluster: {startTimeout: 1ms}}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: a}, spec: {topology: air, mobility: {trace: {configMap: moves, key: day}}}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: Terminal, metadata: {name: m-0, labels: {hoplab.dev/fleet: m, hoplab.dev/topology: air}}, spec: {topology: air}}
---
{apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: air}, spec: {fleets: [{name: m, count: 1}]}}
`

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newRun(t *testing.T, trace string, existing ...runtime.Object) (*Run, *fake.FakeDynamicClient) {
	t.Helper()
	documents := must(manifest.Parse("test", []byte(manifests)))
	if err := PlaceIn(documents, "lab"); err != nil {
		t.Fatal(err)
	}
	lists := map[schema.GroupVersionResource]string{}
	for _, kind := range []string{v1alpha1.KindTerminal, v1alpha1.KindMulticastSession} {
		lists[kube.Resource(kind)] = kind + "List"
	}
	api := fake.NewSimpleDynamicClientWithCustomListKinds(runtime.NewScheme(), lists, existing...)
	traces := map[string]*resolve.File{"moves": {Name: "file", Data: []byte(trace)}}
	run := must(New(&kube.Cluster{Client: api}, documents, must(experiment.Prepare(documents, experiment.Options{Traces: traces})), traces))
	run.pollInterval = time.Millisecond
	return run, api
}

func TestApplySendsCleanObjectsWithTheSessionsLast(t *testing.T) {
	var long strings.Builder
	for second := range 100_000 {
		fmt.Fprintf(&long, "%d %d 100 ", second, second%500)
	}
	run, api := newRun(t, long.String())
	var applied []*unstructured.Unstructured
	api.PrependReactor("patch", "*", func(action clienttesting.Action) (bool, runtime.Object, error) {
		object, patch := &unstructured.Unstructured{}, action.(clienttesting.PatchAction)
		if patch.GetPatchType() != types.ApplyPatchType {
			return false, nil, nil
		}
		applied = append(applied, object)
		return true, object, object.UnmarshalJSON(patch.GetPatch())
	})
	if err := run.Apply(t.Context()); err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, object := range applied {
		names = append(names, object.GetNamespace()+"/"+object.GetName())
	}
	if want := []string{"lab/moves", "lab/air", "lab/a", "lab/s"}; !slices.Equal(names, want) {
		t.Fatalf("applied %v, want %v", names, want)
	}
	if s := applied[3]; s.GetUID() != "" || s.GetResourceVersion() != "" || s.Object["status"] != nil || s.GetAnnotations()[v1alpha1.RerunAnnotation] != run.request {
		t.Errorf("the session is %v", s)
	}
	encoded, _, _ := unstructured.NestedString(applied[0].Object, "binaryData", "day")
	data := must(base64.StdEncoding.DecodeString(encoded))
	if nodes := must(tracefile.Parse(data, tracefile.Options{})).Nodes; len(data) > manifest.MaxConfigMapBytes || len(nodes) != 1 {
		t.Errorf("a file of %d bytes became %d, with %d nodes", long.Len(), len(data), len(nodes))
	}
}

func TestLeftoversAreThoseOnTheSameAir(t *testing.T) {
	on := func(topology, kind, name string, labels map[string]string) runtime.Object {
		object := &unstructured.Unstructured{Object: map[string]any{"spec": map[string]any{"topology": topology}}}
		object.SetGroupVersionKind(v1alpha1.GroupVersion.WithKind(kind))
		object.SetNamespace("lab")
		object.SetName(name)
		object.SetLabels(labels)
		return object
	}
	run, _ := newRun(t, "0 0 0", on("air", "Terminal", "a", nil), on("air", "Terminal", "old", nil), on("sea", "Terminal", "boat", nil),
		on("air", "Terminal", "m-5", map[string]string{v1alpha1.FleetLabel: "m", v1alpha1.TopologyLabel: "air"}),
		on("air", "MulticastSession", "s", nil), on("air", "MulticastSession", "t", nil))
	if got, want := fmt.Sprint(must(run.Leftovers(t.Context()))), "[Terminal lab/old MulticastSession lab/t]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFollowTakesOnlyThisRunsVerdict(t *testing.T) {
	type answer func(*v1alpha1.MulticastSession) error
	phase := func(phase v1alpha1.Phase) answer {
		return func(s *v1alpha1.MulticastSession) error { s.Status.Phase = phase; return nil }
	}
	earlier := func(s *v1alpha1.MulticastSession) error { s.Status.Run.Request = "earlier"; return nil }
	unobserved := func(s *v1alpha1.MulticastSession) error { s.Status.ObservedGeneration = 1; return nil }
	away := func(*v1alpha1.MulticastSession) error { return errors.New("connection refused") }
	for name, c := range map[string]struct {
		// answers each edit a session that has passed this run. The last is given for ever.
		answers []answer
		hurried bool
		want    string
	}{
		"after earlier passes": {answers: []answer{earlier, unobserved, phase("Running"), away, phase("Failed")}, want: "Failed"},
		"stalled": {want: "Pending", answers: []answer{func(s *v1alpha1.MulticastSession) error {
			s.Status.Phase, s.Status.Conditions = "Pending", []metav1.Condition{{Type: v1alpha1.ConditionStalled, Status: metav1.ConditionTrue}}
			return nil
		}}},
		"no operator":      {answers: []answer{earlier}, hurried: true, want: "the operator has not answered"},
		"operator lost":    {answers: []answer{phase("Running")}, hurried: true, want: "the operator has not answered"},
		"API server lost":  {answers: []answer{away}, hurried: true, want: "connection refused"},
		"another run":      {answers: []answer{func(s *v1alpha1.MulticastSession) error { s.Annotations = nil; return nil }}, want: "someone else"},
		"edited meanwhile": {answers: []answer{phase("Running"), func(s *v1alpha1.MulticastSession) error { s.Generation++; return nil }}, want: "someone else"},
		"deleted": {want: "deleted", answers: []answer{func(*v1alpha1.MulticastSession) error {
			return apierrors.NewNotFound(schema.GroupResource{}, "s")
		}}},
	} {
		run, api := newRun(t, "0 0 0")
		if c.hurried {
			run.patience = 10 * time.Millisecond
		}
		polls := 0
		api.PrependReactor("get", "multicastsessions", func(clienttesting.Action) (bool, runtime.Object, error) {
			s := run.experiment.Labs[0].Sessions[0].DeepCopy()
			s.Generation, s.Annotations = 2, map[string]string{v1alpha1.RerunAnnotation: run.request}
			s.Status.ObservedGeneration, s.Status.Phase, s.Status.Run = 2, v1alpha1.PhasePassed, &v1alpha1.CurrentRun{Run: v1alpha1.Run{Request: run.request}}
			err := c.answers[min(polls, len(c.answers)-1)](s)
			polls++
			return true, &unstructured.Unstructured{Object: must(runtime.DefaultUnstructuredConverter.ToUnstructured(s))}, err
		})
		objects, err := run.Follow(t.Context(), func(*v1alpha1.MulticastSession) {})
		got := fmt.Sprint(err)
		if err == nil {
			got = string(objects.Sessions[0].Status.Phase)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
