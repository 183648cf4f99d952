package manifest

import (
	"bytes"
	_ "embed"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"sigs.k8s.io/kustomize/api/konfig"
	"sigs.k8s.io/kustomize/api/krusty"
	"sigs.k8s.io/kustomize/api/types"
	"sigs.k8s.io/kustomize/kyaml/filesys"
	"sigs.k8s.io/yaml"

	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/textfile"
)

// References is the kustomize configuration that lets changed names reach hoplab's objects.
//
//go:embed references.yaml
var References []byte

const referencesName = ".hoplab-references.yaml"

func isKustomization(path string) bool {
	return slices.Contains(konfig.RecognizedKustomizationFileNames(), filepath.Base(path))
}

// kustomization builds a folder with References added, and warns if kubectl, which lacks them, would build something else.
func (l *loader) kustomization(folder string) {
	built, err := build(folder, true)
	if err != nil {
		l.fail(folder, err)
		return
	}
	if plain, err := build(folder, false); err != nil || !bytes.Equal(plain, built) {
		l.Warnings = append(l.Warnings, problem.Problem{File: folder, Cause: "kubectl apply -k would not carry changed names into hoplab's objects; " +
			"run `hoplab schema --kustomize > references.yaml` and add `configurations: [references.yaml]` to the kustomization"})
	}
	documents, problems := len(l.Documents), len(l.problems)
	l.parse(folder, built)
	// Lines of the built text mean nothing to its author.
	for _, d := range l.Documents[documents:] {
		d.syntax = nil
	}
	for i := problems; i < len(l.problems); i++ {
		l.problems[i].Line = 0
	}
}

func build(folder string, withReferences bool) ([]byte, error) {
	// kustomize would take a relative path such as github.com/a/b for a repository.
	folder, err := filepath.Abs(folder)
	if err != nil {
		return nil, err
	}
	files := &localFiles{FileSystem: filesys.MakeFsOnDisk(), withReferences: withReferences}
	resources, err := krusty.MakeKustomizer(krusty.MakeDefaultOptions()).Run(files, folder)
	if files.refusal != nil {
		return nil, files.refusal
	}
	if err != nil {
		return nil, fmt.Errorf("kustomize: %w", err)
	}
	return resources.AsYaml()
}

// localFiles is the disk as kustomize sees it. It reads files as Load does, and vets each kustomization
// before kustomize can fetch anything that it names.
type localFiles struct {
	filesys.FileSystem
	withReferences bool
	// refusal keeps the first error of our own, which kustomize would bury or drop.
	refusal error
}

func (f *localFiles) CleanedAbs(path string) (filesys.ConfirmedDir, string, error) {
	if filepath.Base(path) == referencesName {
		return filesys.ConfirmedDir(filepath.Dir(path)), referencesName, nil
	}
	return f.FileSystem.CleanedAbs(path)
}

func (f *localFiles) ReadFile(path string) ([]byte, error) {
	if filepath.Base(path) == referencesName {
		return References, nil
	}
	if f.IsDir(path) || !f.Exists(path) {
		return f.FileSystem.ReadFile(path)
	}
	data, err := f.read(path)
	if f.refusal == nil {
		f.refusal = err
	}
	return data, err
}

func (f *localFiles) read(path string) ([]byte, error) {
	data, err := ReadFile(path)
	if err != nil || !isKustomization(path) && !isManifest(path) {
		return data, err
	}
	// Whatever is wrong with a file's syntax is reported here, with its line, and before any alias is expanded.
	if err := checkSyntax(path, data); err != nil {
		return nil, err
	}
	if data, err = textfile.Decode(data); err != nil || !isKustomization(path) {
		return data, err
	}
	var k types.Kustomization
	if err = k.Unmarshal(data); err == nil {
		err = checkLocal(&k)
	}
	if err != nil {
		return nil, fileProblem(path, err)
	}
	if f.withReferences {
		k.Configurations = append(k.Configurations, referencesName)
	}
	return yaml.Marshal(k)
}

// remote matches what kustomize takes for a URL or a Git repository.
var remote = regexp.MustCompile(`(?i)^(git::|https?:|[a-z][a-z0-9+.-]*://|[a-z][a-z0-9-]*@|github\.com[/:])`)

func checkLocal(k *types.Kustomization) error {
	const instead = "; run `kubectl kustomize FOLDER | hoplab run -` instead"
	if len(k.Generators)+len(k.Transformers)+len(k.Validators)+len(k.HelmCharts)+len(k.HelmChartInflationGenerator) > 0 {
		return errors.New("hoplab runs no generators, transformers, validators or Helm charts" + instead)
	}
	k.FixKustomization()
	paths := slices.Concat(k.Resources, k.Components, k.Crds, k.Configurations, []string{k.OpenAPI["path"]})
	for _, patch := range slices.Concat(k.Patches, k.PatchesJson6902) { //nolint:staticcheck // Still read by kustomize.
		paths = append(paths, patch.Path)
	}
	for _, patch := range k.PatchesStrategicMerge { //nolint:staticcheck // Still read by kustomize.
		paths = append(paths, string(patch))
	}
	for _, replacement := range k.Replacements {
		paths = append(paths, replacement.Path)
	}
	for _, generator := range k.ConfigMapGenerator {
		paths = append(paths, sourcePaths(generator.KvPairSources)...)
	}
	for _, generator := range k.SecretGenerator {
		paths = append(paths, sourcePaths(generator.KvPairSources)...)
	}
	if i := slices.IndexFunc(paths, remote.MatchString); i >= 0 {
		return fmt.Errorf("%s is remote, and hoplab fetches nothing%s", paths[i], instead)
	}
	return nil
}

func sourcePaths(sources types.KvPairSources) []string {
	paths := slices.Concat(sources.EnvSources, sources.FileSources)
	for _, source := range sources.FileSources {
		if _, path, named := strings.Cut(source, "="); named {
			paths = append(paths, path)
		}
	}
	return paths
}
