package operator

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	coordinationclient "k8s.io/client-go/kubernetes/typed/coordination/v1"
	coreclient "k8s.io/client-go/kubernetes/typed/core/v1"
	"k8s.io/client-go/rest"
	"k8s.io/client-go/tools/leaderelection/resourcelock"
	"sigs.k8s.io/controller-runtime/pkg/manager"
)

const (
	leaseName     = "hoplab-operator"
	namespaceFile = "/var/run/secrets/kubernetes.io/serviceaccount/namespace"

	// The lease is long, so that the cellular networks carry on while the API server restarts.
	// Only the loss of the leader's node makes anyone wait for it to run out: see podLock.
	leaseDuration = 90 * time.Second
	renewDeadline = 75 * time.Second
	retryPeriod   = 2 * time.Second
)

func elect(options *manager.Options, cluster *rest.Config) error {
	namespace, err := os.ReadFile(namespaceFile)
	if err != nil {
		return fmt.Errorf("--leader-elect works only in a pod: %w", err)
	}
	pod, err := os.Hostname()
	if err != nil {
		return err
	}
	cluster = rest.CopyConfig(cluster)
	cluster.Timeout = 10 * time.Second
	leases, err := coordinationclient.NewForConfig(cluster)
	if err != nil {
		return err
	}
	core, err := coreclient.NewForConfig(cluster)
	if err != nil {
		return err
	}
	lease := metav1.ObjectMeta{Namespace: strings.TrimSpace(string(namespace)), Name: leaseName}
	options.LeaderElection, options.LeaderElectionID, options.LeaderElectionReleaseOnCancel = true, leaseName, true
	options.LeaseDuration, options.RenewDeadline, options.RetryPeriod = new(leaseDuration), new(renewDeadline), new(retryPeriod)
	options.LeaderElectionResourceLockInterface = podLock{
		Interface: &resourcelock.LeaseLock{LeaseMeta: lease, Client: leases, LockConfig: resourcelock.ResourceLockConfig{Identity: pod}},
		podIsGone: func(ctx context.Context, name string) bool {
			_, err := core.Pods(lease.Namespace).Get(ctx, name, metav1.GetOptions{})
			return apierrors.IsNotFound(err)
		},
	}
	return nil
}

// podLock is held in the name of a pod. A container that is killed has it again as soon as it restarts,
// and it is free as soon as the pod is gone.
type podLock struct {
	resourcelock.Interface
	podIsGone func(ctx context.Context, name string) bool
}

func (l podLock) Get(ctx context.Context) (*resourcelock.LeaderElectionRecord, []byte, error) {
	record, raw, err := l.Interface.Get(ctx)
	// Where host names are not pod names, each operator's own seems to be gone too, and the lease must run out.
	if err == nil && record.HolderIdentity != "" && record.HolderIdentity != l.Identity() &&
		l.podIsGone(ctx, record.HolderIdentity) && !l.podIsGone(ctx, l.Identity()) {
		record.HolderIdentity = ""
	}
	return record, raw, err
}
