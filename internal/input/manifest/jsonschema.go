package manifest

import (
	"encoding/json"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/apimachinery/pkg/runtime"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/config/crd"
	"github.com/hoplab/hoplab/internal/input/wording"
)

// JSONSchema is a draft-07 schema, for editors, of documents of the given kinds. It lets other kinds pass.
// It lacks the CEL rules, which JSON Schema cannot express.
func JSONSchema(kinds, protocols []string) ([]byte, error) {
	type object = map[string]any
	var cases []object
	for _, kind := range kinds {
		schema, err := jsonSchemaOf(kind)
		if err != nil {
			return nil, err
		}
		if kind == v1alpha1.KindMulticastSession { // The CRD cannot list them, since they depend on the program.
			if err := unstructured.SetNestedStringSlice(schema, protocols, "properties", "spec", "properties", "protocol", "enum"); err != nil {
				return nil, err
			}
		}
		cases = append(cases, object{
			"if":   object{"required": []string{"kind"}, "properties": object{"kind": object{"const": kind}}},
			"then": schema,
		})
	}
	text, err := json.MarshalIndent(object{
		"$schema":    "http://json-schema.org/draft-07/schema#",
		"title":      "hoplab manifests",
		"type":       "object",
		"required":   []string{"apiVersion", "kind"},
		"properties": object{"kind": object{"type": "string", "examples": kinds}},
		"allOf":      cases,
	}, "", "  ")
	return append(text, '\n'), err
}

// wholeSchema is the one in the kind's CRD.
func wholeSchema(kind string) (*apiextensionsv1.JSONSchemaProps, error) {
	text, err := crd.YAML(plurals[kind])
	if err != nil {
		return nil, err
	}
	var definition apiextensionsv1.CustomResourceDefinition
	if err := yaml.Unmarshal(text, &definition); err != nil {
		return nil, err
	}
	return definition.Spec.Versions[0].Schema.OpenAPIV3Schema, nil
}

func jsonSchemaOf(kind string) (schema map[string]any, err error) {
	props, err := wholeSchema(kind)
	if err != nil {
		return nil, err
	}
	if schema, err = runtime.DefaultUnstructuredConverter.ToUnstructured(props); err != nil {
		return nil, err
	}
	fromOpenAPI(schema)
	return schema, unstructured.SetNestedField(schema, v1alpha1.GroupVersion.String(), "properties", "apiVersion", "const")
}

// fromOpenAPI rewrites a CRD's schema in place, so that it refuses unknown fields as the API server does.
func fromOpenAPI(schema map[string]any) {
	for _, key := range []string{"x-kubernetes-validations", "x-kubernetes-list-type", "x-kubernetes-list-map-keys", "x-kubernetes-map-type", "x-kubernetes-preserve-unknown-fields", "format"} {
		delete(schema, key)
	}
	for flag, bound := range map[string]string{"exclusiveMinimum": "minimum", "exclusiveMaximum": "maximum"} {
		if schema[flag] == true {
			schema[flag] = schema[bound]
			delete(schema, bound)
		}
	}
	if pattern, _ := schema["pattern"].(string); wording.Choices(pattern) != nil {
		var examples []any // for completion
		for _, choice := range wording.Choices(pattern) {
			examples = append(examples, choice)
		}
		schema["examples"] = examples
	}
	inner := []any{schema["items"], schema["additionalProperties"]}
	if properties, ok := schema["properties"].(map[string]any); ok {
		schema["additionalProperties"] = false
		for _, property := range properties {
			inner = append(inner, property)
		}
	}
	for _, value := range inner {
		if value, ok := value.(map[string]any); ok {
			fromOpenAPI(value)
		}
	}
}
