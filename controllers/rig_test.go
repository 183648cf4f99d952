//go:build linux

package controllers

import (
	"context"
	"flag"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/runtime/schema"
	"k8s.io/apimachinery/pkg/util/uuid"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/fake"
	"sigs.k8s.io/controller-runtime/pkg/client/interceptor"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

const namespace = "default"

var testTimings = timings{
	settle: 100 * time.Millisecond, mediumPatience: time.Minute, newsGap: 20 * time.Millisecond, figuresGap: 200 * time.Millisecond, replaceGap: time.Minute,
	secretGap: time.Hour,
}

// TestMain runs more tests at once than there are cores, since they mostly wait for real time to pass.
func TestMain(m *testing.M) {
	if err := flag.Set("test.parallel", "8"); err != nil {
		panic(err)
	}
	m.Run()
}

// rig is a cluster in one process: a fake API server, the reconcilers, and a kubelet that runs real mediums and sidecars.
type rig struct {
	*testing.T
	api     client.WithWatch
	timings timings
	image   string
	options Options
	kubelet kubelet
	// operator is nil while it is dead.
	operator    *operator
	reconcilers map[string]reconcile.Reconciler
	stop        func()
	// refuse, if set, can fail each of the operator's writes.
	refuse func(client.Object) error
	writes int
	events []string
}

func newRig(t *testing.T, manifests ...string) *rig {
	t.Parallel()
	scheme, err := NewScheme()
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{T: t, timings: testTimings, image: "hoplab:one"}
	r.options.Release = workload.Release{Namespace: namespace, ServiceAccounts: []string{"hoplab-operator"}}
	api := fake.NewClientBuilder().WithScheme(scheme)
	for _, kind := range indexed() {
		api.WithIndex(kind, topologyIndex, topologyOf)
	}
	r.api = api.WithGlobalResourceVersionCounter().
		WithIndex(&corev1.Pod{}, "spec.nodeName", func(o client.Object) []string { return []string{o.(*corev1.Pod).Spec.NodeName} }).
		WithIndex(&corev1.Event{}, "type", func(o client.Object) []string { return []string{o.(*corev1.Event).Type} }).
		WithIndex(&corev1.Event{}, "involvedObject.uid", func(o client.Object) []string { return []string{string(o.(*corev1.Event).InvolvedObject.UID)} }).
		WithStatusSubresource(&v1alpha1.RadioTopology{}, &v1alpha1.Terminal{}, &v1alpha1.MulticastSession{}).
		WithInterceptorFuncs(interceptor.Funcs{Create: admitNew, Update: admitUpdate}).Build()
	r.kubelet = newKubelet(r)
	r.startOperator()
	t.Cleanup(r.killOperator)
	r.apply(manifests...)
	return r
}

var services atomic.Uint32

func admitNew(ctx context.Context, api client.WithWatch, object client.Object, options ...client.CreateOption) error {
	object.SetUID(uuid.NewUUID())
	object.SetGeneration(1)
	object.SetCreationTimestamp(metav1.Now())
	if service, ok := object.(*corev1.Service); ok && service.Spec.ClusterIP == "" {
		service.Spec.ClusterIP = loopbackAddress(services.Add(1))
	}
	return api.Create(ctx, object, options...)
}

func admitUpdate(ctx context.Context, api client.WithWatch, next client.Object, options ...client.UpdateOption) error {
	old := next.DeepCopyObject().(client.Object)
	if secret, ok := old.(*corev1.Secret); ok && api.Get(ctx, client.ObjectKeyFromObject(next), old) == nil && secret.Type != next.(*corev1.Secret).Type {
		return apierrors.NewInvalid(schema.GroupKind{Kind: "Secret"}, secret.Name, nil)
	}
	if _, ours := next.(object); ours && api.Get(ctx, client.ObjectKeyFromObject(next), old) == nil {
		if next.SetGeneration(old.GetGeneration()); workload.Digest(specOf(old).Interface()) != workload.Digest(specOf(next).Interface()) {
			next.SetGeneration(old.GetGeneration() + 1)
		}
	}
	return api.Update(ctx, next, options...)
}

func specOf(o client.Object) reflect.Value { return reflect.ValueOf(o).Elem().FieldByName("Spec") }

func (r *rig) startOperator() {
	write := func(object client.Object, do func() error) error {
		// A new operator cannot read a Secret, and so offers the API server the same again.
		if _, secret := object.(*corev1.Secret); !secret {
			r.writes++
		}
		if r.refuse != nil && r.refuse(object) != nil {
			return r.refuse(object)
		}
		return do()
	}
	counted := interceptor.NewClient(r.api, interceptor.Funcs{
		Get: func(ctx context.Context, c client.WithWatch, key client.ObjectKey, o client.Object, with ...client.GetOption) error {
			if _, secret := o.(*corev1.Secret); secret && key.Name != workload.KeyName {
				r.Errorf("the operator read the Secret %s", key)
			}
			return c.Get(ctx, key, o, with...)
		},
		Create: func(ctx context.Context, c client.WithWatch, o client.Object, with ...client.CreateOption) error {
			return write(o, func() error { return c.Create(ctx, o, with...) })
		},
		Update: func(ctx context.Context, c client.WithWatch, o client.Object, with ...client.UpdateOption) error {
			return write(o, func() error { return c.Update(ctx, o, with...) })
		},
		Delete: func(ctx context.Context, c client.WithWatch, o client.Object, with ...client.DeleteOption) error {
			return write(o, func() error { return c.Delete(ctx, o, with...) })
		},
		SubResourceUpdate: func(ctx context.Context, c client.Client, _ string, o client.Object, with ...client.SubResourceUpdateOption) error {
			return write(o, func() error { return c.Status().Update(ctx, o, with...) })
		},
	})
	var err error
	r.options.Image.Name = r.image
	r.operator, err = newOperator(r.Context(), counted, counted, r, r.options, r.timings)
	r.must(err)
	r.reconcilers = map[string]reconcile.Reconciler{
		"topology": &topologyReconciler{operator: r.operator}, "terminal": &terminalReconciler{r.operator}, "session": &sessionReconciler{operator: r.operator},
	}
	r.stop = background(r.T, r.operator.mediums.Start)
}

func (r *rig) killOperator() {
	r.stop()
	r.operator = nil
}

// Eventf makes the rig the operator's event recorder.
func (r *rig) Eventf(about, _ runtime.Object, _, reason, _, note string, args ...any) {
	r.events = append(r.events, fmt.Sprintf("%s %s: %s", about.(client.Object).GetName(), reason, fmt.Sprintf(note, args...)))
}

func (r *rig) told(text string) bool {
	return slices.ContainsFunc(r.events, func(e string) bool { return strings.Contains(e, text) })
}

func (r *rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) parse(manifests ...string) (all []client.Object) {
	r.Helper()
	documents, err := manifest.Parse("test", []byte(strings.Join(manifests, "\n---\n")))
	r.must(err)
	for _, d := range documents {
		objects, err := manifest.Documents{d}.Objects()
		r.must(err)
		for _, list := range []any{objects.Topologies, objects.Terminals, objects.Sessions, objects.ConfigMaps} {
			for _, item := range reflect.ValueOf(list).Seq2() {
				all = append(all, item.Interface().(client.Object))
			}
		}
	}
	return all
}

// apply creates or replaces objects, in the order given.
func (r *rig) apply(manifests ...string) {
	r.Helper()
	for _, object := range r.parse(manifests...) {
		object.SetNamespace(namespace)
		old := object.DeepCopyObject().(client.Object)
		if err := r.api.Get(r.Context(), client.ObjectKeyFromObject(object), old); apierrors.IsNotFound(err) {
			r.must(r.api.Create(r.Context(), object))
			continue
		}
		object.SetUID(old.GetUID())
		object.SetResourceVersion(old.GetResourceVersion())
		object.SetCreationTimestamp(old.GetCreationTimestamp())
		r.must(r.api.Update(r.Context(), object))
	}
}

// find gives nil for an object that does not exist.
func find[T any, P pointer[T]](r *rig, name string) P {
	r.Helper()
	object := P(new(T))
	if err := r.api.Get(r.Context(), client.ObjectKey{Namespace: namespace, Name: name}, object); err != nil {
		r.must(client.IgnoreNotFound(err))
		return nil
	}
	return object
}

func edit[T any, P pointer[T]](r *rig, name string, change func(P)) {
	r.Helper()
	object := find[T, P](r, name)
	change(object)
	r.must(r.api.Update(r.Context(), object))
}

func remove[T any, P pointer[T]](r *rig, name string) {
	r.Helper()
	r.must(r.api.Delete(r.Context(), find[T, P](r, name)))
}

func (r *rig) session(name string) *v1alpha1.MulticastSession {
	return find[v1alpha1.MulticastSession](r, name)
}

// step gives the kubelet and each reconciler a turn. The topologies of the tests are all named air.
func (r *rig) step() {
	r.Helper()
	r.kubelet.step()
	time.Sleep(40 * time.Millisecond)
	if r.operator == nil {
		return
	}
	run := func(reconciler, name string) {
		_, err := r.reconcilers[reconciler].Reconcile(r.Context(), reconcile.Request{NamespacedName: client.ObjectKey{Namespace: namespace, Name: name}})
		if err != nil && r.refuse == nil && !strings.Contains(err.Error(), errNameTaken.Error()) {
			r.Fatalf("%s %s: %v", reconciler, name, err)
		}
	}
	run("topology", "air")
	var terminals v1alpha1.TerminalList
	r.must(r.api.List(r.Context(), &terminals))
	names := r.kubelet.podNames()
	for _, terminal := range terminals.Items {
		names = append(names, terminal.Name)
	}
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		run("terminal", name)
	}
	run("session", "air")
}

