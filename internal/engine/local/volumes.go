package local

import (
	"cmp"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/utils/ptr"
)

// volume is one of a template's, as it is before any program has run.
type volume struct {
	name  string
	files []volumeFile
	// hostPath, unless nil, is what it is in place of a new folder.
	hostPath *corev1.HostPathVolumeSource
	// mostBytes is 0 if it has no limit of its own.
	mostBytes int64
	readOnly  bool
}

// lacks reports whether nothing can ever be at a path, since no program can write to the volume.
func (v volume) lacks(subPath string) bool {
	wanted := path.Clean(subPath)
	isThere := func(f volumeFile) bool { return strings.HasPrefix(path.Clean(f.path)+"/", wanted+"/") }
	return v.readOnly && wanted != "." && !slices.ContainsFunc(v.files, isThere)
}

type volumeFile struct {
	path, content string
	mode          fs.FileMode
}

// mount shows a volume, or the part of it at subPath, to a container.
type mount struct {
	volume, subPath, path string
	readOnly              bool
}

func (c *config) volumeOf(spec *corev1.Volume, self identity) (volume, error) {
	v := volume{name: spec.Name}
	var parts []corev1.VolumeProjection
	var mode *int32
	switch {
	case spec.EmptyDir != nil:
		if limit := spec.EmptyDir.SizeLimit; limit != nil {
			v.mostBytes = limit.Value()
		}
		return v, nil
	case spec.VolumeSource == corev1.VolumeSource{}: // Kubernetes takes it for an emptyDir.
		return v, nil
	case spec.HostPath != nil:
		v.hostPath = spec.HostPath
		return v, nil
	case spec.ConfigMap != nil:
		from := spec.ConfigMap
		mode = from.DefaultMode
		parts = []corev1.VolumeProjection{{ConfigMap: &corev1.ConfigMapProjection{LocalObjectReference: from.LocalObjectReference, Items: from.Items, Optional: from.Optional}}}
	case spec.Secret != nil:
		from := spec.Secret
		mode = from.DefaultMode
		name := corev1.LocalObjectReference{Name: from.SecretName}
		parts = []corev1.VolumeProjection{{Secret: &corev1.SecretProjection{LocalObjectReference: name, Items: from.Items, Optional: from.Optional}}}
	case spec.DownwardAPI != nil:
		mode = spec.DownwardAPI.DefaultMode
		parts = []corev1.VolumeProjection{{DownwardAPI: &corev1.DownwardAPIProjection{Items: spec.DownwardAPI.Items}}}
	case spec.Projected != nil:
		mode = spec.Projected.DefaultMode
		parts = spec.Projected.Sources
	default:
		return v, onlyOnCluster("a " + strings.Join(fieldsSet(&spec.VolumeSource), " and "))
	}
	v.readOnly = true
	for i := range parts {
		files, err := c.filesOf(&parts[i], ptr.Deref(mode, corev1.ConfigMapVolumeSourceDefaultMode), self)
		if err != nil {
			return v, err
		}
		v.files = append(v.files, files...)
	}
	for _, file := range v.files {
		if !filepath.IsLocal(file.path) {
			return v, fmt.Errorf("the path %q must lie within the volume", file.path)
		}
	}
	return v, nil
}

func (c *config) filesOf(part *corev1.VolumeProjection, mode int32, self identity) (files []volumeFile, err error) {
	switch {
	case part.ConfigMap != nil:
		return c.keysAsFiles(configMapSource(part.ConfigMap.Name, part.ConfigMap.Optional), part.ConfigMap.Items, mode)
	case part.Secret != nil:
		return c.keysAsFiles(secretSource(part.Secret.Name, part.Secret.Optional), part.Secret.Items, mode)
	case part.DownwardAPI == nil:
		return nil, onlyOnCluster("a " + strings.Join(fieldsSet(part), " and "))
	}
	for _, item := range part.DownwardAPI.Items {
		if item.FieldRef == nil {
			return nil, onlyOnCluster("a resourceFieldRef")
		}
		value, err := self.field(item.FieldRef.FieldPath)
		if err != nil {
			return nil, err
		}
		files = append(files, volumeFile{item.Path, value, fs.FileMode(ptr.Deref(item.Mode, mode)).Perm()})
	}
	return files, nil
}

func (c *config) keysAsFiles(s source, items []corev1.KeyToPath, mode int32) (files []volumeFile, err error) {
	found, err := c.get(s)
	if err != nil {
		return nil, err
	}
	all := map[string]string{}
	maps.Copy(all, found.Binary)
	maps.Copy(all, found.Text)
	if len(items) == 0 {
		for _, key := range slices.Sorted(maps.Keys(all)) {
			items = append(items, corev1.KeyToPath{Key: key, Path: key})
		}
	}
	for _, item := range items {
		content, has := all[item.Key]
		if has {
			files = append(files, volumeFile{item.Path, content, fs.FileMode(ptr.Deref(item.Mode, mode)).Perm()})
		} else if !s.optional {
			return nil, fmt.Errorf("%s has no key %q", s, item.Key)
		}
	}
	return files, nil
}

// mountsOf gives a container's, each after any that it lies in. It adds to the pod the volumes that they are the first to use.
func (c *config) mountsOf(spec *corev1.Container, own program, self identity, to *pod) (mounts []mount, err error) {
	for _, wanted := range spec.VolumeMounts {
		v, err := c.use(wanted.Name, self, to)
		if c.leaveOut("volume "+wanted.Name, err) {
			continue
		}
		if err != nil {
			return nil, err
		}
		m := mount{
			volume: v.name, subPath: cmp.Or(wanted.SubPath, own.expand(wanted.SubPathExpr), "."),
			path: path.Join("/", wanted.MountPath), readOnly: wanted.ReadOnly || v.readOnly,
		}
		switch {
		case !filepath.IsLocal(m.subPath):
			return nil, fmt.Errorf("the subPath %q must lie within the volume %s", m.subPath, v.name)
		case m.path == "/" || slices.ContainsFunc(mounts, func(other mount) bool { return other.path == m.path }):
			return nil, fmt.Errorf("the volume %s needs a mountPath of its own, and not %q", v.name, wanted.MountPath)
		}
		if v.lacks(m.subPath) { // As in a pod, the container gets an empty folder.
			c.noteLack(m.path, fmt.Sprintf("the subPath %q, which the volume %s does not have", m.subPath, v.name))
		}
		mounts = append(mounts, m)
	}
	slices.SortFunc(mounts, func(a, b mount) int { return cmp.Compare(a.path, b.path) })
	return mounts, nil
}

func (c *config) use(name string, self identity, to *pod) (volume, error) {
	if i := slices.IndexFunc(to.volumes, func(v volume) bool { return v.name == name }); i >= 0 {
		return to.volumes[i], nil
	}
	declared := self.template.Spec.Volumes
	i := slices.IndexFunc(declared, func(v corev1.Volume) bool { return v.Name == name })
	if i < 0 {
		return volume{}, fmt.Errorf("it mounts the volume %q, which the template does not have", name)
	}
	v, err := c.volumeOf(&declared[i], self)
	if err != nil {
		return v, fmt.Errorf("volume %s: %w", name, err)
	}
	to.volumes = append(to.volumes, v)
	return v, nil
}
