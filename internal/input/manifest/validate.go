package manifest

import (
	"context"
	"encoding/json"
	"slices"

	corev1 "k8s.io/api/core/v1"
	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/defaulting"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/listtype"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/objectmeta"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/schema/pruning"
	"k8s.io/apiextensions-apiserver/pkg/apiserver/validation"
	metavalidation "k8s.io/apimachinery/pkg/api/validation"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/runtime"
	"k8s.io/apimachinery/pkg/util/validation/field"
	celconfig "k8s.io/apiserver/pkg/apis/cel"
	kubejson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/wording"
)

// admit does to a document what the API server does on create, with strict field validation, and
// decodes it into typed. It reports whether typed is fit for use, which it is despite unknown fields.
func admit[T any](d *Document, typed *T) (ok bool, problems problem.List) {
	schema := schemas[d.Object().Kind]()
	if err := hugeList(schema.structural, nil, d.Content); err != nil {
		return false, wording.Object{Schema: schema.structural, Written: d.Content}.SchemaErrors(field.ErrorList{err})
	}
	// As on its way through kubectl, 30.0 becomes the integer 30.
	var object map[string]any
	if err := decode(d.Content, &object); err != nil {
		return false, problem.Of(err)
	}
	delete(object, "status")
	meta, unknown, invalid := admitMetadata(d)
	if err := objectmeta.SetObjectMeta(object, meta); err != nil {
		invalid.Add(err)
	}
	s, words := schema.structural, wording.Object{Schema: schema.structural, Written: runtime.DeepCopyJSON(object)}
	for _, path := range pruning.PruneWithOptions(object, s, true, structuralschema.UnknownFieldPathOptions{TrackUnknownFieldPaths: true}) {
		unknown = append(unknown, words.UnknownField(path)...)
	}
	defaulting.PruneNonNullableNullsWithoutDefaults(object, s)
	defaulting.Default(object, s)

	invalid = append(invalid, words.SchemaErrors(validation.ValidateCustomResource(nil, object, schema.openAPI))...)
	invalid = append(invalid, words.SchemaErrors(listtype.ValidateListSetsAndMaps(nil, s, object))...)
	ruleErrors, _ := schema.rules(object).Validate(context.Background(), nil, s, object, nil, celconfig.RuntimeCELCostBudget)
	invalid = append(invalid, words.RuleErrors(ruleErrors, invalid)...)
	if len(invalid) == 0 {
		invalid.Add(decode(object, typed))
	}
	return len(invalid) == 0, slices.Concat(unknown, invalid)
}

func decode[T any](object map[string]any, into *T) error {
	text, err := json.Marshal(object)
	if err != nil {
		return err
	}
	return kubejson.UnmarshalCaseSensitivePreserveInts(text, into)
}

// admitMetadata keeps what a person writes, and drops what a server added.
func admitMetadata(d *Document) (meta *metav1.ObjectMeta, unknown, invalid problem.List) {
	object := d.Object()
	meta = &metav1.ObjectMeta{Name: object.Name, Namespace: object.Namespace}
	written, _, paths, err := objectmeta.GetObjectMetaWithOptions(d.Content, objectmeta.ObjectMetaOptions{ReturnUnknownFieldPaths: true})
	if err != nil {
		invalid.Invalid(object, "metadata", "%v; put quotes around a name, label or annotation that looks like a number or a boolean", err)
		return meta, nil, invalid
	}
	for _, path := range paths {
		unknown.Invalid(object, path, "unknown field")
	}
	if written != nil {
		meta.Labels, meta.Annotations = written.Labels, written.Annotations
		delete(meta.Annotations, corev1.LastAppliedConfigAnnotation)
	}
	for _, err := range metavalidation.ValidateObjectMeta(meta, true, metavalidation.NameIsDNSSubdomain, field.NewPath("metadata")) {
		invalid.Invalid(object, err.Field, "%s", wording.MetadataCause(err))
	}
	return meta, unknown, invalid
}
