package clusterrun

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"maps"
	"slices"

	"github.com/hoplab/hoplab/internal/engine/experiment"
	"github.com/hoplab/hoplab/internal/input/manifest"
	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/resolve"
)

// traceConfigMaps makes the ConfigMaps that files stand in for, with each key that a Terminal or a source reads.
func traceConfigMaps(prepared *experiment.Experiment, files map[string]*resolve.File) (documents manifest.Documents, err error) {
	var order []problem.Object
	keys := map[problem.Object]map[string]bool{}
	read := func(namespace, configMap, key string) {
		if files[configMap] == nil {
			return
		}
		object := problem.Object{Kind: manifest.KindConfigMap, Namespace: namespace, Name: configMap}
		if keys[object] == nil {
			order = append(order, object)
			keys[object] = map[string]bool{}
		}
		if key != "" {
			keys[object][key] = true
		}
	}
	objects := prepared.Objects()
	for _, terminal := range objects.Terminals {
		if terminal.Spec.Mobility == nil || terminal.Spec.Mobility.Trace == nil {
			continue
		}
		trace := terminal.Spec.Mobility.Trace
		if files[trace.ConfigMap] != nil && trace.ActivityKey != "" {
			return nil, problem.Problem{File: files[trace.ConfigMap].Name, Cause: "cannot stand in for two keys on a cluster: leave activityKey out, or add the ConfigMap itself"}
		}
		read(terminal.Namespace, trace.ConfigMap, trace.Key)
	}
	for _, session := range objects.Sessions {
		for _, source := range session.Spec.Sources {
			if source.Trace != nil {
				read(session.Namespace, source.Trace.ConfigMap, source.Trace.Key)
			}
		}
	}
	var problems problem.List
	for _, object := range order {
		document, err := traceConfigMap(object, slices.Collect(maps.Keys(keys[object])), files[object.Name])
		problems.Add(err)
		if err == nil {
			documents = append(documents, document)
		}
	}
	return documents, problems.Err()
}

func traceConfigMap(object problem.Object, keys []string, file *resolve.File) (*manifest.Document, error) {
	if len(keys) == 0 {
		keys = []string{"trace"}
	}
	data, err := file.Bytes()
	if err != nil {
		return nil, err
	}
	if gzipped := bytes.HasPrefix(data, []byte{0x1f, 0x8b}); !gzipped && len(data)*len(keys) > manifest.MaxConfigMapBytes/2 {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = packer.Write(data) // A buffer takes anything.
		packer.Close()
		data = packed.Bytes()
	}
	if size := len(data) * len(keys); size > manifest.MaxConfigMapBytes {
		return nil, problem.Problem{File: file.Name, Cause: fmt.Sprintf("takes %d bytes even when gzipped, past the limit of 1 MiB for a ConfigMap", size)}
	}
	encoded := map[string]any{}
	for _, key := range keys {
		encoded[key] = base64.StdEncoding.EncodeToString(data)
	}
	return &manifest.Document{File: file.Name, Content: map[string]any{
		"apiVersion": "v1", "kind": object.Kind, "metadata": map[string]any{"namespace": object.Namespace, "name": object.Name}, "binaryData": encoded,
	}}, nil
}
