package controllers

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller/controllerutil"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
)

var (
	errNameTaken = errors.New("exists, but is not this lab's: delete it, or choose another name")
	// errPredecessor is for an object that was made for an earlier owner of the same name.
	errPredecessor = errors.New("is left from an earlier lab, and is being deleted")
)

func kindOf(o client.Object) string { return reflect.TypeOf(o).Elem().Name() }

// pointer is to a Kubernetes object of type T.
type pointer[T any] interface {
	*T
	client.Object
}

// obtain gives the owner's object of want's name, creating want if there is none.
func obtain[T any, P pointer[T]](ctx context.Context, o *operator, owner object, want P) (P, error) {
	have, key := P(new(T)), client.ObjectKeyFromObject(want)
	err := o.Get(ctx, key, have)
	if apierrors.IsNotFound(err) {
		if err := controllerutil.SetControllerReference(owner, want, o.Scheme()); err != nil {
			return nil, err
		}
		if err := o.Create(ctx, want); !apierrors.IsAlreadyExists(err) {
			return want, err
		}
		err = o.uncached.Get(ctx, key, have)
	}
	switch {
	case err != nil:
		return nil, err
	case metav1.IsControlledBy(have, owner):
		return have, nil
	case madeFor(have, kindOf(owner), owner.GetName()):
		return nil, fmt.Errorf("%s %s %w", kindOf(have), key.Name, errPredecessor)
	default:
		return nil, fmt.Errorf("%s %s %w", kindOf(have), key.Name, errNameTaken)
	}
}

func madeFor(owned client.Object, kind, name string) bool {
	owner := metav1.GetControllerOfNoCopy(owned)
	return owner != nil && owner.APIVersion == v1alpha1.GroupVersion.String() && owner.Kind == kind && owner.Name == name
}

// refused is the state of an object when what it needs cannot be written, and the error if that is worth retrying.
func refused(err error) (state, error) {
	switch {
	case errors.Is(err, errPredecessor), apierrors.HasStatusCause(err, corev1.NamespaceTerminatingCause):
		return starting("%v", err), nil
	case errors.Is(err, errNameTaken):
		return reconciling(reasonNameTaken, err.Error()), err
	case apierrors.IsInvalid(err), apierrors.IsBadRequest(err):
		return stalled(v1alpha1.ReasonRefused, err.Error()), nil
	default:
		return reconciling(v1alpha1.ReasonRefused, err.Error()), err
	}
}

// resourceRefusal matches the words of the admission plugins for a ResourceQuota and a LimitRange.
var resourceRefusal = regexp.MustCompile(`(failed|exceeded) quota|usage per (Container|Pod)|limit to request ratio|must be less than or equal to \S+ limit`)

func withResourceAdvice(err error) error {
	if !resourceRefusal.MatchString(err.Error()) {
		return err
	}
	return fmt.Errorf("%w; the topology's spec.resources sets those of the medium and the sidecars", err)
}

// keepPod sees that the owner has a pod like want. It is ready once all the pod's containers have started.
func (o *operator) keepPod(ctx context.Context, owner object, want *corev1.Pod, again *alarm) (state, error) {
	pod, err := obtain(ctx, o, owner, want)
	if errors.Is(err, errPredecessor) {
		return starting("the pod is being replaced"), o.dropPod(ctx, client.ObjectKeyFromObject(want), kindOf(owner), owner.GetName())
	}
	if err != nil {
		return refused(withResourceAdvice(err))
	}
	if pod.DeletionTimestamp != nil {
		return starting("the pod is being replaced"), nil
	}
	if pod.Annotations[workload.RevisionAnnotation] != want.Annotations[workload.RevisionAnnotation] {
		return starting("the pod is being replaced"), o.replace(ctx, owner, pod, event{corev1.EventTypeNormal, "Outdated", "the pod is out of date"})
	}
	if !workload.HasConfig(pod, workload.Config(want)) {
		return starting("the pod is being replaced"), o.replace(ctx, owner, pod, event{corev1.EventTypeNormal, "Outdated", "a ConfigMap that it uses has changed"})
	}
	trouble := workload.Diagnose(pod)
	if trouble != nil && trouble.Reason == workload.ReasonNoRadio {
		trouble.Message += ": " + o.whyNoRadio(ctx, pod.Spec.NodeName)
	}
	switch {
	case trouble == nil && workload.Started(pod):
		return ready(reasonRunning, "the pod is running"), nil
	case trouble == nil:
		return starting("the pod is starting"), nil
	case !trouble.Fatal:
	case o.replacements.IsInBackOffSinceUpdate(string(owner.GetUID()), time.Now()):
		again.set(o.replacements.Get(string(owner.GetUID())) / 4)
	default:
		o.replacements.GC()
		o.replacements.Next(string(owner.GetUID()), time.Now())
		err = o.replace(ctx, owner, pod, event{corev1.EventTypeWarning, trouble.Reason, trouble.Message})
	}
	return reconciling(trouble.Reason, trouble.Message), err
}

// replace deletes a pod. Its going brings the pass that makes the next.
func (o *operator) replace(ctx context.Context, owner object, pod *corev1.Pod, why event) error {
	if err := o.Delete(ctx, pod, client.Preconditions{UID: &pod.UID, ResourceVersion: &pod.ResourceVersion}); err != nil {
		return ignoreStale(err)
	}
	podReplacements.WithLabelValues(why.reason).Inc()
	why.note = fmt.Sprintf("replacing pod %s: %s", pod.Name, why.note)
	o.record(owner, why)
	return nil
}

// dropPod deletes the pod that was made for the owner of this kind and name, which is sooner than the garbage collector would.
func (o *operator) dropPod(ctx context.Context, key client.ObjectKey, kind, owner string) error {
	pod := &corev1.Pod{}
	if err := o.Get(ctx, key, pod); err != nil || pod.DeletionTimestamp != nil || !madeFor(pod, kind, owner) {
		return client.IgnoreNotFound(err)
	}
	return ignoreStale(o.Delete(ctx, pod, client.Preconditions{UID: &pod.UID, ResourceVersion: &pod.ResourceVersion}))
}
