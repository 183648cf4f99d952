package manifest

import (
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	structuralschema "k8s.io/apiextensions-apiserver/pkg/apiserver/schema"
	"sigs.k8s.io/yaml"
)

// notReferences are the names of the fields of free text that name no object.
var notReferences = []string{
	"activityKey", "allow", "command", "container", "deny", "fleet", "group", "id", "key", "layout", "name", "operator", "pattern", "protocol", "values",
}

// textFields lists the paths of a schema's strings that may be any text, as kustomize writes them.
func textFields(s *structuralschema.Structural, at string) (paths []string) {
	if s.Items != nil {
		return textFields(s.Items, at)
	}
	for name, property := range s.Properties {
		paths = append(paths, textFields(&property, path.Join(at, name))...)
	}
	limits := s.ValueValidation
	isChoice := limits != nil && (limits.Pattern != "" || limits.Enum != nil)
	if s.Type == "string" && !isChoice {
		paths = append(paths, at)
	}
	return paths
}

func listedReferences(t *testing.T) (listed []string) {
	var configuration struct {
		NameReference []struct{ FieldSpecs []struct{ Kind, Path string } }
	}
	if err := yaml.Unmarshal(References, &configuration); err != nil {
		t.Fatal(err)
	}
	for _, target := range configuration.NameReference {
		for _, field := range target.FieldSpecs {
			listed = append(listed, path.Join(field.Kind, field.Path))
		}
	}
	return listed
}

func TestTheReferencesAreThoseOfTheAPI(t *testing.T) {
	var fields []string
	for _, kind := range Kinds() {
		spec := schemas[kind]().structural.Properties["spec"]
		fields = append(fields, textFields(&spec, kind+"/spec")...)
	}
	listed := listedReferences(t)
	for _, field := range fields {
		if !slices.Contains(listed, field) && !slices.Contains(notReferences, path.Base(field)) {
			t.Errorf("add %s to references.yaml if it names an object, and otherwise to notReferences", field)
		}
	}
	for _, field := range listed {
		if !slices.Contains(fields, field) && !strings.Contains(field, "/template/") {
			t.Errorf("references.yaml has %s, which the API lacks", field)
		}
	}
}

// Kustomize knows the references of a Pod, and so shows what a template's should become.
func TestATemplatesReferencesChangeAsAPodsDo(t *testing.T) {
	const container = `{name: c, image: i, envFrom: [{configMapRef: {name: x}}, {secretRef: {name: x}}], env: [` +
		`{name: A, valueFrom: {configMapKeyRef: {name: x, key: k}}}, {name: B, valueFrom: {secretKeyRef: {name: x, key: k}}}]}`
	const podSpec = `{serviceAccountName: x, imagePullSecrets: [{name: x}], containers: [` + container + `], initContainers: [` + container + `], volumes: [` +
		`{name: a, configMap: {name: x}}, {name: b, secret: {secretName: x}}, {name: c, persistentVolumeClaim: {claimName: x}}, ` +
		`{name: d, projected: {sources: [{configMap: {name: x}}, {secret: {name: x}}]}}]}`
	objects := []string{
		"{apiVersion: v1, kind: Pod, metadata: {name: x}, spec: " + podSpec + "}",
		terminal("template: {spec: " + podSpec + "}"),
		topology("fleets: [{name: a, template: {spec: " + podSpec + "}}]"),
	}
	for _, kind := range []string{"ConfigMap", "Secret", "PersistentVolumeClaim", "ServiceAccount"} {
		objects = append(objects, "{apiVersion: v1, kind: "+kind+", metadata: {name: x}}")
	}
	files := map[string]string{"kustomization.yaml": "resources: [lab.yaml]\nnamePrefix: p-", "lab.yaml": strings.Join(objects, "\n---\n")}
	built, err := build(folderOf(t, files), true)
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(built), ": x\n") || strings.Count(string(built), ": p-x\n") < 3*strings.Count(podSpec, ": x") {
		t.Errorf("a name was not changed:\n%s", built)
	}
}

func TestAPrefixReachesWiresAndRendezvousPoints(t *testing.T) {
	example, err := os.ReadFile("../../../examples/prefix-mesh.yaml")
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"kustomization.yaml": "resources: [lab.yaml]\nnamePrefix: p-", "lab.yaml": string(example)}
	built, err := build(folderOf(t, files), true)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"campus", "server", "core", "west", "east", "laptop"} {
		if strings.Contains(string(built), " "+name+"\n") || !strings.Contains(string(built), " p-"+name+"\n") {
			t.Errorf("%s has no prefix somewhere:\n%s", name, built)
		}
	}
}