func (r *rig) until(what string, holds func() bool) {
	r.Helper()
	for deadline := time.Now().Add(90 * time.Second); !holds(); r.step() {
		if time.Now().After(deadline) {
			var sessions v1alpha1.MulticastSessionList
			r.must(r.api.List(r.Context(), &sessions))
			r.Fatalf("gave up waiting for %s\nsessions: %+v\nevents:\n%s", what, sessions.Items, strings.Join(r.events, "\n"))
		}
	}
}

// idle lets the operator do whatever it would, for longer than any of its pauses.
func (r *rig) idle() {
	r.Helper()
	for steps, end := 0, time.Now().Add(3*r.timings.figuresGap); steps < 8 || time.Now().Before(end); steps++ {
		r.step()
	}
}

// reach waits for a run of a session to be in a phase.
func (r *rig) reach(name string, run int64, phase v1alpha1.Phase) *v1alpha1.MulticastSession {
	r.Helper()
	r.until(fmt.Sprintf("run %d of %s to be %s", run, name, phase), func() bool {
		status := r.session(name).Status
		return status.Run != nil && status.Run.Number == run && status.Phase == phase
	})
	return r.session(name)
}

// shows waits until kstatus reads an object so, and its conditions have this reason and text.
func shows[T any, P interface {
	pointer[T]
	object
}](r *rig, name string, want kstatus.Status, reason, text string) {
	r.Helper()
	r.until(fmt.Sprintf("%s to be %s with %s: %s", name, want, reason, text), func() bool {
		object := find[T, P](r, name)
		if object == nil {
			return false
		}
		s, current := recorded(object)
		return current && s.reason == reason && strings.Contains(s.message, text) && kstatusOf(r.T, object) == want
	})
}
