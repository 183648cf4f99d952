//go:build linux

package controllers

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/wait"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/util/retry"
	kstatus "sigs.k8s.io/cli-utils/pkg/kstatus/status"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/client/interceptor"
	"sigs.k8s.io/controller-runtime/pkg/config"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	metricsserver "sigs.k8s.io/controller-runtime/pkg/metrics/server"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/manifest"
)

var testTimings = timings{
	settle: 300 * time.Millisecond, mediumPatience: time.Minute, newsGap: 50 * time.Millisecond, figuresGap: 300 * time.Millisecond, replaceGap: time.Minute,
	secretGap: time.Hour, crashLag: 100 * time.Millisecond,
}

// rig is a namespace on the API server, with an operator of its own and a kubelet that runs real mediums and sidecars.
type rig struct {
	*testing.T
	api       client.WithWatch
	namespace string
	kubelet   kubelet
	// timings and options are for the next operator that starts.
	timings timings
	options Options
	// operator is nil while it is dead.
	operator *operator
	stop     func()
	// writes counts the operator's that the API server took.
	writes atomic.Int64

	mu      sync.Mutex
	refusal func(client.Object) error
	events  []string
}

// newRig applies the manifests, and then starts the operator.
func newRig(t *testing.T, manifests ...string) *rig {
	r := newRigWithoutOperator(t, manifests...)
	r.startOperator()
	return r
}

func newRigWithoutOperator(t *testing.T, manifests ...string) *rig {
	t.Parallel()
	needAPIServer(t)
	r := &rig{T: t, api: apiServer.admin, timings: testTimings}
	namespace := &corev1.Namespace{ObjectMeta: metav1.ObjectMeta{GenerateName: "lab-"}}
	r.must(r.api.Create(t.Context(), namespace))
	r.namespace = namespace.Name
	t.Cleanup(func() { // Their addresses are few.
		r.must(r.api.DeleteAllOf(context.Background(), &corev1.Service{}, client.InNamespace(r.namespace)))
	})
	r.options.Image.Name = "hoplab:one"
	r.options.Release = workload.Release{Namespace: r.namespace, ServiceAccounts: []string{"hoplab-operator"}}
	r.kubelet = newKubelet(r)
	r.apply(manifests...)
	return r
}

func (r *rig) key(name string) client.ObjectKey {
	return client.ObjectKey{Namespace: r.namespace, Name: name}
}

func (r *rig) named(name string) metav1.ObjectMeta {
	return metav1.ObjectMeta{Namespace: r.namespace, Name: name}
}

func (r *rig) startOperator() {
	r.Helper()
	options := manager.Options{
		Scheme: r.api.Scheme(), Cache: CacheOptions(), NewClient: r.operatorsClient,
		Metrics: metricsserver.Options{BindAddress: "0"}, Controller: config.Controller{SkipNameValidation: new(true)},
	}
	options.Cache.DefaultNamespaces = map[string]cache.Config{r.namespace: {}}
	mgr, err := manager.New(apiServer.asOperator, options)
	r.must(err)
	r.operator, err = newOperator(r.Context(), mgr.GetClient(), mgr.GetAPIReader(), r, r.options, r.timings)
	r.must(err)
	r.must(r.operator.addTo(r.Context(), mgr))
	r.operator.openLog = r.openLog
	r.stop = background(r.T, mgr.Start)
}

func (r *rig) killOperator() {
	r.stop()
	r.operator = nil
}

func (r *rig) restartOperator() {
	r.killOperator()
	r.startOperator()
}

// refuse fails each of the operator's writes for which a function gives an error. With nil it fails none.
func (r *rig) refuse(refusal func(client.Object) error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.refusal = refusal
}

func (r *rig) write(object client.Object, do func() error) error {
	r.mu.Lock()
	refusal := r.refusal
	r.mu.Unlock()
	if refusal != nil && refusal(object) != nil {
		return refusal(object)
	}
	err := do()
	// A new operator cannot read a Secret, and so offers the API server the same again.
	if _, secret := object.(*corev1.Secret); !secret && err == nil {
		r.writes.Add(1)
	}
	return err
}

