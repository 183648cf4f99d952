package clusterrun

import (
	"context"
	"encoding/json"
	"maps"
	"reflect"
	"slices"

	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/types"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

const fieldManager = "hoplab"

// Apply makes the cluster's objects those of the experiment, and asks for a run of each session.
func (r *Run) Apply(ctx context.Context) error {
	for _, lab := range r.experiment.Labs {
		if err := r.resetFleets(ctx, lab); err != nil {
			return err
		}
	}
	for _, d := range r.documents {
		if err := r.apply(ctx, d); err != nil {
			return r.documents.Locate(problem.List{{Object: d.Object(), Cause: "cannot be applied: " + err.Error()}})
		}
	}
	return nil
}

func (r *Run) apply(ctx context.Context, d *manifest.Document) error {
	object, written := d.Object(), unstructured.Unstructured{Object: d.Content}
	wanted := unstructured.Unstructured{Object: withoutNulls(d.Content)}
	// Saved output has a status, and metadata that belong to the cluster it came from.
	delete(wanted.Object, "status")
	delete(wanted.Object, "metadata")
	annotations := written.GetAnnotations()
	if object.Kind == v1alpha1.KindMulticastSession {
		if annotations == nil {
			annotations = map[string]string{}
		}
		annotations[v1alpha1.RerunAnnotation] = r.request
		if r.KeepEvidence {
			annotations[v1alpha1.KeepAnnotation] = r.request
		}
	}
	wanted.SetNamespace(object.Namespace)
	wanted.SetName(object.Name)
	wanted.SetLabels(written.GetLabels())
	wanted.SetAnnotations(annotations)

	fields := map[string]any{"spec": wanted.Object["spec"]}
	if object.Kind == manifest.KindConfigMap {
		fields = map[string]any{"data": d.Content["data"], "binaryData": d.Content["binaryData"]}
	}
	// An apply alone would keep the fields that someone else has set, such as a link that was patched down.
	if err := r.overwrite(ctx, object, fields); err != nil {
		return err
	}
	_, err := r.cluster.Objects(object.Kind, object.Namespace).Apply(ctx, object.Name, &wanted, metav1.ApplyOptions{FieldManager: fieldManager, Force: true})
	return err
}

// withoutNulls copies an object, less the fields that are unset. A server-side apply refuses a null where a map belongs.
func withoutNulls(object map[string]any) map[string]any {
	kept := make(map[string]any, len(object))
	for key, value := range object {
		if value != nil {
			kept[key] = valueWithoutNulls(value)
		}
	}
	return kept
}

func valueWithoutNulls(value any) any {
	switch value := value.(type) {
	case map[string]any:
		return withoutNulls(value)
	case []any:
		items := make([]any, len(value))
		for i, item := range value {
			items[i] = valueWithoutNulls(item)
		}
		return items
	default:
		return value
	}
}

// overwrite sets whole top-level fields of an object, if it exists.
func (r *Run) overwrite(ctx context.Context, object problem.Object, fields map[string]any) error {
	var steps []map[string]any
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		value := fields[field]
		if value == nil {
			value = struct{}{}
		}
		steps = append(steps, map[string]any{"op": "add", "path": "/" + field, "value": value})
	}
	patch, err := json.Marshal(steps)
	if err == nil {
		_, err = r.cluster.Objects(object.Kind, object.Namespace).Patch(ctx, object.Name, types.JSONPatchType, patch, metav1.PatchOptions{FieldManager: fieldManager})
	}
	if apierrors.IsNotFound(err) {
		return nil
	}
	return err
}

// resetFleets puts back each Terminal of a fleet that has been moved by hand, which the operator would leave.
func (r *Run) resetFleets(ctx context.Context, lab *experiment.Lab) error {
	found, err := r.terminalsOf(ctx, lab)
	if err != nil {
		return err
	}
	wanted := map[string]v1alpha1.TerminalSpec{}
	for _, terminal := range lab.Terminals {
		wanted[terminal.Name] = terminal.Spec
	}
	for _, have := range found {
		want, ok := wanted[have.Name]
		if !ok || !resolve.MadeByFleet(have) {
			continue
		}
		if !slices.Equal(have.Spec.Position, want.Position) || !reflect.DeepEqual(have.Spec.Mobility, want.Mobility) {
			if err := r.overwrite(ctx, resolve.Ref(v1alpha1.KindTerminal, have), map[string]any{"spec": want}); err != nil {
				return err
			}
		}
	}
	return nil
}

func madeByFleet(d *manifest.Document) bool {
	labels := (&unstructured.Unstructured{Object: d.Content}).GetLabels()
	return d.Object().Kind == v1alpha1.KindTerminal && resolve.MadeByFleet(&v1alpha1.Terminal{ObjectMeta: metav1.ObjectMeta{Labels: labels}})
}
