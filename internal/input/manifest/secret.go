package manifest

import (
	"encoding/json"
	"errors"
	"maps"
	"reflect"

	corev1 "k8s.io/api/core/v1"

	"github.com/hoplab/hoplab/internal/input/problem"
)

// kindSecret is read only when a local run's template uses it. No Secret is written out, or applied to a cluster.
const kindSecret = "Secret"

// Secret gives the values of one in the input, and nil if there is none. No error holds a value.
func (o *Objects) Secret(namespace, name string) (map[string][]byte, error) {
	var found *Document
	for _, d := range o.secrets {
		if d.Object() != (problem.Object{Kind: kindSecret, Namespace: namespace, Name: name}) {
			continue
		}
		if found != nil && !reflect.DeepEqual(found.Content, d.Content) {
			return nil, errors.New("the input has two of that name, at " + found.String() + " and " + d.String())
		}
		found = d
	}
	if found == nil {
		return nil, nil
	}
	if found.Content["sops"] != nil {
		return nil, errors.New("it is encrypted, at " + found.String())
	}
	var secret corev1.Secret
	text, _ := json.Marshal(found.Content) // It came from JSON.
	if json.Unmarshal(text, &secret) != nil {
		return nil, errors.New("its data must hold base64, and its stringData text, at " + found.String())
	}
	values := map[string][]byte{}
	maps.Copy(values, secret.Data)
	for key, value := range secret.StringData {
		values[key] = []byte(value)
	}
	return values, nil
}