func (r *rig) operatorsClient(server *rest.Config, options client.Options) (client.Client, error) {
	plain, err := client.NewWithWatch(server, options)
	return interceptor.NewClient(plain, interceptor.Funcs{
		Create: func(ctx context.Context, c client.WithWatch, o client.Object, with ...client.CreateOption) error {
			return r.write(o, func() error { return c.Create(ctx, o, with...) })
		},
		Update: func(ctx context.Context, c client.WithWatch, o client.Object, with ...client.UpdateOption) error {
			return r.write(o, func() error { return c.Update(ctx, o, with...) })
		},
		Delete: func(ctx context.Context, c client.WithWatch, o client.Object, with ...client.DeleteOption) error {
			return r.write(o, func() error { return c.Delete(ctx, o, with...) })
		},
		SubResourceUpdate: func(ctx context.Context, c client.Client, _ string, o client.Object, with ...client.SubResourceUpdateOption) error {
			return r.write(o, func() error { return c.Status().Update(ctx, o, with...) })
		},
	}), err
}

// Eventf makes the rig the operator's event recorder.
func (r *rig) Eventf(about, _ runtime.Object, _, reason, _, note string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.events = append(r.events, fmt.Sprintf("%s %s: %s", about.(client.Object).GetName(), reason, fmt.Sprintf(note, args...)))
}

// allTold has a line for each Event.
func (r *rig) allTold() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return strings.Join(r.events, "\n")
}

func (r *rig) told(text string) bool { return strings.Contains(r.allTold(), text) }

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
		object.SetNamespace(r.namespace)
		r.must(retry.RetryOnConflict(untilTheOperatorPauses, func() error {
			old := object.DeepCopyObject().(client.Object)
			if err := r.api.Get(r.Context(), client.ObjectKeyFromObject(object), old); apierrors.IsNotFound(err) {
				return r.api.Create(r.Context(), object)
			}
			object.SetResourceVersion(old.GetResourceVersion())
			return r.api.Update(r.Context(), object)
		}))
	}
}

// untilTheOperatorPauses retries an edit that met a write of the object's status.
var untilTheOperatorPauses = wait.Backoff{Steps: 50, Duration: 10 * time.Millisecond}

// find gives nil for an object that does not exist.
func find[T any, P pointer[T]](r *rig, name string) P {
	r.Helper()
	object := P(new(T))
	if err := r.api.Get(r.Context(), r.key(name), object); err != nil {
		r.must(client.IgnoreNotFound(err))
		return nil
	}
	return object
}

func edit[T any, P pointer[T]](r *rig, name string, change func(P)) {
	r.Helper()
	r.must(retry.RetryOnConflict(untilTheOperatorPauses, func() error {
		object := find[T, P](r, name)
		change(object)
		return r.api.Update(r.Context(), object)
	}))
}

func remove[T any, P pointer[T]](r *rig, name string) {
	r.Helper()
	r.must(r.api.Delete(r.Context(), find[T, P](r, name)))
}

func (r *rig) session(name string) *v1alpha1.MulticastSession {
	return find[v1alpha1.MulticastSession](r, name)
}

// step gives the kubelet a turn, and the operator a moment. Pods start and stop only in a step.
func (r *rig) step() {
	r.Helper()
	r.kubelet.step()
	time.Sleep(80 * time.Millisecond)
}

func (r *rig) until(what string, holds func() bool) {
	r.Helper()
	for deadline := time.Now().Add(90 * time.Second); !holds(); r.step() {
		if time.Now().After(deadline) {
			var sessions v1alpha1.MulticastSessionList
			r.must(r.api.List(r.Context(), &sessions, client.InNamespace(r.namespace)))
			for _, session := range sessions.Items {
				r.Logf("%s is %s in %+v: %+v", session.Name, session.Status.Phase, session.Status.Run, session.Status.Conditions)
			}
			r.Fatalf("gave up waiting for %s, after these events:\n%s", what, r.allTold())
		}
	}
}

// idle lets the operator do whatever it would, until it has written nothing for longer than any of its pauses.
// Under a run it never stops writing, and is given three times as long.
func (r *rig) idle() {
	r.Helper()
	for range 3 {
		before := r.writes.Load()
		for range 10 {
			r.step()
		}
		if r.writes.Load() == before {
			return
		}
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
