package local

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"

	"github.com/hoplab/hoplab/api/v1alpha1"
	"github.com/hoplab/hoplab/internal/engine/experiment"
)

// source names a ConfigMap or a Secret, as a template does.
type source struct {
	kind, name string
	optional   bool
}

func configMapSource(name string, optional *bool) source {
	return source{"ConfigMap", name, ptr.Deref(optional, false)}
}

func secretSource(name string, optional *bool) source {
	return source{"Secret", name, ptr.Deref(optional, false)}
}

func (s source) String() string { return fmt.Sprintf("%s %q", s.kind, s.name) }

// values are a source's. Those that are binary can only be files.
type values struct{ Text, Binary map[string]string }

// config reads the ConfigMaps and Secrets that a lab's templates use.
type config struct {
	lab  *experiment.Lab
	read map[string]*values
	// leftOut says what the templates use that the programs will not have.
	leftOut []string
}

// lackError is a source of a volume or a variable that a cluster may have, and this machine has not.
type lackError string

func (e lackError) Error() string { return string(e) }

func onlyOnCluster(what string) error { return lackError(what + ", which only a cluster has") }

// leaveOut notes a lack, and reports whether err is one. A template that has one is sound, so it runs with a warning.
func (c *config) leaveOut(part string, err error) bool {
	lack, isLack := errors.AsType[lackError](err)
	if isLack {
		c.noteLack(part, string(lack))
	}
	return isLack
}

func (c *config) noteLack(part, source string) {
	note := fmt.Sprintf("%s (from %s)", part, source)
	if !slices.Contains(c.leftOut, note) {
		c.leftOut = append(c.leftOut, note)
	}
}

func newConfig(lab *experiment.Lab) *config { return &config{lab: lab, read: map[string]*values{}} }

// get gives no values for an optional source that the input lacks.
func (c *config) get(s source) (values, error) {
	found, known := c.read[s.String()]
	if !known {
		var err error
		found, err = c.load(s)
		if err != nil {
			return values{}, fmt.Errorf("%s cannot be read: %w", s, err)
		}
		c.read[s.String()] = found
	}
	if found == nil && !s.optional {
		return values{}, lackError(fmt.Sprintf("%s, which is not among the manifests of namespace %s", s, c.lab.Topology.Namespace))
	}
	return ptr.Deref(found, values{}), nil
}

func (c *config) load(s source) (*values, error) {
	if s.kind == "Secret" {
		data, err := c.lab.Secret(s.name)
		if data == nil {
			return nil, err
		}
		return &values{Text: asStrings(data)}, nil
	}
	if configMap := c.lab.ConfigMap(s.name); configMap != nil {
		return &values{Text: configMap.Data, Binary: asStrings(configMap.BinaryData)}, nil
	}
	return nil, nil
}

func asStrings(data map[string][]byte) map[string]string {
	texts := map[string]string{}
	for key, value := range data {
		texts[key] = string(value)
	}
	return texts
}

// WriteConfig writes all that a lab's templates take from ConfigMaps and Secrets, for a digest. The lab must have passed Review.
func WriteConfig(digest io.Writer, lab *experiment.Lab) error {
	c := newConfig(lab)
	for _, terminal := range distinctTemplates(lab) {
		_, _ = c.podOf(terminal)
	}
	for _, name := range slices.Sorted(maps.Keys(c.read)) {
		if _, err := fmt.Fprintf(digest, "%s %q\n", name, ptr.Deref(c.read[name], values{})); err != nil {
			return err
		}
	}
	return nil
}

// variables are those that a container sets, in a program of their own. As in a pod, env overrides envFrom.
func (c *config) variables(spec *corev1.Container, self identity) (own program, err error) {
	if ptr.Deref(self.terminal.Spec.GPS, false) {
		own.giveGPS()
	}
	for _, from := range spec.EnvFrom {
		var all values
		switch {
		case from.ConfigMapRef != nil:
			all, err = c.get(configMapSource(from.ConfigMapRef.Name, from.ConfigMapRef.Optional))
		case from.SecretRef != nil:
			all, err = c.get(secretSource(from.SecretRef.Name, from.SecretRef.Optional))
		default:
			err = errors.New("needs a configMapRef or a secretRef")
		}
		if err != nil && !c.leaveOut("envFrom", err) {
			return own, fmt.Errorf("envFrom: %w", err)
		}
		for _, key := range slices.Sorted(maps.Keys(all.Text)) {
			own.setenv(from.Prefix+key, all.Text[key])
		}
	}
	for _, variable := range spec.Env {
		if variable.ValueFrom == nil {
			own.setenv(variable.Name, own.expand(variable.Value))
			continue
		}
		value, set, err := c.valueFrom(variable.ValueFrom, self)
		if c.leaveOut("variable "+variable.Name, err) {
			continue
		}
		if err != nil {
			return own, fmt.Errorf("variable %s: %w", variable.Name, err)
		}
		if set {
			own.setenv(variable.Name, value)
		}
	}
	return own, nil
}

func (c *config) valueFrom(from *corev1.EnvVarSource, self identity) (value string, set bool, err error) {
	switch {
	case from.FieldRef != nil:
		value, err = self.field(from.FieldRef.FieldPath)
		return value, true, err
	case from.ConfigMapKeyRef != nil:
		return c.key(configMapSource(from.ConfigMapKeyRef.Name, from.ConfigMapKeyRef.Optional), from.ConfigMapKeyRef.Key)
	case from.SecretKeyRef != nil:
		return c.key(secretSource(from.SecretKeyRef.Name, from.SecretKeyRef.Optional), from.SecretKeyRef.Key)
	}
	return "", false, onlyOnCluster("a " + strings.Join(fieldsSet(from), " and "))
}

func (c *config) key(s source, key string) (value string, set bool, err error) {
	all, err := c.get(s)
	value, set = all.Text[key]
	if err == nil && !set && !s.optional {
		err = fmt.Errorf("%s has no key %q", s, key)
	}
	return value, set, err
}

// identity is what a terminal's pod would know of itself.
type identity struct {
	terminal *v1alpha1.Terminal
	template *corev1.PodTemplateSpec
}

func (i identity) field(path string) (string, error) {
	name, key, _ := strings.Cut(strings.TrimSuffix(path, "']"), "['")
	switch {
	case path == "metadata.name":
		return i.terminal.Name, nil
	case path == "metadata.namespace":
		return i.terminal.Namespace, nil
	case name == "metadata.labels" && key == v1alpha1.TopologyLabel:
		return i.terminal.Spec.Topology, nil
	case name == "metadata.labels" && key == v1alpha1.FleetLabel:
		return i.terminal.Labels[key], nil
	case name == "metadata.labels" && i.template.Labels[key] != "":
		return i.template.Labels[key], nil
	case name == "metadata.annotations" && i.template.Annotations[key] != "":
		return i.template.Annotations[key], nil
	}
	return "", onlyOnCluster(path)
}

// fieldsSet names those of a part of a template.
func fieldsSet[T *corev1.PodSpec | *corev1.Container | *corev1.EnvVarSource | *corev1.VolumeSource | *corev1.VolumeProjection](part T) []string {
	var fields map[string]json.RawMessage
	text, _ := json.Marshal(part) // It came from JSON.
	_ = json.Unmarshal(text, &fields)
	maps.DeleteFunc(fields, func(_ string, value json.RawMessage) bool { return string(value) == "{}" })
	return slices.Sorted(maps.Keys(fields))
}
