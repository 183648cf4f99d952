package controllers

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	corev1 "k8s.io/api/core/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/controllers/workload"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// programConfig is the state of the ConfigMaps that a template uses.
type programConfig struct {
	// digest is empty if it uses none.
	digest string
	// missing names one that the pod cannot start without, and that does not exist.
	missing string
}

func (o *operator) configOf(ctx context.Context, namespace string, template *corev1.PodSpec) (programConfig, error) {
	var config programConfig
	used := workload.ConfigMaps(template)
	if len(used) == 0 {
		return config, nil
	}
	digests := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(used)) {
		digest, err := o.configMapDigest(ctx, client.ObjectKey{Namespace: namespace, Name: name})
		if err != nil {
			return config, fmt.Errorf("reading ConfigMap %s: %w", name, err)
		}
		digests[name] = digest
		if digest == "" && used[name] && config.missing == "" {
			config.missing = name
		}
	}
	config.digest = workload.Digest(digests)
	return config, nil
}

// forgetDigestsAfter bounds how long the digest of a ConfigMap that nothing uses is kept.
const forgetDigestsAfter = 24 * time.Hour

type versionedDigest struct{ version, digest string }

// configMapDigest is empty if there is no such ConfigMap. It fetches each version once, and keeps none of the data.
func (o *operator) configMapDigest(ctx context.Context, key client.ObjectKey) (string, error) {
	known := configMapMetadata()
	if err := o.Get(ctx, key, known); err != nil {
		return "", client.IgnoreNotFound(err)
	}
	found, _ := o.configMapDigests.Get(key)
	last, _ := found.(versionedDigest)
	if last.version == known.ResourceVersion {
		return last.digest, nil
	}
	configMap := &corev1.ConfigMap{}
	err := o.uncached.Get(ctx, key, configMap)
	if apierrors.IsNotFound(err) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	digest := workload.Digest(configMap.Data, configMap.BinaryData)
	o.configMapDigests.Set(key, versionedDigest{known.ResourceVersion, digest}, forgetDigestsAfter)
	return digest, nil
}

// programsOf has the digest of its ConfigMaps for each Terminal that has a container.
func (o *operator) programsOf(ctx context.Context, terminals []*v1alpha1.Terminal) (map[string]string, error) {
	type reading struct {
		hasPrograms bool
		config      programConfig
	}
	programs := map[string]string{}
	// A fleet's Terminals have one template, which is read once.
	readings := map[string]reading{}
	for _, terminal := range terminals {
		if terminal.Spec.Template == nil {
			continue
		}
		text := string(terminal.Spec.Template.Raw)
		one, read := readings[text]
		if !read {
			template, _ := resolve.PodTemplate(terminal) // The lab's problems have the error.
			config, err := o.configOf(ctx, terminal.Namespace, &template.Spec)
			if err != nil {
				return nil, err
			}
			one = reading{workload.HasPrograms(&template.Spec), config}
			readings[text] = one
		}
		if one.hasPrograms {
			programs[terminal.Name] = one.config.digest
		}
	}
	return programs, nil
}
