package controllers

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

// installerNewsGap lets one look at a node's installer serve all the terminals there.
const installerNewsGap = 10 * time.Second

// whyNoRadio says what the installer on a node has to do with a pod that got no radio0.
func (o *operator) whyNoRadio(ctx context.Context, node string) string {
	if known, ok := o.installerNews.Get(node); ok {
		return known.(string)
	}
	why, err := o.askInstaller(ctx, node)
	if err != nil {
		why = "see that the DaemonSet hoplab-cni is ready there"
	}
	o.installerNews.Set(node, why, installerNewsGap)
	return why
}

func (o *operator) askInstaller(ctx context.Context, node string) (string, error) {
	home := client.InNamespace(o.Release.Namespace)
	var pods corev1.PodList
	err := o.uncached.List(ctx, &pods, home, client.MatchingFields{"spec.nodeName": node},
		client.MatchingLabels{"app.kubernetes.io/name": "hoplab", "app.kubernetes.io/component": "cni"})
	if err != nil || len(pods.Items) == 0 {
		return "no installer runs there: see the chart's cni.nodeSelector and cni.tolerations, and the events of its DaemonSet", err
	}
	installer := pods.Items[0]
	if slices.ContainsFunc(installer.Status.Conditions, func(c corev1.PodCondition) bool { return c.Type == corev1.PodReady && c.Status == corev1.ConditionTrue }) {
		return "its installer is ready, so unless that is new, the runtime does not read the chart's cni.confDir, " +
			"or passes no pod annotations to CNI plugins, as cri-dockerd does not", nil
	}
	// The kubelet records what a failing probe prints, so the installer needs no right to write anything.
	var events corev1.EventList
	err = o.uncached.List(ctx, &events, home, client.MatchingFields{"involvedObject.uid": string(installer.UID), "type": corev1.EventTypeWarning})
	if err != nil || len(events.Items) == 0 {
		return fmt.Sprintf("its installer, pod %s/%s, is not ready", installer.Namespace, installer.Name), err
	}
	last := slices.MaxFunc(events.Items, func(a, b corev1.Event) int { return a.LastTimestamp.Compare(b.LastTimestamp.Time) })
	if _, said, probed := strings.Cut(last.Message, "probe failed: "); probed {
		last.Message = said
	}
	return "its installer is not ready: " + strings.TrimSpace(last.Message), nil
}
