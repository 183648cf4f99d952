package kube

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/metadata"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// KeptRun is one that has left Evidence. With seeds it can have left several.
type KeptRun struct {
	Number int64
	names  []string
}

// KeptRuns lists a session's, the earliest first. It does not read their data.
func (c *Cluster) KeptRuns(ctx context.Context, session *v1alpha1.MulticastSession) (runs []KeptRun, err error) {
	client, err := metadata.NewForConfig(c.Config)
	if err != nil {
		return nil, err
	}
	own := metav1.ListOptions{LabelSelector: v1alpha1.SessionUIDLabel + "=" + string(session.UID)}
	list, err := client.Resource(Resource(v1alpha1.KindEvidence)).Namespace(session.Namespace).List(ctx, own)
	if apierrors.IsNotFound(err) {
		return nil, fmt.Errorf("the hoplab on the cluster at %s is of an earlier release, which keeps no evidence", c.Config.Host)
	}
	if err != nil {
		return nil, err
	}
	for _, item := range list.Items {
		number, err := strconv.ParseInt(item.Labels[v1alpha1.RunLabel], 10, 64)
		if err != nil {
			return nil, fmt.Errorf("the label %s of Evidence %s: %w", v1alpha1.RunLabel, item.Name, err)
		}
		i, found := slices.BinarySearchFunc(runs, number, func(r KeptRun, n int64) int { return cmp.Compare(r.Number, n) })
		if !found {
			runs = slices.Insert(runs, i, KeptRun{Number: number})
		}
		runs[i].names = append(runs[i].names, item.Name)
	}
	return runs, nil
}

// Evidence reads what a run in a namespace has left.
func (c *Cluster) Evidence(ctx context.Context, namespace string, run KeptRun) (all []*v1alpha1.Evidence, err error) {
	for _, name := range run.names {
		one, err := Get[v1alpha1.Evidence](ctx, c, v1alpha1.KindEvidence, namespace, name)
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, nil
}
