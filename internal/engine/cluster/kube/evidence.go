package kube

import (
	"context"
	"fmt"
	"strconv"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/client-go/metadata"

	"github.com/hoplab/hoplab/api/v1alpha1"
)

// KeptRuns names the Evidence of each run of a session that is over and has left any, by the run's number. It does not read their data.
func (c *Cluster) KeptRuns(ctx context.Context, session *v1alpha1.MulticastSession) (map[int64]string, error) {
	client, err := metadata.NewForConfig(c.Config)
	if err != nil {
		return nil, err
	}
	own := metav1.ListOptions{LabelSelector: fmt.Sprintf("%s=%s,%s", v1alpha1.SessionUIDLabel, session.UID, v1alpha1.FailedLabel)}
	list, err := client.Resource(Resource(v1alpha1.KindEvidence)).Namespace(session.Namespace).List(ctx, own)
	if apierrors.IsNotFound(err) {
		return nil, fmt.Errorf("the hoplab on the cluster at %s is of an earlier release, which keeps no evidence", c.Config.Host)
	}
	if err != nil {
		return nil, err
	}
	names := map[int64]string{}
	for _, item := range list.Items {
		number, err := strconv.ParseInt(item.Labels[v1alpha1.RunLabel], 10, 64)
		if err != nil {
			return nil, fmt.Errorf("the label %s of Evidence %s: %w", v1alpha1.RunLabel, item.Name, err)
		}
		names[number] = item.Name
	}
	return names, nil
}
