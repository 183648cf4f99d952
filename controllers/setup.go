package controllers

import (
	"context"
	"errors"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/labels"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/client-go/util/workqueue"
	"sigs.k8s.io/controller-runtime/pkg/builder"
	"sigs.k8s.io/controller-runtime/pkg/cache"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/controller"
	"sigs.k8s.io/controller-runtime/pkg/handler"
	"sigs.k8s.io/controller-runtime/pkg/log"
	"sigs.k8s.io/controller-runtime/pkg/manager"
	"sigs.k8s.io/controller-runtime/pkg/metrics"
	"sigs.k8s.io/controller-runtime/pkg/reconcile"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/registry"
	"github.com/hoplab/hoplab/protocol"
)

// NewScheme has the kinds that the reconcilers use.
func NewScheme() (*runtime.Scheme, error) {
	scheme := runtime.NewScheme()
	return scheme, errors.Join(corev1.AddToScheme(scheme), v1alpha1.AddToScheme(scheme))
}

// CacheOptions keep the cache to the operator's own pods, Services and Secrets, and to the names of ConfigMaps.
func CacheOptions() cache.Options {
	own := cache.ByObject{Label: labels.SelectorFromSet(labels.Set{workload.ManagedByLabel: workload.ManagedBy})}
	return cache.Options{
		DefaultTransform: cache.TransformStripManagedFields(),
		ByObject: map[client.Object]cache.ByObject{
			&corev1.Pod{}: own, &corev1.Service{}: own, &corev1.Secret{}: own, configMapMetadata(): {Transform: keepIdentity},
		},
	}
}

// keepIdentity drops the annotations, in one of which kubectl keeps a copy of a ConfigMap's data.
func keepIdentity(in any) (any, error) {
	if object, err := meta.Accessor(in); err == nil {
		object.SetAnnotations(nil)
		object.SetLabels(nil)
		object.SetManagedFields(nil)
	}
	return in, nil
}

func configMapMetadata() *metav1.PartialObjectMetadata {
	return &metav1.PartialObjectMetadata{TypeMeta: metav1.TypeMeta{APIVersion: "v1", Kind: "ConfigMap"}}
}

// Setup adds the reconcilers to a manager that has NewScheme and CacheOptions.
func Setup(mgr manager.Manager, image workload.Image) error { return SetupWith(mgr, image) }

// SetupWith is Setup for an image whose medium and sidecar have further protocols.
func SetupWith(mgr manager.Manager, image workload.Image, added ...protocol.Definition) error {
	protocols, err := registry.With(added...)
	if err != nil {
		return err
	}
	o := newOperator(mgr.GetClient(), mgr.GetAPIReader(), mgr.GetEventRecorder(workload.ManagedBy), image, realTimings)
	o.protocols = protocols
	named := func(name string) *builder.Builder {
		retries := workqueue.NewTypedItemExponentialFailureRateLimiter[reconcile.Request](100*time.Millisecond, 20*time.Second)
		return builder.ControllerManagedBy(mgr).Named(name).WithOptions(controller.Options{MaxConcurrentReconciles: 4, RateLimiter: retries})
	}
	lab, labsNearby := gathered(labOf), gathered(o.labsInNamespace)
	terminals := handler.EnqueueRequestsFromMapFunc(o.terminalsOfLab)
	return errors.Join(
		named("radiotopology").For(&v1alpha1.RadioTopology{}).
			Owns(&corev1.Pod{}).Owns(&corev1.Service{}).Owns(&corev1.Secret{}).
			Watches(&v1alpha1.Terminal{}, lab).Watches(&v1alpha1.Terminal{}, labsNearby, builder.WithPredicates(deletions)).
			Watches(&v1alpha1.MulticastSession{}, lab).Watches(configMapMetadata(), labsNearby).
			WatchesRawSource(&o.mediums.topologies).Complete(&topologyReconciler{operator: o}),
		named("terminal").For(&v1alpha1.Terminal{}).Owns(&corev1.Pod{}).
			Watches(&v1alpha1.RadioTopology{}, terminals).Watches(&corev1.Service{}, terminals).Watches(&corev1.Secret{}, terminals).
			WatchesRawSource(&o.mediums.terminals).Complete(&terminalReconciler{o}),
		named("multicastsession").
			Watches(&v1alpha1.MulticastSession{}, lab).Watches(&v1alpha1.RadioTopology{}, lab).Watches(&v1alpha1.Terminal{}, lab).
			Watches(configMapMetadata(), labsNearby).
			WatchesRawSource(&o.mediums.sessions).Complete(&sessionReconciler{operator: o}),
		mgr.Add(&o.mediums),
		metrics.Registry.Register(labCollector{o}),
	)
}

// labOf gives the topology that an object belongs to.
func labOf(_ context.Context, object client.Object) []reconcile.Request {
	key := client.ObjectKeyFromObject(object)
	switch object := object.(type) {
	case *v1alpha1.RadioTopology:
	case *v1alpha1.Terminal:
		key.Name = object.Spec.Topology
	case *v1alpha1.MulticastSession:
		key.Name = object.Spec.Topology
	default:
		key.Name = object.GetLabels()[v1alpha1.TopologyLabel]
	}
	return []reconcile.Request{{NamespacedName: key}}
}

func (o *operator) labsInNamespace(ctx context.Context, object client.Object) (requests []reconcile.Request) {
	var list v1alpha1.RadioTopologyList
	if err := o.List(ctx, &list, client.InNamespace(object.GetNamespace()), client.UnsafeDisableDeepCopy); err != nil {
		log.FromContext(ctx).Error(err, "cannot list topologies")
	}
	for i := range list.Items {
		requests = append(requests, reconcile.Request{NamespacedName: client.ObjectKeyFromObject(&list.Items[i])})
	}
	return requests
}

func (o *operator) terminalsOfLab(ctx context.Context, object client.Object) (requests []reconcile.Request) {
	lab := labOf(ctx, object)[0]
	terminals, err := o.terminalsIn(ctx, lab.Namespace)
	if err != nil {
		log.FromContext(ctx).Error(err, "cannot list terminals")
	}
	for i := range terminals {
		if terminals[i].Spec.Topology == lab.Name {
			requests = append(requests, reconcile.Request{NamespacedName: client.ObjectKeyFromObject(&terminals[i])})
		}
	}
	return requests
}
