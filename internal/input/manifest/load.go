package manifest

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/hoplab/hoplab/internal/input/problem"
	"github.com/hoplab/hoplab/internal/input/wording"
)

// MaxFileBytes is the most that is read from one file, or from standard input.
const MaxFileBytes = 128 << 20

// Input is what Load read.
type Input struct {
	Documents Documents
	Warnings  problem.List
}

// Load reads files, folders, kustomizations and, for "-", stdin. As kubectl does, it reads the
// .yaml, .yml and .json files of a folder, and not its subfolders.
// With an error, which is a problem.List, it still gives every document that it could read.
func Load(paths []string, stdin io.Reader) (Input, error) {
	var l loader
	for _, path := range paths {
		if path != "-" {
			l.path(path)
		} else if data, err := readAll(stdin); err != nil {
			l.fail(stdinName, err)
		} else {
			l.parse(stdinName, data)
		}
	}
	return l.Input, l.problems.Err()
}

const stdinName = "standard input"

type loader struct {
	Input
	problems problem.List
	// syntaxOnly stops short of reading values as objects.
	syntaxOnly bool
	// settings keeps each document whatever its kind.
	settings bool
	values   int
}

func (l *loader) fail(file string, err error) {
	for _, p := range problem.Of(err) {
		if p.File == "" {
			p = fileProblem(file, err)
		}
		l.problems = append(l.problems, p)
	}
}

func fileProblem(file string, err error) problem.Problem {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == file {
		err = pathErr.Err
	}
	return problem.Problem{File: file, Cause: err.Error()}
}

func (l *loader) path(path string) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		l.fail(path, err)
	case info.IsDir():
		l.folder(path)
	case isKustomization(path):
		l.kustomization(filepath.Dir(path))
	default:
		l.file(path)
	}
}

func (l *loader) folder(folder string) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		l.fail(folder, err)
		return
	}
	if slices.ContainsFunc(entries, func(entry fs.DirEntry) bool { return isKustomization(entry.Name()) }) {
		l.kustomization(folder)
		return
	}
	entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		// Names with a leading dot are editors' locks, macOS's ._ files, and tools' settings.
		return entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || !isManifest(entry.Name())
	})
	if len(entries) == 0 {
		l.fail(folder, errors.New("the folder has no .yaml, .yml or .json file, and subfolders are not read"))
	}
	for _, entry := range entries {
		l.file(filepath.Join(folder, entry.Name()))
	}
}

func isManifest(path string) bool {
	return slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(path)))
}

func (l *loader) file(path string) {
	data, err := ReadFile(path)
	l.problems.Add(err)
	l.parse(path, data)
}

// ReadFile reads a file of at most MaxFileBytes. Its error names the file.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fileProblem(path, err)
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil && info.Size() > MaxFileBytes {
		return nil, fileProblem(path, errTooBig)
	}
	data, err := readAll(file)
	if err != nil {
		return nil, fileProblem(path, err)
	}
	return data, nil
}

var errTooBig = fmt.Errorf("larger than the limit of %d MiB for one file", MaxFileBytes>>20)

func readAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxFileBytes+1))
	if len(data) > MaxFileBytes {
		return nil, errTooBig
	}
	return data, err
}

// Parse is Load for one file's bytes.
func Parse(file string, data []byte) (Documents, error) {
	var l loader
	l.parse(file, data)
	return l.Documents, l.problems.Err()
}

// Decode reads a file of settings that is no Kubernetes object, with all the care that a manifest gets.
func Decode[T any](path string, into *T) error {
	l := loader{settings: true}
	if l.file(path); len(l.problems) > 0 {
		return l.problems
	}
	if len(l.Documents) != 1 {
		return problem.Problem{File: path, Cause: fmt.Sprintf("must hold one set of fields, not %d", len(l.Documents))}
	}
	d := l.Documents[0]
	var content map[string]any
	if err := decode(d.Content, &content); err != nil {
		return fileProblem(path, err)
	}
	problems := wording.CheckType("", content, reflect.TypeFor[T]())
	for i := range problems {
		problems[i].Field = strings.TrimPrefix(problems[i].Field, ".")
		problems[i] = d.place(problems[i])
		problems[i].Object = problem.Object{}
	}
	if len(problems) > 0 {
		return problems
	}
	return decode(content, into)
}
