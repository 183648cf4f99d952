package manifest

import (
	"encoding/json"
	"maps"

	corev1 "k8s.io/api/core/v1"
	strictjson "sigs.k8s.io/json"

	"github.com/hoplab/hoplab/internal/input/problem"
)

// MaxConfigMapBytes is the most data that Kubernetes lets a ConfigMap hold.
const MaxConfigMapBytes = corev1.MaxSecretSize

// GzipAdvice says what to do with a movement file that is too big for a ConfigMap.
const GzipAdvice = "gzip the movement file, and make the ConfigMap from the .gz (it goes in binaryData)"

func admitConfigMap(d *Document, configMap *corev1.ConfigMap) (ok bool, problems problem.List) {
	meta, unknown, invalid := admitMetadata(d)
	content := maps.Clone(d.Content)
	delete(content, "metadata")
	text, err := json.Marshal(content)
	var strict []error
	if err == nil {
		strict, err = strictjson.UnmarshalStrict(text, configMap)
	}
	if err != nil {
		invalid.Invalid(d.Object(), "", "%v; data holds text, and binaryData holds base64", err)
	}
	for _, err := range strict {
		unknown.Add(err)
	}
	configMap.ObjectMeta = *meta
	size := 0
	for _, text := range configMap.Data {
		size += len(text)
	}
	for _, data := range configMap.BinaryData {
		size += len(data)
	}
	if size > MaxConfigMapBytes {
		invalid.Invalid(d.Object(), "data", "holds %d bytes, past the limit of 1 MiB for a ConfigMap: %s", size, GzipAdvice)
	}
	return len(invalid) == 0, append(unknown, invalid...)
}
