package manifest

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

var clean = topology(`cell: {position: [1, 2], radius: 30}`) + "---\n" + terminal(`position: [1, 2]`)

const (
	topologyJSON = `{"apiVersion": "hoplab.dev\/v1alpha1", "kind": "RadioTopology", "metadata": {"name": "x"}, "spec": {"seed": 1.0, "cell": {"position": [1, 2], "radius": 3e1}}}`
	terminalJSON = `{"apiVersion": "hoplab.dev/v1alpha1",` + "\n\t" + `"kind": "Terminal", "metadata": {"name": "x"}, "spec": {"topology": "x", "position": [1, 2]}}`
)

func untidy() map[string]string {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, bom).NewEncoder().String(strings.ReplaceAll(clean, "\n", "\r\n"))
		return text
	}
	return map[string]string{
		"byte-order marks":   "\uFEFF" + strings.ReplaceAll(clean, "---\n", "---\n\uFEFF"),
		"UTF-16 LE":          utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 BE, no mark": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CRLF":               strings.ReplaceAll(clean, "\n", "\r\n"),
		"Latin-1 comment":    "# caf\xe9\n" + clean,
		"empty documents":    "%YAML 1.1\n---\n# nothing\n---\nnull\n--- # first\n" + strings.Replace(clean, "---", "...\n---\n---", 1) + "...\n---",
		"the same twice":     clean + "---\n" + clean,
		"other kinds": clean + "---\n{apiVersion: v1, kind: Namespace, metadata: {name: x}}\n" +
			"---\n{apiVersion: dashboard.example.com/v1, kind: Terminal, metadata: {name: x}, spec: {host: a}}\n",
		"JSON stream": topologyJSON + "\n" + terminalJSON,
		"JSON array":  "[" + topologyJSON + "," + terminalJSON + "]",
		"JSON List":   `{"apiVersion": "v1", "kind": "List", "items": [` + topologyJSON + "," + terminalJSON + "]}",
		"anchors": `kind: List
items:
  - &base {apiVersion: hoplab.dev/v1alpha1, kind: RadioTopology, metadata: {name: x}, spec: {cell: {position: &p [1, 2], radius: 30}}}
  - {<<: *base, kind: Terminal, spec: {topology: x, position: *p}}`,
		"kubectl get": strings.ReplaceAll(clean, "metadata: {name: x}", `status: {observedGeneration: 3, ofALaterVersion: true}
metadata:
  name: x
  namespace: default
  annotations: {kubectl.kubernetes.io/last-applied-configuration: "{}"}
  creationTimestamp: "2026-01-02T03:04:05Z"
  generation: 3
  resourceVersion: "812"
  uid: 5c9f2a0e-0000-4000-8000-000000000000
  managedFields: [{manager: kubectl, operation: Update, fieldsType: FieldsV1, fieldsV1: {"f:spec": {}}}]`),
	}
}

func TestUntidyInputGivesTheCleanObjects(t *testing.T) {
	want, err := objectsOf(clean)
	if err != nil || len(want.Topologies) != 1 || len(want.Terminals) != 1 {
		t.Fatal(want, err)
	}
	for name, text := range untidy() {
		if got, err := objectsOf(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAliasBombsAreRefused(t *testing.T) {
	nested := "a0: &a0 [x, x]\n"
	for i := range 60 {
		nested += fmt.Sprintf("a%d: &a%d [*a%d, *a%d]\n", i+1, i+1, i, i)
	}
	mebibyte := "kind: Other\na: &a " + strings.Repeat("x", 1<<10) + "\nb: [" + strings.Repeat("*a,", 1<<10) + "]\n---\n"
	for _, text := range []string{nested, strings.Repeat(mebibyte, 20)} {
		if _, err := objectsOf(text); err == nil || !strings.Contains(err.Error(), "aliases expand past the limit of 16 MiB") {
			t.Errorf("got %v", err)
		}
	}
}

func TestABigConfigMapIsToldToGzip(t *testing.T) {
	const head = "apiVersion: v1\nkind: ConfigMap\nmetadata: {name: moves}\n"
	full := bytes.Repeat([]byte("x"), MaxConfigMapBytes)
	if _, err := objectsOf(head + "data: {a: x" + string(full) + "}"); err == nil || !strings.Contains(err.Error(), "1 MiB for a ConfigMap: gzip") {
		t.Errorf("got %v", err)
	}
	objects, err := objectsOf(head + "binaryData: {a: " + base64.StdEncoding.EncodeToString(full) + "}")
	if err != nil || !bytes.Equal(objects.ConfigMaps[0].BinaryData["a"], full) {
		t.Errorf("a full binaryData gave %v", err)
	}
}

func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	folder := t.TempDir()
	for name, text := range files {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestPaths(t *testing.T) {
	folder := folderOf(t, map[string]string{
		"a.yaml": topology(``), "b.JSON": terminalJSON, "moves.tcl": "junk", "._a.yaml": "\x00", "sub/c.yaml": "junk", "none/notes.txt": "", "huge/a.yaml": "",
	})
	huge := filepath.Join(folder, "huge", "a.yaml")
	if err := os.Truncate(huge, MaxFileBytes+1); err != nil {
		t.Fatal(err)
	}
	in, err := Load([]string{folder, "absent.yaml", "-", filepath.Join(folder, "none"), huge}, strings.NewReader(session(``)))
	if len(in.Documents) != 3 || in.Documents[2].File != "standard input" {
		t.Errorf("got %v", in.Documents)
	}
	for _, want := range []string{"absent.yaml: ", "none: the folder has no .yaml", "a.yaml: larger than the limit of 128 MiB"} {
		if err == nil || !strings.Contains(err.Error(), want) || strings.Count(err.Error(), "\n") != 2 {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
